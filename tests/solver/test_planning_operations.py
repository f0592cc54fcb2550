"""Every method on scenarios with opening hours, space, equipment, own trucks and tariffs."""

import pytest
from random_operations import random_operations

from cohaul.scenarios import InputError, generate, load_scenario
from cohaul.scenarios.editing import edited
from cohaul.solver import NoFeasiblePlan, Search, broken_rules, price, solve
from cohaul.solver.exact import tours
from cohaul.solver.hybrid import find_plans
from cohaul.solver.hybrid.quantities import refilled
from cohaul.solver.infeasibility import check_infeasibility
from cohaul.solver.search import no_progress
from support import LIGHT, best_known, case, line, one_road

YARDS, EXACT = load_scenario("yards"), Search(method="exact")
VAN = {"name": "Van", "capacity_kg": 100, "cost_per_km": 1}
EGGS = {"name": "Eggs", "supplier": "Farm", "holding_cost": 1}
SHOP = {"name": "Shop", "x": 30, "y": 0}
POST = {"name": "Post", "per_drop": 5, "per_kg": 1}


def is_proven_infeasible(scenario):
    try:
        check_infeasibility(scenario)
    except NoFeasiblePlan:
        return True
    return False


def feasible(seeds, **size):
    scenarios = (random_operations(seed, **size) for seed in seeds)
    return [pytest.param(s, id=s.name) for s in scenarios if not is_proven_infeasible(s)]


@pytest.mark.parametrize("scenario", feasible(range(60)))
def test_plans_are_feasible_and_cost_what_the_compiled_code_says(scenario):
    found = find_plans(scenario, LIGHT, [], no_progress)
    pricing = price(scenario, found.plans[0])
    assert broken_rules(scenario, pricing) == []
    assert found.convergence[-1].cost == pytest.approx(pricing.total_cost, rel=1e-9)
    if not scenario.distances:  # a call that falls idle might be a short cut
        reset = price(scenario, refilled(scenario, found.plans[0]))
        assert broken_rules(scenario, reset) == []
        assert reset.total_cost <= pricing.total_cost * (1 + 1e-9)


def test_no_infeasibility_is_claimed_where_the_exact_method_finds_a_plan():
    from cohaul.solver.exact import find_plans as find_exactly

    scenarios = (random_operations(seed, tiny=True) for seed in range(60))
    hopeless = list(filter(is_proven_infeasible, scenarios))
    assert len(hopeless) >= 5
    for scenario in hopeless:
        with pytest.raises(NoFeasiblePlan):
            find_exactly(scenario, EXACT, [], no_progress)


@pytest.mark.parametrize("scenario", feasible(range(24, 70), tiny=True))
def test_the_hybrid_reaches_the_optimum_and_never_beats_the_proof(scenario):
    """Where roads have short cuts, the hybrid does not look for them."""
    proof, cost = solve(scenario, EXACT), solve(scenario, Search(share=0.3)).total_cost
    assert proof.proven_optimal
    assert cost >= proof.total_cost * (1 - 1e-7)
    assert scenario.distances or cost == pytest.approx(proof.total_cost, rel=1e-6)


@pytest.mark.parametrize("scenario", feasible(range(14), tiny=True))
def test_the_bound_holds_where_tours_are_too_many_to_list(scenario, monkeypatch):
    optimum = solve(scenario, EXACT).total_cost
    monkeypatch.setattr(tours, "MOST_PATHS", 0)
    start = solve(scenario, LIGHT).plan
    bound = solve(scenario, Search(method="exact", effort="quick", share=0.2), [start]).lower_bound
    assert bound <= optimum * (1 + 1e-7)


@pytest.mark.parametrize("name", ["day-1", "day-2", "day-3"])
def test_the_days_best_unsplit_plans_are_matched_and_both_methods_agree(name):
    proof, found = solve(case(name), EXACT), solve(case(name), Search(effort="quick"))
    assert proof.proven_optimal
    assert found.total_cost == pytest.approx(proof.total_cost, rel=1e-6)
    assert found.total_cost <= best_known(name)["total_cost"] + 1e-4


@pytest.mark.parametrize("search", [LIGHT, EXACT], ids=["hybrid", "exact"])
@pytest.mark.parametrize(
    ("changes", "cost"),
    [
        # 50 kg are 2.5 pallets, so it takes three trips of 60.
        (
            {
                "vehicles": [VAN | {"capacity_pallets": 1}],
                "products": [EGGS | {"kg_per_pallet": 20}],
            },
            180,
        ),
        ({"vehicles": [VAN | {"owner": "Farm"}], "depot": None}, 40),
        ({"vehicles": [], "depot": None, "tariffs": [POST]}, 55),
        # A full van for 60, and 5 + 10 for the rest.
        (
            {
                "vehicles": [VAN | {"capacity_kg": 400}],
                "tariffs": [POST],
                "demand": [{"retailer": "Shop", "product": "Eggs", "mean_kg": 410}],
            },
            75,
        ),
        # The first period's van takes 40 kg more, for 4 in holding, and 5 + 20 buys the rest.
        (
            {
                "periods": 2,
                "tariffs": [POST],
                "products": [EGGS | {"holding_cost": 0.1}],
                "demand": [{"retailer": "Shop", "product": "Eggs", "mean_kg": 60}],
            },
            60 + 4 + 25,
        ),
        # Sunday's 50 kg come on Saturday, and are held for a period.
        (
            {
                "periods": 2,
                "first_day": "Sat",
                "retailers": [SHOP | {"closed": ["Sun"]}],
                "products": [EGGS | {"holding_cost": 9}],
            },
            60 + 450,
        ),
        ({"periods": 2, "products": [EGGS | {"holding_cost": 0, "shelf_periods": 1}]}, 120),
        # It must load by 2 and drop from 9, so it is out from 1 to 12.
        (
            {
                "suppliers": [{"name": "Farm", "x": 10, "y": 0, "closes": 2}],
                "retailers": [SHOP | {"opens": 9}],
                "vehicles": [VAN | {"rent_per_hour": 2}],
            },
            60 + 22,
        ),
    ],
)
def test_optima_worked_by_hand(changes, cost, search):
    assert solve(line(**changes), search).total_cost == pytest.approx(cost)


