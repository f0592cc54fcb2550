"""One search, or at thorough effort several, from a scenario to plans."""

import threading
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from functools import cache

import numpy as np

from cohaul.scenarios import Scenario, generate
from cohaul.solver.effort import THOROUGH_SEARCHES, search_work
from cohaul.solver.hybrid.budget import Budget
from cohaul.solver.hybrid.evolution import evolve
from cohaul.solver.hybrid.genome import genome_of_plan, plan_of_genome
from cohaul.solver.hybrid.improving import Improver
from cohaul.solver.hybrid.kernels.problem import compile_problem
from cohaul.solver.plan import Plan
from cohaul.solver.search import Found, Improvement, Progress, Search, derived_seed, no_progress
from cohaul.solver.stock import busy_suppliers, holding_costs

KEPT_PLANS = 4


class _Stopped(Exception):
    """Ends a search in another thread."""


def find_plans(
    scenario: Scenario, search: Search, starts: Sequence[Plan], progress: Progress
) -> Found:
    prepare()
    return (_thorough if search.effort == "thorough" else _search)(
        scenario, search, starts, progress
    )


@cache
def prepare() -> None:
    _search(generate(1, 2, 2), Search(share=1e-3), [], no_progress)


def _search(
    scenario: Scenario, search: Search, starts: Sequence[Plan], progress: Progress
) -> Found:
    working = scenario.of(busy_suppliers(scenario))
    budget = Budget(search_work(working, search), search.seconds, progress)
    # What idle suppliers pay to hold their stock is part of the cost, though of no decision.
    problem = compile_problem(working, base_cost=sum(holding_costs(scenario, {}).values(), 0.0))
    genomes = [genome_of_plan(working, plan) for plan in starts]
    improver = Improver(problem, search.seed, budget)
    population = evolve(improver, genomes, np.random.default_rng(search.seed))
    plans = tuple(plan_of_genome(working, one.genome) for one in population[:KEPT_PLANS])
    return Found(plans, budget.elapsed, tuple(budget.convergence))


def _thorough(
    scenario: Scenario, search: Search, starts: Sequence[Plan], progress: Progress
) -> Found:
    """Independent searches, the first of them that of normal effort, and one to breed their plans.

    Threads serve, since compiled code runs without the interpreter's lock.
    """
    began, stop = time.perf_counter(), threading.Event()
    done = [0.0] * (THOROUGH_SEARCHES + 1)

    def independent(number: int) -> tuple[float, Found]:
        def report(fraction: float) -> None:
            done[number] = fraction
            if stop.is_set():
                raise _Stopped

        seed = derived_seed(search.seed, number) if number else search.seed
        return time.perf_counter() - began, _search(
            scenario, replace(search, seed=seed), starts, report
        )

    with ThreadPoolExecutor(search.workers) as threads:
        futures = [threads.submit(independent, number) for number in range(THOROUGH_SEARCHES)]
        try:
            while wait(futures, timeout=0.1).not_done:
                progress(sum(done) / len(done))
        finally:
            stop.set()
    runs = [future.result() for future in futures]
    parents = [plan for _, found in runs for plan in found.plans[:2]]
    offset = time.perf_counter() - began
    last = _search(
        scenario, search, parents, lambda f: progress((THOROUGH_SEARCHES + f) / len(done))
    )
    curve: list[Improvement] = []
    for point in sorted(
        Improvement(at + s, cost) for at, f in (*runs, (offset, last)) for s, cost in f.convergence
    ):
        if not curve or point.cost < curve[-1].cost:
            curve.append(point)
    return Found((*last.plans, *parents), time.perf_counter() - began, tuple(curve))
