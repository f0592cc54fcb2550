"""Windows and in-between trucks, against the plain pricer and figures worked by hand."""

import numpy as np
import pytest
from random_scenarios import random_scenario

from cohaul.solver import NoFeasiblePlan, Search, broken_rules, price, solve
from cohaul.solver.hybrid.budget import Budget
from cohaul.solver.hybrid.fleets import discounted, in_between
from cohaul.solver.hybrid.genome import genome_of_plan, plan_of_genome
from cohaul.solver.hybrid.kernels.problem import compile_problem
from cohaul.solver.hybrid.local_search import LocalSearch, Scale
from cohaul.solver.hybrid.windows import cut, joined, random_windows
from cohaul.solver.stock import busy_suppliers, holding_costs
from support import line


def test_windows_annealed_apart_join_into_a_feasible_plan_that_costs_their_sum():
    tried = 0
    for seed in range(40):
        scenario = random_scenario(seed)
        scenario = scenario.of(busy_suppliers(scenario))
        if scenario.periods < 2 or not scenario.demand:
            continue
        try:
            genome = genome_of_plan(scenario, solve(scenario, Search(share=0.01)).plan)
        except NoFeasiblePlan:
            continue
        problem = compile_problem(scenario, sum(holding_costs(scenario, {}).values()))
        middle = 1 + seed % (scenario.periods - 1)
        windows, parts = [range(middle), range(middle, scenario.periods)], []
        for window in windows:
            part, genes = cut(problem, genome, window)
            scale = Scale.of(problem)._replace(stop_cost=100.0)
            search = LocalSearch(part, scale, seed, Budget(2e5, None))
            assert search.start_from(genes)
            search.anneal(0.5, 0.01)
            parts.append(search.best())
        pricing = price(
            scenario, plan_of_genome(scenario, joined(windows, [p.genome for p in parts]))
        )
        assert broken_rules(scenario, pricing) == [], seed
        assert sum(part.cost for part in parts) == pytest.approx(pricing.total_cost), seed
        tried += 1
    assert tried >= 15


@pytest.mark.parametrize("periods", [1, 5, 6, 7, 8, 14, 60])
def test_windows_cover_each_period_once_and_no_end_stays(periods):
    rng = np.random.default_rng(0)
    draws = [random_windows(periods, max(1, periods // 3), rng) for _ in range(30)]
    for windows in draws:
        assert all(windows)
        assert [t for window in windows for t in window] == list(range(periods))
    assert set.intersection(*({window.start for window in windows} for windows in draws)) == {0}


def test_an_in_between_truck_is_the_larger_type_at_a_discount():
    van = {"name": "Van", "capacity_kg": 100, "cost_per_km": 1}
    lorry = {"name": "Lorry", "capacity_kg": 225, "cost_per_km": 2, "max_hours": 9}
    trucks = in_between(compile_problem(line(vehicles=[van, lorry]), 0))
    # 150 kg is two fifths of the way from the van to the lorry, which is listed first.
    (between,) = trucks[2:][["capacity", "per_km", "max_hours", "hired_as"]].tolist()
    assert between == pytest.approx((150, 1.4, 9, 0))
    assert discounted(trucks, 0.5)["per_km"] == pytest.approx([2, 1, 1.7])
