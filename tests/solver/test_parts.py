"""Splitting and merging are exact. The exact method, which does neither, is the judge."""

import random
import sys

import pytest
from random_operations import random_operations

from cohaul.scenarios import generate, scenario_from_data, scenario_to_data
from cohaul.solver import NoFeasiblePlan, Search, broken_rules, price, solve
from cohaul.solver.parts import Part, joined, parts_of
from support import LIGHT, line

EXACT = Search(method="exact")


def with_twins(seed, tiny):
    """A random case with shelf lives and gaps, and a twin of each product that may differ."""
    rng, data = random.Random(f"twins {seed}"), scenario_to_data(random_operations(seed, tiny=tiny))
    periods, limited = data["periods"], rng.random() < 0.3
    differences = [{}] * 6 + [
        {"holding_cost": 0.37},
        {"kg_per_pallet": 90},
        {"soft_hours": 1, "late_cost": 0.2},
        {"shelf_periods": 2},
        {"cv": 0.2},
    ]
    for product in list(data["products"]):
        product["shelf_periods"] = rng.choice([1, 1, 1, 2, None if seed % 4 == 0 else 1])
        for field in () if limited else ("supply_kg", "stock_kg", "stock_holding_cost"):
            product.pop(field, None)
        twin = product | {"name": f"{product['name']} twin"} | rng.choice(differences)
        data["products"].append(twin)
    rows = []
    for row in data["demand"]:
        for field in () if limited else ("storage_kg",):
            row.pop(field, None)
        means = row["mean_kg"] if isinstance(row["mean_kg"], list) else [row["mean_kg"]] * periods
        for name in (row["product"], f"{row['product']} twin"):
            kg = [mean * rng.choice([0, 0.3, 0.5]) for mean in means]
            rows.append(row | {"product": name, "mean_kg": kg})
    for site in (*data["suppliers"], *data["retailers"]) if seed % 3 else ():
        site.pop("closed", None)
    return scenario_from_data(data | {"demand": rows}, f"twins-{seed}")


def solved(scenario, search):
    try:
        return solve(scenario, search)
    except NoFeasiblePlan:
        return None


def shape(scenario):
    return [(p.offset, p.scenario.periods, len(p.scenario.demand)) for p in parts_of(scenario)]


def test_plans_stay_feasible_and_keep_their_cost_both_ways(monkeypatch):
    monkeypatch.setattr(sys.modules[solve.__module__], "parts_of", lambda case: [Part(case)])
    reduced = 0
    for seed in range(80):
        scenario = with_twins(seed, tiny=False)
        parts = parts_of(scenario)
        assert all(parts_of(part.scenario)[0].needs is None for part in parts), seed
        whole = solved(scenario, LIGHT)
        pieces = [solved(part.scenario, LIGHT) for part in parts]
        if not (whole and all(pieces)):
            continue
        reduced += any(part.needs is not None for part in parts)
        priced = [price(part.scenario, part.reduced(whole.plan)) for part in parts]
        assert not any(map(broken_rules, (part.scenario for part in parts), priced)), seed
        together = price(scenario, joined(parts, [piece.plan for piece in pieces]))
        assert broken_rules(scenario, together) == [], seed
        # All that the parts leave out is holding, and it is the same for any plan.
        left_out = whole.total_cost - sum(pricing.total_cost for pricing in priced)
        in_parts = sum(piece.total_cost for piece in pieces)
        assert together.total_cost == pytest.approx(in_parts + left_out), seed
        assert -1e-6 <= left_out <= whole.pricing.costs["holding"] + 1e-6, seed
    assert reduced >= 30


def test_the_optimum_of_tiny_cases_is_unchanged():
    proven = 0
    for seed in range(40):
        scenario = with_twins(seed, tiny=True)
        parts = parts_of(scenario)
        if any(part.needs is None for part in parts):
            continue
        whole, pieces = solved(scenario, EXACT), [solved(part.scenario, EXACT) for part in parts]
        assert (whole is not None) == all(pieces), seed
        # Within the checker's tolerance, a speck dropped where none may go can make a short cut.
        drops = whole.plan.deliveries(scenario.periods).values() if whole else ()
        if any(0 < kg < 1e-6 for series in drops for kg in series):
            continue
        if whole and all(solution.proven_optimal for solution in (whole, *pieces)):
            together = price(scenario, joined(parts, [piece.plan for piece in pieces]))
            assert broken_rules(scenario, together) == [], seed
            assert together.total_cost == pytest.approx(whole.total_cost, rel=1e-5), seed
            proven += 1
    assert proven >= 15


