"""Small seeded scenarios with the fields of real operations, on top of the other random ones."""

import random

from random_scenarios import FEATURES, random_scenario

from cohaul.scenarios import scenario_from_data, scenario_to_data

# These leave too few of the scenarios feasible once there are opening hours too.
RARELY = {"hard_windows", "max_hours", "counts", "no_split", "supply"}


def random_operations(seed, *, tiny=False):
    """Seeds below `len(OPERATIONS)` use one each, every tenth uses all, and the others a mix."""
    rng = random.Random(f"operations {seed}")
    if seed < len(OPERATIONS):
        operations = [OPERATIONS[seed]]
    else:
        operations = [add for add in OPERATIONS if seed % 10 == 0 or rng.random() < 0.55]
    features = [f for f in FEATURES if rng.random() < (0.12 if f in RARELY else 0.35)]
    data = scenario_to_data(random_scenario(seed, tiny=tiny, features=features))
    for product in data["products"]:
        product["kg_per_pallet"] = rng.choice([60, 150, 400])
    for add in operations:
        add(data, rng)
    return scenario_from_data(data, f"operations-{seed}")


def _add_owners(data, rng):
    lorry = data["vehicles"][0]
    for supplier in data["suppliers"]:
        if supplier is data["suppliers"][0] or rng.random() < 0.5:
            own = {"name": f"{supplier['name']} van", "owner": supplier["name"], "count": 1}
            own |= {"capacity_kg": round(lorry["capacity_kg"] * rng.uniform(0.5, 1.2))}
            data["vehicles"].append(own | {"rent_per_hour": rng.choice([10, 25]), "fixed_cost": 5})
    if rng.random() < 0.25 and "distances" not in data:
        del data["depot"]
        for vehicle in data["vehicles"]:
            vehicle.setdefault("owner", rng.choice(data["suppliers"])["name"])


def _add_tariffs(data, rng):
    prices = {"per_drop": 15, "per_kg": 0.1, "per_pallet": 12, "per_tonne_km": 3}
    data["tariffs"] = [
        {"name": name, "supplier": rng.choice([None, *(s["name"] for s in data["suppliers"])])}
        | {field: price * rng.choice([0, 1, 2]) for field, price in prices.items()}
        for name in ["Courier", "Network"][: rng.randint(1, 2)]
    ]


def _add_hours(data, rng):
    for supplier in data["suppliers"]:
        supplier["opens"] = rng.choice([0, 4, 5.5])
        if rng.random() < 0.4:
            supplier["closes"] = rng.choice([6, 9])
    for retailer in data["retailers"]:
        retailer["opens"] = rng.choice([6, 7.5, 9, 11])
        retailer["closes"] = max(8.5, retailer["opens"] + rng.choice([0.5, 2, 6]))
        if rng.random() < 0.5:
            retailer["stop_minutes"] = rng.choice([0, 45])


def _add_shifts(data, rng):
    for vehicle in data["vehicles"]:
        vehicle["shift_starts"] = rng.choice([0, 3, 4.5])
        vehicle["shift_ends"] = rng.choice([None, 15] if vehicle["name"] == "Lorry" else [9, 12])


def _add_closed(data, rng):
    data["first_day"] = "Sat"
    for site in (*data["suppliers"], *data["retailers"]):
        if data["periods"] > 1 and rng.random() < 0.25:
            site["closed"] = [rng.choice(["Sun", data["periods"]])]


def _add_space(data, rng):
    in_m3 = rng.random() < 0.3
    for product in data["products"]:
        product["m3_per_tonne"] = 2000 / product["kg_per_pallet"] if in_m3 else None
    for vehicle in data["vehicles"]:
        if vehicle["name"] == "Lorry" or rng.random() < 0.8:
            pallets = round(vehicle["capacity_kg"] / rng.choice([80, 150]), 1)
            vehicle |= {"capacity_m3": 2 * pallets} if in_m3 else {"capacity_pallets": pallets}


def _add_equipment(data, rng):
    for carrier in (*data["vehicles"], *data.get("tariffs", ())):
        equipment = [
            w for w in ("fridge", "crane") if carrier["name"] == "Lorry" or rng.random() < 0.5
        ]
        carrier["has"] = equipment
    rng.choice(data["products"])["needs"] = ["fridge"]
    rng.choice([*data["suppliers"], *data["retailers"]])["needs"] = ["crane"]


def _add_shelf(data, rng):
    rng.choice(data["products"])["shelf_periods"] = 2
    rng.choice(data["demand"])["shelf_periods"] = rng.choice([1, 1, 3])


OPERATIONS = (
    _add_owners,
    _add_tariffs,
    _add_hours,
    _add_shifts,
    _add_closed,
    _add_space,
    _add_equipment,
    _add_shelf,
)
