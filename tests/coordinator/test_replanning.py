import math
from dataclasses import replace
from random import Random

import pytest
from random_operations import random_operations
from random_scenarios import random_scenario

from cohaul.coalitions.billing import plan_shares
from cohaul.coalitions.routing.costs import RoutedCosts
from cohaul.coalitions.routing.planner import Planner
from cohaul.coalitions.rules import RULES
from cohaul.coordinator.replanning import plan_for_all
from cohaul.coordinator.replanning.problem import Terms, TourNetwork
from cohaul.coordinator.replanning.quantities import QuantityLP
from cohaul.games import NotApplicable
from cohaul.scenarios import scenario_from_data, scenario_to_data
from cohaul.solver import Search, broken_rules, price
from cohaul.solver.plan import merged
from cohaul.solver.solve import checked
from support import case, one_road

TOY = Search(effort="quick", share=0.03)
# Together 300, of which B would pay 7/9. Alone A pays 300 and B pays 100.
NEAR_AND_FAR = one_road({"A": 200, "B": 700}, far="A")


def quoted(scenario, search=TOY):
    book = RoutedCosts(scenario, search, Planner())
    book.solve([scenario.supplier_names])
    return book


def for_all(book, rule="weight", **limits):
    names = book.scenario.supplier_names
    return plan_for_all(
        book, names, RULES[rule].split, {n: book.cost((n,)) for n in names} | limits
    )


def shares(book, solution, rule="weight"):
    return plan_shares(RULES[rule].split, book.scenario, solution.pricing)


def calls(solution):
    return [(r.period, r.vehicle, [stop.site for stop in r.stops]) for r in solution.plan.routes]


@pytest.mark.parametrize("seed", range(2))
def test_the_free_rider_is_kept_in_as_cheaply_as_in_a_known_plan(seed):
    book = quoted(case("free-rider"), Search(seed=seed, effort="quick"))
    found = for_all(book)
    assert book.cost(book.scenario.supplier_names) < found.total_cost <= 2751.49
    assert all(share <= book.cost((name,)) for name, share in shares(book, found).items())


def test_the_cheapest_plan_stands_where_nobody_loses():
    book = quoted(one_road({"A": 200, "B": 700}))
    assert for_all(book) is book.solution(("A", "B"))


def test_each_drives_alone_where_no_sharing_suits_both():
    book = quoted(NEAR_AND_FAR)
    assert shares(book, for_all(book)) == pytest.approx({"A": 300, "B": 100})


def test_two_still_share_when_the_third_must_drive_apart():
    book = quoted(one_road({"A": 100, "B": 400, "C": 400}, far="A"))
    found = for_all(book, B=60, C=60)
    assert shares(book, found) == pytest.approx({"A": 300, "B": 50, "C": 50})


def test_a_load_is_divided_so_that_a_share_just_meets_its_limit():
    # Two vans at 100 each. A rides with 200 to 900 kg of B's, and pays from 33 down to 10.
    book = quoted(one_road({"A": 100, "B": 1200}))
    for limits in ({"A": 11, "B": 189.5}, {"A": 25.5, "B": 175}):
        found = for_all(book, **limits)
        assert found.total_cost == pytest.approx(200)
        assert all(share <= limits[name] for name, share in shares(book, found).items())


def test_under_the_equal_split_more_trips_spare_a_member_its_holding():
    # One trip costs each 50, and A 70 and B 10 in holding. Two trips cost each 100.
    book = quoted(one_road({"A": 70, "B": 10}, periods=2))
    assert book.cost(("A", "B")) == pytest.approx(180)
    found = for_all(book, "equal", A=105)
    assert shares(book, found, "equal") == pytest.approx({"A": 100, "B": 100})


@pytest.mark.parametrize(
    ("rule", "limits"), [("equal", {}), ("weight", {"B": 10}), ("weight", {"A": 1, "B": 1})]
)
def test_there_is_no_plan_for_limits_that_none_can_meet(rule, limits):
    assert for_all(quoted(NEAR_AND_FAR), rule, **limits) is None


