"""Whatever cohaul writes, it reads back whole, for any names."""

import random
from itertools import combinations, permutations

import pytest

from cohaul.scenarios import load_scenario, save_scenario, scenario_from_data, scenario_to_frames

# Names that the readers could take for something else, in families that meet in one scenario.
FAMILIES = {
    "totals": "Total|TOTAL:|Totals|Grand Total|Subtotal|Sum|Summe|Average|合计|All|All trucks"
    "|Total Foods|Sum Total|Total (kg)|Total for All|average",
    "units": "kg|t|Unit|units|tonnes|miles|km|m|lb|(kg)|in tonnes|per week|pallets|%|£|hours|-",
    "notes": "Source: ERP|Note: in tonnes|NB: x|Units: tonnes|* estimate|notes|注：a|† b|guide"
    "|All figures are in tonnes|Printed on: Monday|Comments: none|sep=;|# a",
    "headings": "name|supplier|retailer|product|from|to|km|date|value|setting|periods|x|mean_kg"
    "|Shop|Customer|speed_kmh|owner|keep_row|first_day|name;x;y",
    "days": "Mon|Tue|Sunday|Sat, Sun|周一|Week 1|week|day|2026-01-05|5 Jan|08:30|T1|P 2|01/02/2026",
    "numbers": "1|2|3|007|1.5|1,234|1.234|1e3|-3|95%|€12|0|inf|nan|NA|None|TRUE|no|1.0",
    "formulas": "=1*2|=SUM(B2:B3)|'=x|@a|-a|#N/A|#REF!|'a|[]|[a]|\"a\"|a;b|a,b|_x005F_",
}
WORDS = {family: names.split("|") for family, names in FAMILIES.items()}


def scenario_of(seed):
    """Figures are 1 to 3, so that a row often equals the sum or the mean of the others."""
    rng = random.Random(seed)
    family = list(WORDS.values())[seed % len(WORDS)]
    pool = sorted({*family, *rng.sample(rng.choice(list(WORDS.values())), 5), "Total"})
    periods, has_orders, has_roads = rng.randint(1, 3), rng.random() < 0.4, rng.random() < 0.5

    def figure():
        return rng.randint(1, 3)

    def series():
        return [figure() for _ in range(periods)] if rng.random() < 0.6 else figure()

    def some(figures="", **others):
        given = {field: figure() for field in figures.split()} | others
        return {field: value for field, value in given.items() if rng.random() < 0.3}

    def site(name, figures="", **others):
        is_placed = not has_roads or rng.random() < 0.5
        place = {"x": figure(), "y": figure()} if is_placed else {}
        return {"name": name, **place, **some(figures, **others)}

    def premises(name, figures=""):
        needs = rng.choice(pool)
        return site(name, f"opens stop_minutes {figures}", closed=[1], needs=needs, closes=9)

    def vehicle(name):
        others = {"owner": rng.choice(suppliers), "has": rng.choice(pool), "fuel_model": "light"}
        figures = "fixed_cost cost_per_km count max_hours capacity_pallets shift_starts"
        return {"name": name, "capacity_kg": figure(), **some(figures, **others)}

    def tariff(name):
        others = {"supplier": rng.choice(suppliers), "has": rng.choice(pool)}
        return {"name": name, **some("per_drop per_kg per_pallet", **others)}

    def product(name):
        given = {"supplier": rng.choice(suppliers), "holding_cost": figure(), "kg_per_pallet": 2}
        return {"name": name, **given, **some("cv", supply_kg=series(), needs=rng.choice(pool))}

    sites, carriers, goods = rng.sample(pool, 7), rng.sample(pool, 6), rng.sample(pool, 3)
    suppliers, retailers = sites[1:4], sites[4:]
    pairs = [{"retailer": r, "product": p} for r in retailers for p in goods]
    data = {
        "name": rng.choice(pool),
        "periods": 7 if has_orders else periods,
        "speed_kmh": 50,
        **some(currency=rng.choice(pool), first_day="Mon"),
        "depot": site(sites[0]),
        "suppliers": [premises(name, "entry_cost cost_today") for name in suppliers],
        "retailers": [premises(name) for name in retailers],
        "vehicles": [vehicle(name) for name in carriers[:3]],
        "tariffs": [tariff(name) for name in carriers[3 : rng.randint(3, 6)]],
        "alliance": some(rule=rng.choice(pool), members=rng.sample(suppliers, figure())),
        "events": [{"season": 2, "kind": "departs", "supplier": rng.choice(suppliers)}],
    }
    periods = data["periods"]
    data["products"] = [product(name) for name in goods]
    if has_orders:
        days = ("2026-01-05", "2026-01-11")
        data["orders"] = [pair | {"date": d, "kg": figure()} for d in days for pair in pairs]
    else:
        data["demand"] = [pair | {"mean_kg": series()} | some("storage_kg") for pair in pairs]
    if has_roads:
        ends = rng.choice([combinations, permutations])(sites, 2)
        data["distances"] = [{"from": a, "to": b, "km": figure()} for a, b in ends]
    return scenario_from_data(data)


def read_back(scenario, form, folder):
    if form == "frames":
        return load_scenario(scenario_to_frames(scenario))
    save_scenario(scenario, folder / form)
    return load_scenario(folder / form)


@pytest.mark.parametrize(
    ("form", "seeds"), [("a.toml", 28), ("a.xlsx", 14), ("folder", 42), ("frames", 28)]
)
def test_every_form_reads_back_whole(tmp_path, form, seeds):
    for seed in range(seeds):
        scenario = scenario_of(seed)
        assert read_back(scenario, form, tmp_path) == scenario, seed


@pytest.mark.parametrize("seed", [360, 553, 674, 785])
def test_a_first_row_or_a_name_that_is_like_a_header(tmp_path, seed):
    assert read_back(scenario_of(seed), "folder", tmp_path) == scenario_of(seed)


@pytest.mark.parametrize("form", ["a.xlsx", "folder", "frames"])
def test_a_matrix_of_distances_reads_back_whole(tmp_path, form):
    names = sorted({name for family in WORDS.values() for name in family})
    scenario = scenario_from_data(
        {
            "periods": 1,
            "speed_kmh": 50,
            "depot": {"name": names[0], "x": 0, "y": 0},
            "suppliers": [{"name": names[1]}],
            "retailers": [{"name": name} for name in names[2:]],
            "vehicles": [{"name": "Van", "capacity_kg": 9}],
            "products": [{"name": "Eggs", "supplier": names[1], "holding_cost": 1}],
            "demand": [{"retailer": name, "product": "Eggs", "mean_kg": 1} for name in names[2:]],
            "distances": [{"from": a, "to": b, "km": len(a)} for a, b in permutations(names, 2)],
        }
    )
    assert len(scenario.distances) > 10_000  # from which they are written as a matrix
    assert read_back(scenario, form, tmp_path) == scenario
