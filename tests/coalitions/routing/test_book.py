import math
from itertools import combinations

import pytest

from cohaul.coalitions.game import subsets
from cohaul.coalitions.routing.costs import RoutedCosts
from cohaul.coalitions.routing.planner import Planner
from cohaul.scenarios.editing import scaled_demand
from cohaul.solver import Search
from support import LIGHT, case, one_road


def test_even_with_hardly_any_search_no_coalition_costs_more_than_its_parts():
    scenario = case("five-suppliers")
    coalitions = subsets(scenario.supplier_names, range(1, 6))
    book = RoutedCosts(scenario, Search(share=1e-4), Planner())
    book.warm_start(coalitions)
    for whole in coalitions:
        for part in (p for size in range(1, len(whole)) for p in combinations(whole, size)):
            rest = tuple(name for name in whole if name not in part)
            assert book.cost(whole) <= book.cost(part) + book.cost(rest) + 1e-6


def test_with_one_truck_a_coalition_can_have_no_plan():
    van = {"name": "Van", "capacity_kg": 1000, "cost_per_km": 1, "count": 1}
    book = RoutedCosts(one_road({"A": 600, "B": 600, "C": 100}, vehicles=[van]), LIGHT, Planner())
    book.warm_start([("A", "B"), ("A", "C")])
    assert (book.cost(("A", "B")), book.cost(("A", "C"))) == (math.inf, pytest.approx(100))


def test_only_the_coalitions_of_a_changed_supplier_are_solved_again():
    scenario, planner = one_road({"A": 100, "B": 200, "C": 300}), Planner()
    coalitions = subsets(scenario.supplier_names, range(1, 4))
    book = RoutedCosts(scenario, LIGHT, planner)
    book.warm_start(coalitions)
    assert planner.searches == 7  # such small plans need no second pass
    book.turn_to(scaled_demand(scenario, {"C": 3}))
    book.warm_start(coalitions)
    assert planner.searches == 7 + 4
    assert book.cost(("A", "B", "C")) == pytest.approx(200)
