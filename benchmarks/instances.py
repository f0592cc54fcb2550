"""The benchmark instances as scenarios, with their best known costs."""

import csv
import json
from pathlib import Path
from typing import NamedTuple

from cohaul.scenarios import Scenario, scenario_from_data


class Customer(NamedTuple):
    x: float
    y: float
    demand: int


class TruckType(NamedTuple):
    capacity: int
    fixed_cost: float
    cost_per_km: float
    count: int


def best_known(folder: Path, name: str) -> float:
    """The cost in a case's plan file."""
    return float(json.loads((folder / f"{name}.plan.json").read_text("utf-8"))["total_cost"])


def dimacs_best(folder: Path) -> dict[str, float]:
    with (folder / "best.csv").open(encoding="utf-8") as file:
        return {row["instance"]: float(row["best"]) for row in csv.DictReader(file)}


def read_fleet_mix(path: Path) -> tuple[list[Customer], list[TruckType]]:
    """The depot, then the customers; and the truck types."""
    lines = [line.split() for line in path.read_text("utf-8").splitlines() if line.strip()]
    end = int(lines[0][0]) + 2
    sites = [Customer(float(x), float(y), int(kg)) for _, x, y, kg in lines[1:end]]
    trucks = [
        TruckType(int(capacity), float(fixed), float(per_km), int(count))
        for capacity, fixed, per_km, _, count in lines[end + 1 : end + 1 + int(lines[end][0])]
    ]
    return sites, trucks


def fleet_mix_scenario(path: Path) -> Scenario:
    (depot, *customers), trucks = read_fleet_mix(path)
    data = {
        "periods": 1,
        "speed_kmh": 1,
        "split_deliveries": False,
        "depot": {"name": "Depot", "x": depot.x, "y": depot.y},
        "suppliers": [{"name": "Supplier", "x": depot.x, "y": depot.y}],
        "products": [{"name": "Goods", "supplier": "Supplier", "holding_cost": 0}],
        "vehicles": [
            {
                "name": f"V{i}",
                "capacity_kg": truck.capacity,
                "fixed_cost": truck.fixed_cost,
                "cost_per_km": truck.cost_per_km,
                "count": truck.count,
            }
            for i, truck in enumerate(trucks, 1)
        ],
        "retailers": [{"name": f"R{i}", "x": c.x, "y": c.y} for i, c in enumerate(customers, 1)],
        "demand": [
            {"retailer": f"R{i}", "product": "Goods", "mean_kg": c.demand}
            for i, c in enumerate(customers, 1)
        ],
    }
    return scenario_from_data(data, path.stem)
