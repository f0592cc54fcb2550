import math
from contextlib import suppress
from itertools import permutations

import pytest
from random_scenarios import random_scenario

from cohaul.scenarios import InputError
from cohaul.solver import NoFeasiblePlan, Search, price, solve
from cohaul.solver.exact import find_plans, proving, route_model, tours
from cohaul.solver.exact.budget import ProofBudget
from cohaul.solver.exact.network import Network
from cohaul.solver.exact.tours import tours_along
from cohaul.solver.search import no_progress
from support import best_known, best_plan, case, line

EXACT = Search(method="exact")
BRIEF = Search(method="exact", effort="quick", share=0.2)
EGGS = {"name": "Eggs", "supplier": "Farm", "holding_cost": 1}
SHOP = {"retailer": "Shop", "product": "Eggs", "mean_kg": 50}
VAN = {"name": "Van", "capacity_kg": 100, "cost_per_km": 1}


def optimum(scenario):
    solution = solve(scenario, EXACT)
    assert solution.proven_optimal
    assert solution.lower_bound == solution.total_cost
    return solution


def roads(sites, short):
    """Every leg is 100 km, but for the short ones of 1 km."""
    legs = permutations(sites, 2)
    return [{"from": a, "to": b, "km": 1 if (a, b) in short else 100} for a, b in legs]


@pytest.mark.parametrize("name", ["tiny-1", "tiny-2", "tiny-3", "free-rider"])
def test_the_known_optima_are_proven_in_silence(name, capfd):
    assert optimum(case(name)).total_cost == pytest.approx(best_known(name)["total_cost"], abs=1e-3)
    assert capfd.readouterr().out == ""


@pytest.mark.parametrize(
    ("changes", "cost"),
    [
        ({"demand": [SHOP | {"mean_kg": 250}]}, 3 * 60),  # one route, driven three times
        ({"demand": [SHOP | {"mean_kg": 100.00005}]}, 2 * 60),  # within HiGHS's usual tolerance
        ({"periods": 2}, 60 + 50),
        ({"periods": 2, "demand": [SHOP | {"storage_kg": 99}]}, 2 * 60),
        ({"periods": 2, "products": [EGGS | {"supply_kg": [70, 30]}]}, 2 * 60 + 20),
        # Holding is dearer at home, so the van leaves full; a second would cost 60 to save 40.
        ({"products": [EGGS | {"supply_kg": 0, "stock_kg": 120, "stock_holding_cost": 3}]}, 170),
    ],
)
def test_optima_worked_by_hand(changes, cost):
    assert optimum(line(**changes)).total_cost == pytest.approx(cost)


def test_a_truck_reloads_between_drops():
    scenario = line(
        suppliers=[{"name": "Farm", "x": 10, "y": 0}, {"name": "Mill", "x": 40, "y": 0}],
        retailers=[{"name": "Shop", "x": 30, "y": 0}, {"name": "Cafe", "x": 50, "y": 0}],
        products=[EGGS, EGGS | {"name": "Flour", "supplier": "Mill"}],
        demand=[SHOP | {"mean_kg": 100}, {"retailer": "Cafe", "product": "Flour", "mean_kg": 100}],
    )
    (route,) = optimum(scenario).plan.routes
    assert [stop.site for stop in route.stops] == ["Farm", "Shop", "Mill", "Cafe"]


@pytest.mark.parametrize(("kiosk_trades", "cost"), [(True, 4), (False, 102)])
def test_a_short_cut_needs_something_to_drop(kiosk_trades, cost):
    sites = ["Depot", "Farm", "Kiosk", "Shop"]
    scenario = line(
        retailers=[{"name": "Shop", "x": 0, "y": 0}, {"name": "Kiosk", "x": 0, "y": 0}],
        distances=roads(sites, set(zip(sites, [*sites[1:], "Depot"], strict=True))),
        demand=[SHOP] + [SHOP | {"retailer": "Kiosk", "mean_kg": 0}] * kiosk_trades,
    )
    assert optimum(scenario).total_cost == pytest.approx(cost)


@pytest.mark.parametrize("paths", [tours.MOST_PATHS, 0], ids=["routes", "arcs"])
@pytest.mark.parametrize(
    "changes",
    [
        {"vehicles": [VAN | {"count": 0}]},
        {"vehicles": [VAN | {"count": 1, "capacity_kg": 49}]},
        {"vehicles": [VAN | {"capacity_kg": 49}], "split_deliveries": False},
        {"vehicles": [VAN | {"max_hours": 5.9}]},
        {"products": [EGGS | {"hard_hours": 2.9}]},
        {"products": [EGGS | {"supply_kg": 49}]},
        {"demand": [SHOP | {"storage_kg": 49}]},
    ],
)
def test_infeasibility_is_proven(changes, paths, monkeypatch):
    monkeypatch.setattr(tours, "MOST_PATHS", paths)
    with pytest.raises(NoFeasiblePlan, match="proves that none exists"):
        find_plans(line(**changes), EXACT, [], no_progress)