def test_a_supplier_with_nothing_to_ship_still_lends_its_truck():
    """From km 20 the van drives 10 back, 20 out and 10 home."""
    suppliers = [{"name": "Farm", "x": 10, "y": 0}, {"name": "Barn", "x": 20, "y": 0}]
    scenario = line(suppliers=suppliers, vehicles=[VAN, VAN | {"name": "Own", "owner": "Barn"}])
    both = solve(scenario, LIGHT)
    assert both.total_cost == pytest.approx(40)
    assert solve(scenario.of(["Farm"]), LIGHT, [both.plan]).total_cost == pytest.approx(60)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"first_day": "Sun"}, r"North needs Flour in period 1 \(Sun\), but North is closed then"),
        ({"vehicles.Van.has": None}, "equipped to bring Milk to East: Milk needs fridge"),
        (
            {"vehicles.Van.count": 0},
            "East needs Milk.*every vehicle that has fridge the count is 0",
        ),
        ({"suppliers.Dairy.opens": 8}, "North closes at 09:00.*Milk.*before 10:13"),
        ({"vehicles.Van.shift_ends": 12}, "Milk to East, Van cannot be back before 12:48"),
        (
            {"suppliers.Dairy.closes": 5, "vehicles.Van.max_hours": 7},
            "7.8 h.*Dairy closes at 05:00, and East opens",
        ),
        (
            {"vehicles.Van.capacity_pallets": 0.8},
            r"1 pallets .*\(Milk at North\).*capacity_pallets",
        ),
    ],
)
def test_no_feasible_plan_names_the_limit(changes, words):
    with pytest.raises(NoFeasiblePlan, match=f"^No feasible plan: .*{words}"):
        solve(edited(YARDS, changes), LIGHT)


def test_a_shop_is_closed_on_the_only_day_that_its_goods_may_come():
    scenario = line(
        periods=3, retailers=[SHOP | {"closed": [2]}], products=[EGGS | {"shelf_periods": 1}]
    )
    with pytest.raises(
        NoFeasiblePlan, match=r"Eggs in period 2, but Shop is closed.*shelf_periods"
    ):
        solve(scenario, LIGHT)


def test_a_cheap_tariff_does_not_shut_another_suppliers_goods_out_of_a_shop():
    """Each shop takes one call, so one van serves both, in a round trip of 300."""
    rows = [
        {"retailer": r, "product": f"{s} goods", "mean_kg": 10}
        for r in ("Near", "Far")
        for s in "AB"
    ]
    changes = {
        "demand": rows,
        "split_deliveries": False,
        "tariffs": [{"name": "Post", "per_drop": 1}],
    }
    assert solve(one_road({"A": 0, "B": 0}, **changes), LIGHT).total_cost == pytest.approx(300)
    with pytest.raises(NoFeasiblePlan, match="Far needs A goods and B goods in period 1, and no"):
        solve(one_road({"A": 0, "B": 0}, **changes, vehicles=[]), LIGHT)


def test_a_short_supply_is_blamed_on_the_limit_that_there_is():
    scenario = line(periods=2, products=[EGGS | {"supply_kg": [100, 0], "shelf_periods": 1}])
    with pytest.raises(NoFeasiblePlan, match=r"or loosen shelf_periods\.$"):
        solve(scenario, LIGHT)


def test_a_supplier_loses_the_truck_when_its_owner_leaves():
    with pytest.raises(NoFeasiblePlan, match="Mill has no truck or tariff"):
        solve(edited(YARDS, {"tariffs.*.supplier": "Dairy"}).of(["Mill"]), LIGHT)


@pytest.mark.parametrize("method", ["adaptive-ga", "plain-ga", "pso"])
def test_the_papers_methods_refuse_by_name_what_they_cannot_honour(method):
    fields = "opens, closes, closed, capacity_pallets, owner, needs and tariffs"
    with pytest.raises(InputError, match=f"has {fields}, which {method} cannot honour"):
        solve(YARDS, Search(method=method))


def test_the_papers_methods_honour_shelf_life_and_a_sites_own_stop():
    """Two trips of 6 h and a half-hour call, where one would do for goods that keep."""
    scenario = line(
        periods=2,
        retailers=[SHOP | {"stop_minutes": 30}],
        vehicles=[VAN | {"rent_per_hour": 2}],
        products=[EGGS | {"holding_cost": 0, "shelf_periods": 1}],
    )
    found = solve(scenario, Search(method="adaptive-ga", effort="quick"))
    assert found.total_cost == pytest.approx(2 * (60 + 13))


@pytest.mark.parametrize("seed", range(4))
def test_generated_operations_are_feasible_together_and_alone(seed):
    scenario = generate(3, 5, 8, seed, remoteness=120, operations=True)
    for members in (scenario.supplier_names, ["S3"]):
        assert solve(scenario.of(members), Search(effort="quick", share=0.02)).plan.routes
