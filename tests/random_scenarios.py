"""Small seeded scenarios that between them use every planning field, with limits that bind."""

import math
import random
from itertools import permutations

from cohaul.scenarios import scenario_from_data

FEATURES = (
    "several_products",
    "series",
    "zero_demand",
    "safety_stock",
    "overrides",
    "initial_stock",
    "storage",
    "supply",
    "supplier_stock",
    "counts",
    "max_hours",
    "soft_windows",
    "hard_windows",
    "stop_minutes",
    "road_factor",
    "lat_lon",
    "no_split",
    "above_truckload",
    "distances",
    "fuel_model",
    "fuel_rates",
)
SPEED_KMH = 50


def random_scenario(seed, *, tiny=False, features=None):
    """A scenario that is usually feasible. `exact` proves most tiny ones in under a second.

    Unless `features` names some, seeds below `len(FEATURES)` use one each and the others a mix.
    """
    rng = random.Random(seed)
    if features is None and seed < len(FEATURES):
        features = [FEATURES[seed]]
    elif features is None:
        chance = rng.choice([0.2, 0.4, 0.7])
        features = [feature for feature in FEATURES if rng.random() < chance]
    used = set(features)
    assert used <= set(FEATURES), used - set(FEATURES)
    suppliers = [f"S{n + 1}" for n in range(rng.choice([1, 2, 2] if tiny else [1, 2, 3]))]
    shops = 4 - len(suppliers) if tiny else rng.randint(3, 6)
    retailers = [f"R{n + 1}" for n in range(shops)]
    data = {"periods": rng.randint(1, 2) if tiny else rng.randint(2, 4), "speed_kmh": SPEED_KMH}
    if used & {"storage", "supply", "supplier_stock", "series", "zero_demand"}:
        data["periods"] = max(2, data["periods"])
    data["split_deliveries"] = "no_split" not in used
    data["stop_minutes"] = rng.choice([10, 30]) if "stop_minutes" in used else 0
    hours = _add_map(data, rng, used, suppliers, retailers)
    _add_goods(data, rng, used, suppliers, retailers)
    _add_windows(data, rng, used, hours)
    _add_supply(data, rng, used)
    _add_fleet(data, rng, used, hours)
    return scenario_from_data(data, f"random-{seed}")


def _add_map(data, rng, used, suppliers, retailers):
    """Place the sites, and return roughly the hours of each leg with its stop."""
    names = ["Depot", *suppliers, *retailers]
    places = {name: (rng.randint(0, 60), rng.randint(0, 60)) for name in names}
    factor = data["road_factor"] = 1.3 if "road_factor" in used else 1
    km = {(a, b): factor * math.dist(places[a], places[b]) for a, b in permutations(names, 2)}
    hours = {leg: length / SPEED_KMH for leg, length in km.items()}
    sites = {name: {"name": name, "x": x, "y": y} for name, (x, y) in places.items()}
    if "lat_lon" in used:
        sites = {
            name: {"name": name, "lat": 50 + y / 111.2, "lon": 4 + x / 71.5}
            for name, (x, y) in places.items()
        }
    if "distances" in used:
        sites, data["road_factor"] = {name: {"name": name} for name in names}, 1
        km = {leg: round(1 + length * rng.choice([0.3, 1, 1, 2.5])) for leg, length in km.items()}
        hours = {leg: round(length / rng.uniform(30, 90), 2) for leg, length in km.items()}
        data["distances"] = [
            {"from": a, "to": b, "km": km[a, b], "hours": hours[a, b]} for a, b in km
        ]
    data["depot"] = sites["Depot"]
    data["suppliers"] = [sites[name] for name in suppliers]
    data["retailers"] = [sites[name] for name in retailers]
    return {leg: driven + data["stop_minutes"] / 60 for leg, driven in hours.items()}


def _add_goods(data, rng, used, suppliers, retailers):
    owners = suppliers + (suppliers[:2] if "several_products" in used else [])
    data["products"], data["demand"] = [], []
    for number, supplier in enumerate(owners, 1):
        product = {"name": f"P{number}", "supplier": supplier}
        product["holding_cost"] = rng.choice([0.01, 0.05, 0.2, 0.5])
        if "safety_stock" in used:
            product |= {"cv": rng.choice([0.1, 0.3]), "service_level": rng.choice([0.4, 0.9, 0.99])}
        data["products"].append(product)
        # Every product has a customer, and every retailer a product.
        sure = {rng.choice(retailers), *retailers[number - 1 :: len(owners)]}
        for retailer in retailers:
            if retailer in sure or rng.random() < 0.6:
                row = {"retailer": retailer, "product": product["name"]}
                data["demand"].append(row | _demand(rng, used, data["periods"]))
    if "zero_demand" in used and len(data["demand"]) > 2:
        rng.choice(data["demand"])["mean_kg"] = [0] * data["periods"]