def two_products(eggs=(), milk=(), row=(), **changes):
    """Eggs on days 1, 2 and 4, and milk on days 1 and 4, from one farm to one shop."""
    fresh = {"supplier": "Farm", "holding_cost": 1, "shelf_periods": 1, "kg_per_pallet": 50}
    products = [{"name": "Eggs", **fresh, **dict(eggs)}, {"name": "Milk", **fresh, **dict(milk)}]
    demand = [
        {"retailer": "Shop", "product": "Eggs", "mean_kg": [10, 20, 0, 30], **dict(row)},
        {"retailer": "Shop", "product": "Milk", "mean_kg": [5, 0, 0, 80]},
    ]
    return line(periods=4, products=products, demand=demand, **changes)


VAN = {"name": "Van", "capacity_kg": 100, "cost_per_km": 1, "has": ["fridge"]}
DAILY, APART, WHOLE = (
    [(0, 1, 1), (1, 1, 1), (3, 1, 1)],
    [(0, 1, 2), (1, 1, 1), (3, 1, 2)],
    [(0, 4, 2)],
)
TWO_DAYS = {"shelf_periods": 2}


@pytest.mark.parametrize(
    ("changes", "parts"),
    [
        ({}, DAILY),
        ({"milk": {"holding_cost": 9, "kg_per_pallet": 10}}, DAILY),
        ({"eggs": {"supply_kg": 15, "stock_kg": 5}}, DAILY),
        ({"row": {"storage_kg": 30}}, DAILY),
        ({"milk": {"needs": ["fridge"]}, "vehicles": [VAN]}, APART),
        ({"milk": {"kg_per_pallet": 10}, "vehicles": [VAN | {"capacity_pallets": 9}]}, APART),
        ({"milk": {"kg_per_pallet": 10}, "tariffs": [{"name": "Post", "per_pallet": 9}]}, APART),
        ({"milk": {"hard_hours": 5}}, APART),
        ({"eggs": TWO_DAYS, "milk": TWO_DAYS}, [(0, 2, 2), (2, 2, 1)]),
        ({"eggs": TWO_DAYS, "milk": TWO_DAYS | {"holding_cost": 2}}, [(0, 2, 2), (2, 2, 2)]),
        ({"eggs": {"shelf_periods": 3}}, WHOLE),
        ({"eggs": {"shelf_periods": None}}, WHOLE),
        ({"eggs": {"shelf_periods": None}, "milk": {"shelf_periods": None}}, [(0, 4, 1)]),
        ({"eggs": TWO_DAYS | {"supply_kg": 15, "stock_kg": 5}}, WHOLE),
        ({"eggs": TWO_DAYS, "row": {"storage_kg": 29}}, WHOLE),
    ],
)
def test_what_splits_and_what_merges(changes, parts):
    assert shape(two_products(**changes)) == parts


def test_a_plan_in_parts_is_in_the_users_names():
    solution = solve(two_products(), LIGHT)
    assert solution.total_cost == pytest.approx(4 * 60)  # day 4 takes two vans
    delivered = solution.plan.deliveries(4)
    assert delivered["Shop", "Eggs"] == pytest.approx([10, 20, 0, 30])
    assert delivered["Shop", "Milk"] == pytest.approx([5, 0, 0, 80])
    assert solution.convergence[-1].cost == pytest.approx(240)


def test_no_plan_for_a_part_is_explained_in_the_users_names():
    scenario = two_products(vehicles=[VAN | {"count": 1}])
    with pytest.raises(NoFeasiblePlan, match=r"[Pp]eriod 4"):
        solve(scenario, LIGHT)


def test_a_start_is_kept_part_by_part():
    scenario = generate(3, 20, seed=2, history=1)
    good = solve(scenario, Search(effort="quick"))
    assert solve(scenario, Search(seed=1, share=1e-4), [good.plan]).total_cost <= good.total_cost


def test_a_search_stops_when_its_trials_agree():
    trials = solve(line(), Search()).trials
    assert [trial.cost for trial in trials] == pytest.approx([60] * 3)
    assert len({trial.seed for trial in trials}) == 3


def test_a_short_search_or_one_from_a_start_is_no_trial():
    scenario = generate(2, 5, 4)
    short = solve(scenario, Search(share=0.03))
    assert short.trials == ()
    assert len(solve(scenario, Search(share=0.4)).trials) == 1
    assert solve(scenario, Search(share=0.4), [short.plan]).trials == ()


@pytest.mark.parametrize("seed", range(4))
def test_one_van_takes_over_many_shipments(seed):
    # 24 shops stand together. Shipments cost 24 × 10, and the van 2 × 100 for them all.
    shops = [{"name": f"Shop {n}", "x": 110, "y": 0} for n in range(24)]
    scenario = line(
        retailers=shops,
        demand=[{"retailer": shop["name"], "product": "Eggs", "mean_kg": 4} for shop in shops],
        vehicles=[VAN | {"owner": "Farm", "count": 1}],
        tariffs=[{"name": "Post", "per_drop": 10}],
    )
    assert solve(scenario, Search(seed=seed, share=0.01)).total_cost == pytest.approx(200)
