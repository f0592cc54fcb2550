"""One search, from a scenario to plans."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from cohaul.scenarios import Scenario, generate
from cohaul.solver.effort import search_work
from cohaul.solver.hybrid.budget import Budget
from cohaul.solver.hybrid.cooling import Annealer
from cohaul.solver.hybrid.evolution import evolve
from cohaul.solver.hybrid.genome import genome_of_plan, plan_of_genome
from cohaul.solver.hybrid.kernels.problem import compile_problem
from cohaul.solver.plan import Plan
from cohaul.solver.search import Found, Progress, Search, no_progress
from cohaul.solver.stock import holding_costs, working_suppliers

KEPT_PLANS = 4


def find_plans(
    scenario: Scenario, search: Search, starts: Sequence[Plan], progress: Progress
) -> Found:
    prepare()
    return _search(scenario, search, starts, progress)


@cache
def prepare() -> None:
    _search(generate(1, 2, 2), Search(share=1e-3), [], no_progress)


def _search(
    scenario: Scenario, search: Search, starts: Sequence[Plan], progress: Progress
) -> Found:
    working = scenario.of(working_suppliers(scenario))
    if search.seconds is None:
        budget = Budget(search_work(working, search), None, progress, search.workers)
    else:
        budget = Budget.by_the_clock(search.seconds, progress, search.workers)
    # What idle suppliers pay to hold their stock is part of the cost, though of no decision.
    problem = compile_problem(working, base_cost=sum(holding_costs(scenario, {}).values(), 0.0))
    genomes = [genome_of_plan(working, plan) for plan in starts]
    rng = np.random.default_rng(search.seed)
    population = evolve(Annealer(problem, budget, rng), genomes, rng)
    plans = tuple(plan_of_genome(working, one.genome) for one in population[:KEPT_PLANS])
    return Found(plans, budget.elapsed, tuple(budget.convergence))
