"""Each vehicle type's limits and cost rates, as every method of search takes them."""

import math
from typing import NamedTuple

from cohaul.scenarios import Scenario
from cohaul.solver.fuel import fuel_use


class Truck(NamedTuple):
    """A vehicle type. Fuel is in the costs, and a limit that was not given is infinite."""

    name: str
    capacity_kg: float
    number: float  # in a period
    max_hours: float
    fixed_cost: float
    cost_per_km: float
    cost_per_hour: float
    cost_per_kg_km: float


def trucks_of(scenario: Scenario) -> list[Truck]:
    trucks = []
    for v in scenario.vehicles:
        empty, loaded = (scenario.fuel_price * x for x in fuel_use(v, scenario.speed_kmh))
        limits = v.capacity_kg, limit(v.count), limit(v.max_hours)
        costs = v.fixed_cost, v.cost_per_km + empty, v.rent_per_hour, loaded
        trucks.append(Truck(v.name, *limits, *costs))
    return trucks


def limit(value: float | None) -> float:
    return math.inf if value is None else float(value)