def every_tour(network, budget):
    sites = [*network.suppliers, *network.retailers]
    paths = (path for size in range(len(sites)) for path in permutations(sites, size + 1))
    return [tour for path in paths for tour in tours_along(network, path, network.trucks)]


def outcome(scenario, search):
    """The cost of the plan, if any, and the bound."""
    try:
        found = find_plans(scenario, search, [], no_progress)
    except NoFeasiblePlan:
        return math.inf, math.inf
    costs = [price(scenario, plan).total_cost for plan in found.plans]
    return min(costs, default=math.inf), found.lower_bound


@pytest.mark.parametrize("seed", range(2, 46, 3))
def test_no_short_cut_in_the_models_loses_the_optimum(seed, monkeypatch):
    scenario = random_scenario(seed, tiny=True)
    cost, bound = outcome(scenario, EXACT)
    assert bound == cost
    with monkeypatch.context() as plain:
        plain.setattr(proving, "all_tours", every_tour)
        plain.setattr(route_model.RouteModel, "_tighten", lambda *_: None)
        assert outcome(scenario, EXACT) == pytest.approx((cost, cost), abs=1e-5)
    monkeypatch.setattr(tours, "MOST_PATHS", 0)
    restricted_cost, arc_bound = outcome(scenario, BRIEF)
    assert arc_bound - 1e-5 <= cost <= restricted_cost + 1e-5
    with suppress(NoFeasiblePlan):
        assert cost <= solve(scenario, Search(method="pso", effort="quick")).total_cost + 1e-5


def test_dominance_drops_the_longer_order_unless_it_is_kinder_to_the_goods():
    def orders(**product):
        scenario = line(
            retailers=[{"name": "A", "x": 30, "y": 0}, {"name": "B", "x": 5, "y": 0}],
            distances=roads(["Depot", "Farm", "A", "B"], {("A", "B"), ("B", "Depot")}),
            products=[EGGS | product],
            demand=[SHOP | {"retailer": "A"}, SHOP | {"retailer": "B"}],
        )
        network = Network(scenario)
        listed = tours.all_tours(network, ProofBudget(EXACT, no_progress))
        return {"".join(network.names[s] for s in t.sites[1:]) for t in listed}

    assert orders() == {"A", "B", "AB"}
    # B first drives 198 km more, and brings B's 50 kg 0.1 h sooner, which pays from 39.6.
    assert orders(soft_hours=0, late_cost=39) == {"A", "B", "AB"}
    assert orders(soft_hours=0, late_cost=40) == {"A", "B", "AB", "BA"}


@pytest.mark.parametrize(("name", "strength"), [("week-11", 0.6), ("five-suppliers", 0.5)])
def test_a_large_case_gets_a_plan_and_a_bound_but_no_proof(name, strength):
    solution, known = solve(case(name), BRIEF), best_known(name)["total_cost"]
    assert not solution.proven_optimal
    assert strength * known < solution.lower_bound < known
    assert solution.convergence[-1].cost == solution.total_cost


def test_an_effort_gives_the_same_plan_every_time_and_builds_on_a_start():
    scenario = case("week-8")
    assert solve(scenario, BRIEF).plan == solve(scenario, BRIEF).plan
    found = find_plans(scenario, BRIEF, [best_plan("week-8")], no_progress)
    assert found.convergence[0].cost == pytest.approx(best_known("week-8")["total_cost"])


def test_with_no_time_to_speak_of_there_is_still_a_plan_and_a_bound():
    solution = solve(case("week-5"), Search(method="exact", seconds=0.001))
    assert 0 < solution.lower_bound < best_known("week-5")["total_cost"]
    assert not solution.proven_optimal


def test_progress_can_stop_highs_and_the_next_search_works():
    def stop_soon(fraction):
        if fraction > 0.005:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        solve(case("week-5"), Search(method="exact", seconds=100), progress=stop_soon)
    assert optimum(line()).total_cost == pytest.approx(60)


def test_a_huge_case_is_refused():
    retailers = [{"name": f"R{n}", "x": n, "y": 1} for n in range(200)]
    demand = [SHOP | {"retailer": retailer["name"]} for retailer in retailers]
    with pytest.raises(InputError, match=r"too large for the exact method.*hybrid"):
        solve(line(periods=6, retailers=retailers, demand=demand), EXACT)
