"""The vehicle types and tariffs, and where they start, as every method of search takes them."""

import math
from typing import NamedTuple

from cohaul.scenarios.model import Scenario, Site, Tariff, Vehicle
from cohaul.solver.pricing import fuel_use
from cohaul.solver.stock import Row


class Truck(NamedTuple):
    """A vehicle type or a tariff. Fuel is in the costs, and a limit not given is infinite."""

    name: str
    capacity_kg: float = math.inf
    number: float = math.inf  # in a period
    max_hours: float = math.inf
    fixed_cost: float = 0.0
    cost_per_km: float = 0.0
    cost_per_hour: float = 0.0
    cost_per_kg_km: float = 0.0
    capacity_space: float = math.inf  # in the scenario's `space_unit`
    has: frozenset[str] = frozenset()
    home: int = 0  # its place in `homes_of`
    shift_starts: float = 0.0
    shift_ends: float = math.inf
    is_tariff: bool = False
    shipper: str | None = None  # the only supplier whose goods a tariff takes
    cost_per_kg: float = 0.0
    cost_per_pallet: float = 0.0

    def may_carry(self, row: Row) -> bool:
        return row.needs <= self.has and self.shipper in (None, row.product.supplier)

    def holds(self, space_per_kg: float) -> float:
        """The most kg that fit, for goods that take so much space per kg."""
        return min(
            self.capacity_kg, self.capacity_space / space_per_kg if space_per_kg else math.inf
        )


def trucks_of(scenario: Scenario) -> list[Truck]:
    """The scenario's vehicle types and tariffs as `Truck`s, in `Scenario.carriers` order."""
    homes = [site.name for site in homes_of(scenario)]
    vehicles = (_vehicle(scenario, v, homes.index(scenario.home(v))) for v in scenario.vehicles)
    return [*vehicles, *map(_tariff, scenario.tariffs)]


def homes_of(scenario: Scenario) -> list[Site]:
    """Where trucks start: the depot and truck owners' sites. With neither, the first supplier."""
    owners = set(scenario.owners.values())
    yards = [supplier for supplier in scenario.suppliers if supplier.name in owners]
    return [*filter(None, [scenario.depot]), *yards] or [*scenario.suppliers[:1]]


def numbered_sites(scenario: Scenario) -> list[Site]:
    """All sites in index order: homes, suppliers, retailers. A supplier's yard comes twice."""
    return [*homes_of(scenario), *scenario.suppliers, *scenario.retailers]


def site_numbers(scenario: Scenario) -> dict[str, int]:
    """Each site's index in `numbered_sites`. A supplier listed twice gets the later index."""
    return {site.name: number for number, site in enumerate(numbered_sites(scenario))}


def _vehicle(scenario: Scenario, vehicle: Vehicle, home: int) -> Truck:
    empty, loaded = (scenario.fuel_price * x for x in fuel_use(vehicle, scenario.speed_kmh))
    return Truck(
        name=vehicle.name,
        capacity_kg=vehicle.capacity_kg,
        number=limit(vehicle.count),
        max_hours=limit(vehicle.max_hours),
        fixed_cost=vehicle.fixed_cost,
        cost_per_km=vehicle.cost_per_km + empty,
        cost_per_hour=vehicle.rent_per_hour,
        cost_per_kg_km=loaded,
        capacity_space=limit(vehicle.capacity_space),
        has=frozenset(vehicle.has),
        home=home,
        shift_starts=vehicle.shift_starts,
        shift_ends=limit(vehicle.shift_ends),
    )


def _tariff(tariff: Tariff) -> Truck:
    return Truck(
        name=tariff.name,
        fixed_cost=tariff.per_drop,
        cost_per_kg_km=tariff.per_tonne_km / 1000,
        has=frozenset(tariff.has),
        is_tariff=True,
        shipper=tariff.supplier,
        cost_per_kg=tariff.per_kg,
        cost_per_pallet=tariff.per_pallet,
    )


def limit(value: float | None) -> float:
    return math.inf if value is None else float(value)
