import sqlite3
from contextlib import closing

import pytest

import cohaul
from cohaul.coalitions.game import subsets
from cohaul.coalitions.routing.costs import RoutedCosts
from cohaul.coalitions.routing.error_estimate import Evidence
from cohaul.coalitions.routing.plan_store import Archive
from cohaul.coalitions.routing.planner import Job, Planner
from cohaul.scenarios import generate
from cohaul.solver import Search, Solution, solve
from cohaul.solver.search import Trial
from support import QUICKLY, one_road

QUICK = Search(effort="quick")


def days(kg_by_day, **changes):
    """Fresh goods for the shop at km 50, where a trip costs 100."""
    products = [
        {"name": name.lower(), "supplier": name, "holding_cost": 1, "shelf_periods": 1}
        for name in kg_by_day
    ]
    demand = [
        {"retailer": "Near", "product": name.lower(), "mean_kg": kg}
        for name, kg in kg_by_day.items()
    ]
    return one_road(kg_by_day, periods=2, products=products, demand=demand, **changes)


def test_a_part_that_recurs_is_searched_once():
    book = RoutedCosts(
        days({"A": [10, 20], "B": [30, 0], "C": [0, 40]}), QUICK, planner := Planner()
    )
    book.warm_start(subsets(("A", "B", "C"), (1, 2, 3)))
    # Day 1 has A, B or both. Day 2 has A, C or both.
    assert planner.searches == 6
    assert [book.cost(tuple(c)) for c in ("B", "BC", "ABC")] == pytest.approx([100, 200, 200])


def test_the_books_quote_is_the_plan_of_solve():
    scenario = generate(3, 20, seed=4, shared=0.9, history=1)
    book = RoutedCosts(scenario.of(scenario.supplier_names), QUICK, Planner())
    book.solve([scenario.supplier_names])
    assert book.solution(scenario.supplier_names).plan == solve(scenario, QUICK).plan


def test_no_plan_for_a_part_is_explained_in_the_users_names():
    van = {"name": "Van", "capacity_kg": 1000, "cost_per_km": 1, "count": 1}
    book = RoutedCosts(days({"A": [10, 600], "B": [10, 600]}, vehicles=[van]), QUICK, Planner())
    book.solve([("A", "B")])
    assert "period 2" in book.priced(("A", "B")).no_plan.lower()


def test_a_book_that_holds_the_whole_search_still_serves_it(tmp_path):
    """Earlier releases searched such a case whole, and stored it so."""
    scenario = days({"A": [10, 20]})
    with closing(Archive(tmp_path / "book.sqlite")) as archive:
        Planner(archive=archive).run([Job(scenario.of("A"), QUICK, "alone")], "")
        book = RoutedCosts(scenario, QUICK, planner := Planner(archive=archive))
        book.plan_alone("A")
    assert (planner.searches, book.cost(("A",))) == (0, pytest.approx(200))


def test_a_run_in_parts_resumes_to_the_same_figures(tmp_path):
    scenario = generate(3, 14, seed=1, shared=0.9, history=1)
    first = cohaul.stability(scenario, out=tmp_path, **QUICKLY).to_data()
    with closing(sqlite3.connect(tmp_path / "book.sqlite")) as book:
        book.executescript("DELETE FROM searches WHERE rowid % 2")
    again = cohaul.stability(scenario, out=tmp_path, **QUICKLY).to_data()
    assert all(again[key] == first[key] for key in ("coalitions", "spreads", "recommended"))


@pytest.mark.parametrize(
    ("trials", "settled"),
    [
        ([(1, 1.0), (2, 1.0), (3, 1.0)], True),
        ([(1, 1.0), (2, 1.0), (2, 1.0)], False),  # two are from one seed
        ([(1, 1.0), (2, 1.0), (3, 1.01)], False),
        ([(1, 1.01), (2, 1.01), (3, 1.01)], False),  # they agree, and a cheaper plan is known
    ],
)
def test_only_independent_trials_at_the_best_cost_end_the_doubt(trials, settled):
    scenario, light = generate(2, 2, 4, shared=1), Search(share=0.01)  # 16 rows × periods
    found, evidence = solve(scenario, light), Evidence(scenario)
    reached = tuple(Trial(seed, factor * found.total_cost) for seed, factor in trials)
    evidence.record(Job(scenario, light), Solution(found.plan, found.pricing, trials=reached))
    assert (evidence.spread == 0) == settled
