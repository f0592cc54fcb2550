"""Random scenarios and order histories in the style of the bundled ones."""

import math
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from random import Random
from typing import Any

from cohaul.scenarios.errors import Problems, shown
from cohaul.scenarios.model import Scenario
from cohaul.scenarios.validation.limits import MOST
from cohaul.scenarios.validation.validate import scenario_from_data

SIDE_KM = 100  # retailers lie in a square, with the depot at its centre
KG_PER_RETAILER = 1500  # in a period, on average
# Out, back and on to the farthest corner is then 311 km, within the tightest window of 4 hours.
FARTHEST_KM = 120
_VEHICLES = (
    {"name": "LDV", "capacity_kg": 4000, "rent_per_hour": 100, "fuel_model": "light"},
    {"name": "HDV", "capacity_kg": 12500, "rent_per_hour": 220, "fuel_model": "medium"},
)
_GOODS = (
    {"holding_cost": 0.08, "cv": 0.1, "soft_hours": 2, "hard_hours": 4, "late_cost": 0.07},
    {"holding_cost": 0.1, "cv": 0.1, "soft_hours": 3, "hard_hours": 6, "late_cost": 0.05},
)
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


def generate(
    suppliers: int = 3,
    retailers: int = 8,
    periods: int = 7,
    seed: int = 0,
    skew: float = 3.0,
    remoteness: float = 20.0,
    shared: float = 0.75,
    operations: bool = False,
    history: int = 0,
) -> Scenario:
    """Generate a feasible scenario. Changing `skew`, `remoteness` or `shared` redraws nothing.

    `skew` is the biggest supplier's volume over the smallest's, at a fixed total. S1 is the
    biggest, and volumes fall by a constant ratio.
    `remoteness` is the km from the depot to the smallest supplier, up to 120. The others lie 10
    to 30 km out.
    `shared` is the fraction of retailers that several suppliers serve. Every supplier serves
    someone, so with fewer retailers than suppliers some are shared even at 0.
    `operations` adds opening hours, pallets, shelf life, a truck of S1's own, and a tariff.
    `history` gives so many seasons of orders in place of demand: a few a day, of many products,
    from suppliers with far-off yards and vans of their own. `operations` then adds opening hours.
    """
    _check(
        suppliers=(suppliers, 1, MOST["suppliers"]),
        retailers=(retailers, 1, MOST["retailers"]),
        periods=(periods, 1, MOST["periods"]),
        skew=(skew, 1.0, 1000.0),
        remoteness=(remoteness, 0.0, float(FARTHEST_KM)),
        shared=(shared, 0.0, 1.0),
        history=(history, 0, MOST["seasons"]),
    )
    sizes = [skew ** (-s / max(1, suppliers - 1)) for s in range(suppliers)]
    total_kg = KG_PER_RETAILER * retailers * periods
    customers = _customers(suppliers, retailers, shared, seed)
    name = f"generated-{suppliers}x{retailers}-seed-{seed}"
    if history:
        orders = order_history(customers, sizes, remoteness, history * periods, seed)
        orders = with_opening_hours(orders, seed) if operations else orders
        return scenario_from_data(orders | {"periods": periods}, name)
    data: dict[str, Any] = {
        "periods": periods,
        "currency": "CNY",
        "speed_kmh": 80,
        "fuel_price": 5.84,
        "depot": {"name": "Depot", "x": SIDE_KM / 2, "y": SIDE_KM / 2},
        "vehicles": _VEHICLES,
        "suppliers": [
            _supplier(s, remoteness if s == suppliers - 1 else None, seed) for s in range(suppliers)
        ],
        "retailers": [_retailer(r, seed) for r in range(retailers)],
        "products": [
            {"name": f"P{s + 1}", "supplier": f"S{s + 1}", **_GOODS[s % 2]}
            for s in range(suppliers)
        ],
        "demand": [
            row
            for s, size in enumerate(sizes)
            for row in _demand(s, customers[s], total_kg * size / sum(sizes), periods, seed)
        ],
    }
    data = with_operations(data, seed) if operations else data
    return scenario_from_data(data, name)


