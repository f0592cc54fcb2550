"""The hybrid's entry point. A small case begins with restarts, and stops if they agree."""

import time
from collections.abc import Sequence
from functools import cache

import numpy as np

from cohaul.scenarios import Scenario, generate
from cohaul.solver.effort import agreeing, agreement_needed, most_trials, search_work, trial_work
from cohaul.solver.hybrid.annealing import Annealer
from cohaul.solver.hybrid.budget import Budget
from cohaul.solver.hybrid.evolution import evolve
from cohaul.solver.hybrid.genome import Genome, Individual, genome_of_plan, plan_of_genome, rank
from cohaul.solver.hybrid.kernels.problem import compile_problem
from cohaul.solver.plan import Plan
from cohaul.solver.search import (
    Found,
    Improvement,
    Progress,
    Search,
    Trial,
    derived_seed,
    no_progress,
)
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


class _Runs:
    """Successive runs of the genetic algorithm, with one clock and one convergence curve."""

    def __init__(self, scenario: Scenario, search: Search, progress: Progress) -> None:
        self.began = time.perf_counter()
        self.scenario = scenario.of(working_suppliers(scenario))
        self.work = self.left = search_work(self.scenario, search)
        self.convergence: list[Improvement] = []
        self._search, self._progress = search, progress
        # What idle suppliers pay to hold their stock is part of the cost, though of no decision.
        self._problem = compile_problem(
            self.scenario, sum(holding_costs(scenario, {}).values(), 0.0)
        )

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self.began

    def evolve(self, work: float, seed: int, starts: Sequence[Genome] = ()) -> list[Individual]:
        search, done, before = self._search, self.work - self.left, self.elapsed
        self.left -= work

        def progress(fraction: float) -> None:
            self._progress(min(1.0, (done + fraction * work) / self.work))

        if search.seconds is None:
            budget = Budget(work, None, progress, search.workers)
        else:
            seconds = max(search.seconds - before, search.seconds / 100)
            budget = Budget.by_the_clock(seconds, progress, search.workers)
        rng = np.random.default_rng(seed)
        population = evolve(Annealer(self._problem, budget, rng), starts, rng)
        for seconds, cost in budget.convergence:
            if not self.convergence or cost < self.convergence[-1].cost - 1e-9:
                self.convergence.append(Improvement(before + seconds, cost))
        return population


def _search(
    scenario: Scenario, search: Search, starts: Sequence[Plan], progress: Progress
) -> Found:
    runs, trials, found = _Runs(scenario, search, progress), list[Trial](), list[Individual]()
    working, length = runs.scenario, trial_work(runs.scenario)
    for number in range(most_trials(working, search)):
        seed = derived_seed(search.seed, 2, number)
        found += (best := runs.evolve(length, seed)[:1])
        trials += [Trial(seed, one.cost) for one in best if one.feasible]
        costs = [trial.cost for trial in trials]
        if agreeing(costs, min(costs, default=0.0)) == agreement_needed(working, search):
            break
    else:
        genomes = [*(genome_of_plan(working, plan) for plan in starts), *(f.genome for f in found)]
        population = runs.evolve(runs.left, search.seed, genomes)
        if not (genomes or search.seconds) and runs.work >= length:
            trials += [Trial(search.seed, one.cost) for one in population[:1] if one.feasible]
        found = population + found
    plans = (plan_of_genome(working, one.genome) for one in sorted(found, key=rank)[:KEPT_PLANS])
    return Found(tuple(plans), runs.elapsed, tuple(runs.convergence), trials=tuple(trials))
