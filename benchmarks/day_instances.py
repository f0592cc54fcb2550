"""Days with time windows, as scenarios: Solomon's, Li and Lim's, and generated ones."""

import math
from pathlib import Path
from random import Random
from typing import Any

from cohaul.scenarios import Scenario, scenario_from_data

PER_TRUCK = 100_000  # so that the fewest trucks come first
_DAY = {"periods": 1, "speed_kmh": 1, "split_deliveries": False}


def _figures(path: Path) -> list[list[int]]:
    lines = (line.split() for line in path.read_text("utf-8").splitlines())
    return [list(map(int, line)) for line in lines if line and line[0].isdigit()]


def _site(name: str, line: list[int]) -> dict[str, Any]:
    _, x, y, _, opens, closes, hours, *_ = line
    times = {"opens": opens, "closes": closes, "stop_minutes": 60 * hours}
    return {"name": name, "x": x, "y": y, **times}


def _depot_and_truck(head: list[int], depot: list[int], **prices: float) -> dict[str, Any]:
    truck = {"name": "Truck", "count": head[0], "capacity_kg": head[1], "shift_ends": depot[5]}
    return {
        "depot": {"name": "Depot", "x": depot[1], "y": depot[2]},
        "vehicles": [truck | {"cost_per_km": 1, **prices}],
    }


def solomon(path: Path) -> Scenario:
    head, depot, *lines = _figures(path)
    data = {
        "suppliers": [{"name": "Supplier", "x": depot[1], "y": depot[2]}],
        "products": [{"name": "Goods", "supplier": "Supplier", "holding_cost": 0}],
        "retailers": [_site(f"R{line[0]}", line) for line in lines],
        "demand": [{"retailer": f"R{n[0]}", "product": "Goods", "mean_kg": n[3]} for n in lines],
    }
    return scenario_from_data(_DAY | _depot_and_truck(head, depot) | data, path.stem)


def li_and_lim(path: Path) -> Scenario:
    head, depot, *lines = _figures(path)
    pickups, drops = [n for n in lines if n[8]], [n for n in lines if n[7]]
    data = {
        "suppliers": [_site(f"S{n[0]}", n) for n in pickups],
        "products": [
            {"name": f"P{n[0]}", "supplier": f"S{n[0]}", "holding_cost": 0} for n in pickups
        ],
        "retailers": [_site(f"R{n[0]}", n) for n in drops],
        "demand": [
            {"retailer": f"R{n[0]}", "product": f"P{n[7]}", "mean_kg": -n[3]} for n in drops
        ],
    }
    fleet = _depot_and_truck(head, depot, fixed_cost=PER_TRUCK)
    return scenario_from_data(_DAY | fleet | data, path.stem)


def generated_day(seed: int) -> Scenario:
    """One supplier at the depot, 50 to 120 shops, and three kinds of truck paid for by the hour."""
    draws = Random(f"day {seed}")
    towns = [(draws.uniform(-50, 50), draws.uniform(-50, 50)) for _ in range(draws.randint(3, 12))]
    density = {"Bread": 160, "Cheese": 450, "Beer": 950}  # kg on a pallet
    retailers, demand = [], []
    for number in range(1, draws.choice((50, 80, 120)) + 1):
        x, y = (round(draws.gauss(centre, 9), 1) for centre in draws.choice(towns))
        opens = draws.choice((6, 7, 8, 9, 10, 12))
        closes = max(opens + draws.choice((1, 2, 4, 8)), math.ceil(6 + math.hypot(x, y) / 50))
        times = {"opens": opens, "closes": closes, "stop_minutes": draws.choice((9, 15, 24))}
        retailers.append({"name": f"R{number}", "x": x, "y": y, **times})
        for product in draws.sample(list(density), draws.choice((1, 1, 2))):
            kg = density[product] * draws.choice((0.2, 0.5, 1, 1.5))
            demand.append({"retailer": f"R{number}", "product": product, "mean_kg": kg})
    fields = "name", "capacity_kg", "capacity_pallets", "fixed_cost", "cost_per_km", "rent_per_hour"
    trucks = (
        ("Van", 1400, 4, 40, 0.2, 16),
        ("Lorry", 3200, 10, 80, 0.3, 20),
        ("Rigid", 9000, 14, 130, 0.45, 22),
    )
    shift = {"shift_starts": 5, "shift_ends": 19, "max_hours": 10}
    data = {
        "speed_kmh": 50,
        "depot": {"name": "Depot", "x": 0, "y": 0},
        "suppliers": [{"name": "Supplier", "x": 0, "y": 0}],
        "vehicles": [
            dict(zip(fields, truck, strict=True)) | shift | {"count": draws.choice((4, 8, 40))}
            for truck in trucks
        ],
        "products": [
            {"name": name, "supplier": "Supplier", "holding_cost": 0, "kg_per_pallet": kg}
            for name, kg in density.items()
        ],
        "retailers": retailers,
        "demand": demand,
    }
    return scenario_from_data(_DAY | data, f"day-{seed}")
