"""An invented order history: few orders a day, many products, far-off yards, vans and a tariff."""

import math
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from random import Random
from typing import Any

FIRST_DATE = date(2024, 1, 1)  # a Monday
TOWN_KM = 18  # shops lie within this of the city's centre, or of their only supplier's yard
FARTHEST_YARD_KM = 170
VAN_KG = (900, 1400, 2500)
_HIRED = {
    "name": "Hired truck",
    "capacity_kg": 4000,
    "fixed_cost": 60,
    "rent_per_hour": 45,
    "cost_per_km": 0.55,
    "max_hours": 14,
}

Row = dict[str, Any]


def order_history(
    customers: Sequence[set[int]], sizes: Sequence[float], remoteness: float, days: int, seed: int
) -> dict[str, Any]:
    """The data of a scenario, for suppliers with these retailers and these relative volumes.

    Shops with several suppliers are in one city, and the others near their supplier's yard.
    Most suppliers own a van, and in two histories of three a pallet carrier takes goods too.
    """
    last = len(customers) - 1
    yards = [_yard(s, remoteness if s == last else None, seed) for s in range(last + 1)]
    shops = []
    for r in sorted(set().union(*customers)):
        first, *others = (yards[s] for s, served in enumerate(customers) if r in served)
        shops.append(_shop(r, (0, 0) if others else (first["x"], first["y"]), seed))
    products = [_products(s, seed) for s in range(last + 1)]
    mean = sum(sizes) / len(sizes)
    return {
        "currency": "EUR",
        "speed_kmh": 70,
        "stop_minutes": 12,
        "road_factor": 1.2,
        "depot": {"name": "Depot", "x": 0, "y": 10},
        "suppliers": yards,
        "retailers": shops,
        "vehicles": [*(van for s in range(last + 1) for van in _van(s, seed)), _HIRED],
        "tariffs": _tariffs(last + 1, seed),
        "products": [product for its in products for product in its],
        "orders": [
            order
            for s, served in enumerate(customers)
            for r in sorted(served)
            for order in _orders(s, r, products[s], sizes[s] / mean, days, seed)
        ],
    }


def _around(centre: tuple[float, float], km: float, draws: Random) -> Row:
    bearing = draws.uniform(0, math.tau)
    x, y = centre[0] + km * math.cos(bearing), centre[1] + km * math.sin(bearing)
    return {"x": round(x, 1), "y": round(y, 1)}


def _yard(s: int, km: float | None, seed: int) -> Row:
    draws = Random(f"{seed} yard {s}")
    drawn = draws.uniform(5, 30) if draws.random() < 0.5 else draws.uniform(50, FARTHEST_YARD_KM)
    return {"name": f"S{s + 1}", **_around((0, 0), drawn if km is None else km, draws)}


def _shop(r: int, centre: tuple[float, float], seed: int) -> Row:
    draws = Random(f"{seed} shop {r}")
    return {"name": f"R{r + 1}", **_around(centre, TOWN_KM * draws.random() ** 0.5, draws)}


def _products(s: int, seed: int) -> list[Row]:
    count = Random(f"{seed} products {s}").randint(4, 14)
    return [{"name": f"P{s + 1}-{n + 1}", "supplier": f"S{s + 1}"} for n in range(count)]


def _van(s: int, seed: int) -> list[Row]:
    draws = Random(f"{seed} van {s}")
    van = {
        "name": f"S{s + 1} van",
        "owner": f"S{s + 1}",
        "count": 1,
        "capacity_kg": draws.choice(VAN_KG),
        "fixed_cost": draws.choice((0, 0, 40, 90)),
        "rent_per_hour": draws.choice((24, 28, 32)),
        "cost_per_km": 0.35,
        "max_hours": draws.choice((9, 11, 14)),
    }
    return [van] if draws.random() < 0.8 else []


def _tariffs(suppliers: int, seed: int) -> list[Row]:
    draws = Random(f"{seed} tariff")
    tariff = {
        "name": "Pallet carrier",
        "per_drop": draws.choice((18, 30, 45)),
        "per_kg": draws.choice((0.05, 0.1, 0.2)),
        "per_tonne_km": draws.choice((0, 0.6)),
    }
    own = {"supplier": f"S{draws.randint(1, suppliers)}"}
    return draws.choice([[], [tariff], [tariff | own]])


def _orders(
    s: int, r: int, products: Sequence[Row], size: float, days: int, seed: int
) -> Iterator[Row]:
    """Random orders: a shop mostly orders on its own weekday, and every pair at least once."""
    usual_day = Random(f"{seed} weekday {r}").randrange(5)
    draws = Random(f"{seed} orders {s} {r}")
    typical_kg = size**0.5 * Random(f"{seed} kg").choice((25, 60, 120)) * draws.uniform(0.4, 1.6)
    chances = [0.7 if day % 7 == usual_day else 0.03 * (day % 7 < 5) for day in range(days)]
    ordering = [day for day, chance in enumerate(chances) if draws.random() < chance * size**0.5]
    for day in ordering or [usual_day % days]:
        for product in draws.sample(products, draws.choice((1, 1, 2, 3))):
            yield {
                "date": FIRST_DATE + timedelta(day),
                "retailer": f"R{r + 1}",
                "product": product["name"],
                "kg": round(0.1 + typical_kg * draws.lognormvariate(0, 0.8), 1),
            }