def _check(**ranges: tuple[float, float, float]) -> None:
    problems = Problems()
    for name, (value, low, high) in ranges.items():
        whole = isinstance(low, int)
        if not low <= value <= high or (whole and not hasattr(value, "__index__")):
            kind = "a whole number" if whole else "a number"
            problems.add(
                name, f"{shown(value)} is out of range. Give {kind} from {low:g} to {high:,g}."
            )
    problems.raise_any()


def _supplier(s: int, km: float | None, seed: int) -> dict[str, Any]:
    draws = Random(f"{seed} supplier {s}")
    bearing = draws.uniform(0, math.tau)
    km = draws.uniform(10, 30) if km is None else km
    x, y = (round(SIDE_KM / 2 + km * part(bearing), 1) for part in (math.cos, math.sin))
    return {"name": f"S{s + 1}", "x": x, "y": y}


def _retailer(r: int, seed: int) -> dict[str, Any]:
    draws = Random(f"{seed} retailer {r}")
    x, y = (round(draws.uniform(0, SIDE_KM), 1) for _ in range(2))
    return {"name": f"R{r + 1}", "x": x, "y": y}


def _customers(suppliers: int, retailers: int, shared: float, seed: int) -> list[set[int]]:
    """Each supplier's retailers. The fraction `shared` of retailers get more than one supplier."""
    customers: list[set[int]] = [set() for _ in range(suppliers)]
    for turn in range(max(suppliers, retailers)):
        customers[turn % suppliers].add(turn % retailers)
    most_others = MOST["demand pairs"] // retailers - 1
    for r in range(round(shared * retailers)):
        draws = Random(f"{seed} sharing {r}")
        others = sorted((draws.random(), s) for s in range(suppliers) if r not in customers[s])
        for rank, (draw, s) in enumerate(others[:most_others]):
            if rank == 0 or draw < 0.7:
                customers[s].add(r)
    return customers


def _demand(s: int, served: set[int], kg: float, periods: int, seed: int) -> list[dict[str, Any]]:
    """Random demand rows of supplier `s` at the `served` retailers, which sum to `kg`."""
    weights = {}
    for r in sorted(served):
        draws = Random(f"{seed} demand {s} {r}")
        size = draws.uniform(0.4, 1.6)
        weights[r] = [size * draws.uniform(0.75, 1.25) for _ in range(periods)]
    scale = kg / sum(map(sum, weights.values()))
    return [
        {
            "retailer": f"R{r + 1}",
            "product": f"P{s + 1}",
            "mean_kg": [round(scale * weight, 1) for weight in series],
            # Safety stock stays under 1.3 peak periods, even over the longest horizon.
            "storage_kg": max(10_000, 1000 * math.ceil(3 * scale * max(series) / 1000)),
        }
        for r, series in weights.items()
    ]


def with_operations(data: dict[str, Any], seed: int) -> dict[str, Any]:
    """Add time windows, pallets, equipment, shelf life, a van, a tariff and Sunday closing."""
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
        "needs": ["tail-lift"] if draws.random() < 0.2 else [],
    }


def _goods(number: int) -> dict[str, Any]:
    chilled = {"needs": ["fridge"], "shelf_periods": SHELF_PERIODS} if number % 2 == 0 else {}
    return {"kg_per_pallet": KG_PER_PALLET[number % 4], "hard_hours": None, **chilled}


def order_history(
    customers: Sequence[set[int]], sizes: Sequence[float], remoteness: float, days: int, seed: int
) -> dict[str, Any]:
    """Random scenario data with `days` of orders. `customers` and `sizes` are by supplier.

    Shops with several suppliers are in one city, and the others near their supplier's yard.
    Most suppliers own a van, and about two seeds in three also give a pallet carrier.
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
    """Random orders by shop `r` from supplier `s`: at least one, mostly on the shop's usual day."""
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