def test_there_is_no_plan_where_driving_apart_needs_a_second_truck():
    van = {"name": "Van", "capacity_kg": 1000, "cost_per_km": 1, "count": 1}
    assert for_all(quoted(one_road({"A": 200, "B": 700}, far="A", vehicles=[van]))) is None


def test_members_with_nothing_to_ship_pay_nothing():
    book = quoted(one_road({"A": 200, "B": 700, "C": 0}, far="A"))
    assert shares(book, for_all(book)) == pytest.approx({"A": 300, "B": 100, "C": 0})
    assert for_all(book, C=-1) is None
    assert for_all(quoted(one_road({"A": 0, "B": 0})), A=-1, B=5) is None


def test_the_book_is_left_as_it_is_and_its_other_plans_change_nothing():
    plain, surveyed = quoted(case("free-rider")), quoted(case("free-rider"))
    surveyed.warm_start([("S1", "S2"), ("S2", "S3")])
    before = {c: (entry.best, entry.spread) for c, entry in plain._entries.items()}
    assert for_all(plain).plan == for_all(surveyed).plan
    assert {c: (entry.best, entry.spread) for c, entry in plain._entries.items()} == before
    searches = plain.planner.searches
    for_all(plain)
    assert plain.planner.searches == searches


def test_a_clock_limit_is_turned_into_a_count():
    book = quoted(case("free-rider"))
    book.search = replace(TOY, seconds=0.005)
    assert for_all(book).plan == for_all(book).plan


def test_the_watcher_can_stop_the_annealing():
    def stop(task, fraction):
        if "everyone" in task and fraction > 0.5:
            raise KeyboardInterrupt

    book = quoted(NEAR_AND_FAR)
    book.planner.watcher = stop
    with pytest.raises(KeyboardInterrupt):
        for_all(book)


@pytest.mark.parametrize("seed", range(2))
def test_the_last_bits_of_the_figures_change_nothing(seed):
    data, draws = scenario_to_data(case("free-rider")), Random(seed)
    for site in (*data["suppliers"], *data["retailers"]):
        site["x"] *= 1 + 1e-12 * draws.uniform(-1, 1)
    plain, nudged = (for_all(quoted(s)) for s in (case("free-rider"), scenario_from_data(data)))
    assert calls(nudged) == calls(plain)
    assert nudged.total_cost == pytest.approx(plain.total_cost, rel=1e-9)


@pytest.mark.parametrize("seed", range(0, 40, 4))
@pytest.mark.parametrize("make", [random_scenario, random_operations])
def test_any_plan_found_is_feasible_within_the_limits_and_no_dearer_than_going_alone(make, seed):
    scenario, rule = make(seed), ("weight", "volume", "equal")[seed % 3]
    book, names = quoted(scenario, replace(TOY, share=0.005)), scenario.supplier_names
    if math.isinf(book.cost(names)):
        assert for_all(book) is None
        return
    try:
        cheapest = shares(book, book.solution(names), rule)
    except NotApplicable:
        rule, cheapest = "weight", shares(book, book.solution(names))

    lp = QuantityLP(
        network := TourNetwork(scenario),
        Terms(scenario, RULES[rule].split, dict.fromkeys(names, 0.0)),
    )
    assert lp.shares(network.runs(book.solution(names).plan)) == pytest.approx(cheapest)

    tight = {n: share * (1.5 if n != names[0] else 0.97) for n, share in cheapest.items()}
    alone = {name: book.cost((name,)) for name in names}
    for limits in (tight, alone):
        if found := plan_for_all(book, names, RULES[rule].split, limits):
            assert found.pricing == price(scenario, found.plan)
            assert not broken_rules(scenario, found.pricing)
            assert all(s <= limits[n] * (1 + 1e-10) for n, s in shares(book, found, rule).items())
    if rule != "equal" and math.isfinite(sum(alone.values())):
        apart = checked(scenario, merged(book.solution((name,)).plan for name in names))
        assert not apart or found.total_cost <= apart.total_cost * (1 + 1e-9)
