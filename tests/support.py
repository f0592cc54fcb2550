"""The cases that the tests share."""

import json
from itertools import combinations
from pathlib import Path

import cohaul
from cohaul.scenarios import load_scenario, scenario_from_data
from cohaul.solver import Plan, Search

CASES = Path(__file__).parent / "cases"


def case(name):
    path = CASES / f"{name}.toml"
    return load_scenario(path if path.exists() else name)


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


def one_road(kg, far=(), **changes):
    """Suppliers by name and kg, at km 10 of a road with a shop at km 50: a round trip costs 100.

    Those named in `far` deliver to a shop at km 150 instead, for a round trip of 300. `kg` values
    may be (kg, the supplier's other fields).
    """
    rows = {name: value if isinstance(value, tuple) else (value, {}) for name, value in kg.items()}
    data = {
        "suppliers": [{"name": name, "x": 10, "y": 0, **its} for name, (_, its) in rows.items()],
        "retailers": [{"name": "Near", "x": 50, "y": 0}, {"name": "Far", "x": 150, "y": 0}],
        "vehicles": [{"name": "Van", "capacity_kg": 1000, "cost_per_km": 1}],
        "products": [{"name": f"{n} goods", "supplier": n, "holding_cost": 1} for n in rows],
        "demand": [
            {"retailer": "Far" if n in far else "Near", "product": f"{n} goods", "mean_kg": amount}
            for n, (amount, _) in rows.items()
        ],
    }
    return line(**(data | changes))


def road_cost(kg, far, group):
    """Vans of 1,000 kg. Those for the far shop cost 300 and fill up with near goods; others 100."""
    long = -(-sum(kg[name] for name in group if name in far) // 1000)
    vans = -(-sum(kg[name] for name in group) // 1000)
    return 300 * long + 100 * (vans - long)


def road_table(kg, far=(), **changes):
    """The costs of `one_road` as a table, by hand."""
    rows = {name: value if isinstance(value, tuple) else (value, {}) for name, value in kg.items()}
    kg = {name: amount for name, (amount, _) in rows.items()}
    groups = (group for size in range(len(rows)) for group in combinations(rows, size + 1))
    data = {
        "suppliers": [{"name": n, "weight": amount, **its} for n, (amount, its) in rows.items()],
        "coalitions": {"+".join(g): road_cost(kg, far, g) for g in groups},
    }
    return scenario_from_data(data | changes, "line")


# Enough for cases with a handful of rows.
LIGHT = Search(effort="quick", share=0.2)
QUICKLY = {"effort": "quick", "workers": 1}


def words(result):
    """A result's summary on one line."""
    return " ".join(result.summary().split())


def detail(result):
    """The sentences that a report has after its first page."""
    return " ".join(" ".join(b.split()) for b in result.detail_blocks() if isinstance(b, str))


def simulate(scenario, **options):
    return cohaul.simulate(scenario, **QUICKLY | options)


def alliances(result):
    return [" ".join("+".join(group) for group in s.alliances) for s in result.history]


def pays(result, season):
    return {name: account.pays for name, account in result.history[season - 1].accounts.items()}


def event(season, kind, supplier=None, factor=None):
    return {"season": season, "kind": kind, "supplier": supplier, "factor": factor}