def _demand(rng, used, periods):
    usual = rng.randrange(50, 400, 10)
    means = [usual] * periods
    if "series" in used:
        means = [round(mean * rng.uniform(0.5, 1.5)) for mean in means]
    if "zero_demand" in used and rng.random() < 0.5:
        means[rng.randrange(periods)] = 0
    row = {"mean_kg": means}
    if "overrides" in used and rng.random() < 0.6:
        row |= {"holding_cost": rng.choice([0, 0.3]), "cv": 0.2, "service_level": 0.8}
    if "initial_stock" in used and rng.random() < 0.7:
        row["initial_kg"] = round(max(means) * rng.choice([0.5, 1, 1.5]))
    if "storage" in used and rng.random() < 0.8:
        room = rng.choice([1.2, 1.6, 2.1]) + (1.2 if "safety_stock" in used else 0)
        row["storage_kg"] = max(row.get("initial_kg", 0), round(room * max(means)) + 30)
    return row


def _add_windows(data, rng, used, hours):
    for product in data["products"]:
        supplier = product["supplier"]
        shops = [row["retailer"] for row in data["demand"] if row["product"] == product["name"]]
        farthest = hours["Depot", supplier] + max(hours[supplier, shop] for shop in shops)
        if "soft_windows" in used:
            product["soft_hours"] = round(farthest * rng.uniform(0.3, 0.9), 2)
            product["late_cost"] = rng.choice([0.05, 0.3])
        if "hard_windows" in used:
            product["hard_hours"] = round(farthest * rng.uniform(1.03, 1.5) + 0.01, 2)


def _add_supply(data, rng, used):
    if not used & {"supply", "supplier_stock"}:
        return
    for product in data["products"]:
        rows = [row["mean_kg"] for row in data["demand"] if row["product"] == product["name"]]
        needs = [sum(period) * _spare(used) for period in zip(*rows, strict=True)]
        product["supply_kg"] = [round(kg * rng.uniform(1.01, 1.4)) for kg in needs]
        if "supplier_stock" in used and rng.random() < 0.8:
            product["stock_kg"] = round(max(needs) * rng.uniform(0.3, 1))
            product["stock_holding_cost"] = product["holding_cost"] * rng.choice([0, 0.5, 2])
        elif rng.random() < 0.5:  # some of the last period's need has to leave early
            moved = product["supply_kg"][-1] // 3
            product["supply_kg"][-1] -= moved
            product["supply_kg"][0] += moved


def _spare(used):
    """How many times its mean a row may need in one period."""
    return 1.7 if "safety_stock" in used else 1.2 if "overrides" in used else 1


def _add_fleet(data, rng, used, hours):
    peaks = {}
    for row in data["demand"]:
        peaks[row["retailer"]] = peaks.get(row["retailer"], 0) + max(row["mean_kg"]) * _spare(used)
    largest = max(100, round(max(peaks.values()) * rng.uniform(1.05, 2.5)))
    if "above_truckload" in used and "no_split" not in used:
        largest = max(50, round(max(max(row["mean_kg"]) for row in data["demand"]) * 0.8))
    lorry = {"name": "Lorry", "capacity_kg": largest, "rent_per_hour": 40, "fixed_cost": 30}
    van = {"name": "Van", "capacity_kg": round(largest * 0.55), "cost_per_km": 0.5}
    data["vehicles"] = [lorry, van] if rng.random() < 0.7 else [lorry]
    if used & {"fuel_model", "fuel_rates"}:
        data["fuel_price"] = 1.5
    if "fuel_model" in used:
        lorry["fuel_model"], van["fuel_model"] = rng.choice(["medium", "heavy"]), "light"
    if "fuel_rates" in used:
        for vehicle in [van] if "fuel_model" in used and van in data["vehicles"] else [lorry, van]:
            vehicle.pop("fuel_model", None)
            vehicle |= {"litres_per_km": 0.2, "litres_per_tonne_km": rng.choice([0.05, 0.6])}
    if "counts" in used:
        apart = used & {"hard_windows", "max_hours", "no_split"}
        lorry["count"] = math.ceil(sum(peaks.values()) / largest) + bool(apart)
        van["count"] = rng.choice([0, 1, 1])
    if "max_hours" in used:
        owner = {product["name"]: product["supplier"] for product in data["products"]}
        trips = [(owner[row["product"]], row["retailer"]) for row in data["demand"]]
        longest = max(hours["Depot", s] + hours[s, r] + hours[r, "Depot"] for s, r in trips)
        lorry["max_hours"] = round(longest * rng.uniform(1.03, 1.4) + 0.01, 2)
        van["max_hours"] = round(longest * rng.uniform(0.7, 1.1) + 0.01, 2)
