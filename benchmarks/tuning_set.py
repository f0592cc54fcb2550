"""Sixteen generated alliances. The hybrid is tuned on half, and judged on the other half."""

import math
from typing import Any, NamedTuple

from cohaul.scenarios import Scenario, generate, scenario_from_data, scenario_to_data


def _truck(name: str, capacity_kg: float, fuel_model: str, **prices: float) -> dict[str, Any]:
    return {"name": name, "capacity_kg": capacity_kg, "fuel_model": fuel_model, **prices}


FLEETS = {
    "even": [
        _truck("LDV", 4000, "light", rent_per_hour=100),
        _truck("HDV", 12500, "medium", rent_per_hour=220),
    ],
    "light": [
        _truck("Van", 2000, "light", rent_per_hour=30),
        _truck("LDV", 4500, "light", rent_per_hour=90),
        _truck("HDV", 14000, "heavy", rent_per_hour=260),
    ],
    "heavy": [
        _truck("LDV", 3500, "light", rent_per_hour=130),
        _truck("MDV", 8000, "medium", rent_per_hour=160),
        _truck("HDV", 18000, "medium", rent_per_hour=230),
    ],
    "four": [
        _truck("Van", 1500, "light", fixed_cost=40, rent_per_hour=20),
        _truck("LDV", 4000, "light", fixed_cost=90, rent_per_hour=70),
        _truck("MDV", 7500, "medium", fixed_cost=150, rent_per_hour=90),
        _truck("HDV", 15000, "heavy", fixed_cost=220, rent_per_hour=100),
    ],
}
TIGHT = 1.5  # a tight fleet's capacity over a period's mean demand, in equal parts by type


class Case(NamedTuple):
    suppliers: int
    retailers: int
    periods: int
    shared: float
    fleet: str
    seed: int
    tight: bool = False
    holding: float = 1.0  # times the generator's holding costs
    stop_minutes: float = 0.0

    @property
    def name(self) -> str:
        size = f"{self.suppliers}x{self.retailers}x{self.periods}"
        return f"{size}-{self.fleet}{'-tight' * self.tight}"

    def scenario(self) -> Scenario:
        data = scenario_to_data(
            generate(self.suppliers, self.retailers, self.periods, self.seed, shared=self.shared)
        )
        vehicles = FLEETS[self.fleet]
        if self.tight:
            kg = sum(sum(row["mean_kg"]) for row in data["demand"]) / self.periods
            part = TIGHT * kg / len(vehicles)
            vehicles = [v | {"count": math.ceil(part / v["capacity_kg"])} for v in vehicles]
        for product in data["products"]:
            product["holding_cost"] *= self.holding
        changes = {"name": self.name, "vehicles": vehicles, "stop_minutes": self.stop_minutes}
        return scenario_from_data(data | changes)


TUNED = [
    Case(3, 10, 7, 0.75, "even", seed=101),
    Case(4, 20, 7, 0.75, "light", seed=102),
    Case(6, 15, 7, 0.75, "heavy", seed=103),
    Case(5, 30, 5, 0.5, "four", seed=104, stop_minutes=5),
    Case(8, 25, 5, 0.5, "even", seed=105, tight=True),
    Case(3, 60, 6, 0.5, "heavy", seed=106, tight=True, holding=0.5),
    Case(5, 50, 7, 0.5, "even", seed=107),
    Case(4, 100, 5, 0.25, "four", seed=108, holding=2),
]
HELD_OUT = [
    Case(4, 12, 7, 0.75, "four", seed=201),
    Case(3, 25, 7, 0.75, "heavy", seed=202, stop_minutes=5),
    Case(7, 14, 6, 0.75, "light", seed=203, tight=True),
    Case(5, 24, 7, 0.75, "even", seed=204, holding=0.5),
    Case(8, 30, 5, 0.5, "heavy", seed=205, holding=2),
    Case(6, 40, 5, 0.5, "four", seed=206, tight=True),
    Case(4, 60, 7, 0.5, "even", seed=207),
    Case(3, 100, 5, 0.4, "light", seed=208),
]
