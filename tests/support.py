"""The cases that the tests share."""

import json
from pathlib import Path

from cohaul.scenarios import load_scenario, scenario_from_data
from cohaul.solver import Plan

CASES = Path(__file__).parent / "cases"


def case(name):
    return load_scenario(CASES / f"{name}.toml")


def best_known(name):
    """The plan file of the best plan known for a case."""
    return json.loads((CASES / f"{name}.plan.json").read_text("utf-8"))


def best_plan(name):
    return Plan.from_data(best_known(name)["routes"])


def line(**changes):
    """Depot, Farm and Shop at km 0, 10 and 30 of one road, so a round trip costs 60."""
    data = {
        "periods": 1,
        "speed_kmh": 10,
        "depot": {"name": "Depot", "x": 0, "y": 0},
        "suppliers": [{"name": "Farm", "x": 10, "y": 0}],
        "retailers": [{"name": "Shop", "x": 30, "y": 0}],
        "vehicles": [{"name": "Van", "capacity_kg": 100, "cost_per_km": 1}],
        "products": [{"name": "Eggs", "supplier": "Farm", "holding_cost": 1}],
        "demand": [{"retailer": "Shop", "product": "Eggs", "mean_kg": 50}],
    }
    return scenario_from_data(data | changes, "line")
