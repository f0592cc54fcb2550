"""Opening hours, pallets, shelf life, an own truck and a tariff, for a generated scenario."""

from random import Random
from typing import Any

KG_PER_PALLET = (720, 250, 850, 450)
SHELF_PERIODS = 2  # of the chilled goods, which are every second supplier's
_EQUIPMENT = {
    "LDV": {"capacity_pallets": 8, "has": ["fridge", "tail-lift"], "max_hours": 9},
    "HDV": {"capacity_pallets": 18, "has": ["fridge"], "max_hours": 9},
}
_OWN_VAN = {
    "name": "S1 van",
    "owner": "S1",
    "count": 1,
    "capacity_kg": 3000,
    "capacity_pallets": 6,
    "has": ["fridge", "tail-lift"],
    "rent_per_hour": 60,
    "fuel_model": "light",
    "shift_starts": 5,
    "shift_ends": 15,
}
_TARIFF = {"name": "Pallet network", "has": ["tail-lift"], "per_drop": 40, "per_pallet": 160}


def with_operations(data: dict[str, Any], seed: int) -> dict[str, Any]:
    """Add all of these. The week starts on Monday, and shops close and sell nothing on Sunday."""
    return data | {
        "first_day": "Mon",
        "stop_minutes": 15,
        "vehicles": [*(v | _EQUIPMENT[v["name"]] for v in data["vehicles"]), _OWN_VAN],
        "tariffs": [_TARIFF | {"supplier": data["suppliers"][-1]["name"]}],
        "suppliers": [supplier | {"opens": 5} for supplier in data["suppliers"]],
        "retailers": [retailer | _hours(retailer["name"], seed) for retailer in data["retailers"]],
        "products": [product | _goods(n) for n, product in enumerate(data["products"])],
        "demand": [
            row | {"mean_kg": [kg * (t % 7 != 6) for t, kg in enumerate(row["mean_kg"])]}
            for row in data["demand"]
        ],
    }


def with_opening_hours(data: dict[str, Any], seed: int) -> dict[str, Any]:
    """Add only the shops' opening hours, which any truck can meet by leaving early enough."""
    shops = [shop | _hours(shop["name"], seed) | {"needs": []} for shop in data["retailers"]]
    return data | {"retailers": shops}


def _hours(retailer: str, seed: int) -> dict[str, Any]:
    draws = Random(f"{seed} hours {retailer}")
    opens = draws.choice((6, 7, 8, 9, 11))
    return {
        "opens": opens,
        "closes": opens + draws.choice((3, 4, 8)),
        "closed": ["Sun"],
        "needs": ["tail-lift"] * (draws.random() < 0.2),
    }


def _goods(number: int) -> dict[str, Any]:
    chilled = {"needs": ["fridge"], "shelf_periods": SHELF_PERIODS} if number % 2 == 0 else {}
    return {"kg_per_pallet": KG_PER_PALLET[number % 4], "hard_hours": None, **chilled}
