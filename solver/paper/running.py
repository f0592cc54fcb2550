"""What the three methods share of a run: the first population, the budget and the best so far."""

import math
import time

import numpy as np

from cohaul.scenarios import Scenario
from cohaul.solver.paper.decoding import Population, evaluate, plan_of, workspace_for
from cohaul.solver.paper.problem import Floats, Ints, Problem, problem_of
from cohaul.solver.search import Found, Improvement, Progress, Search

POPULATION = 100
GENERATIONS = {"quick": 25, "normal": 100, "thorough": 1000}  # after the first population
GENES_AT_A_TIME = 30_000  # decoded between two looks at the clock


class PopulationRun:
    def __init__(self, scenario: Scenario, search: Search, progress: Progress) -> None:
        self._began = time.perf_counter()
        self._scenario, self._progress = scenario, progress
        self._problem = problem_of(scenario)
        self._work = workspace_for(self._problem)
        self._seconds = None if search.seconds is None else search.seconds * search.share
        generations = max(1, round(GENERATIONS[search.effort] * search.share))
        self._allowed, self._evaluations = POPULATION * (1 + generations), 0
        self._best_rank = (math.inf, math.inf)  # violation, then cost
        self._convergence: list[Improvement] = []
        self.random = np.random.default_rng(search.seed)

    @property
    def over(self) -> bool:
        return self._done() >= 1

    def first_population(self) -> Population:
        """Draw a population with random delivery bits. Half get nearest-neighbour tours."""
        periods, rows = self._problem.rows.least_kg.shape
        density = self.random.random((POPULATION, 1, 1))
        bits = self.random.random((POPULATION, periods, rows), np.float32) < density
        orders = np.tile(np.arange(rows, dtype=np.int32), (POPULATION, periods, 1))
        self.random.permuted(orders, axis=2, out=orders)
        orders[::2] = _nearest_first(self._problem, orders[::2, 0].argsort())[:, None]
        return Population(bits, orders)

    def scores(self, population: Population) -> Floats:
        """Each chromosome's penalised cost, or infinity if time ran out before its turn."""
        costs, violations = np.full(POPULATION, np.inf), np.zeros(POPULATION)
        step = max(1, GENES_AT_A_TIME // population.bits[0].size)
        for first in range(0, POPULATION, step):
            part = slice(first, first + step)
            evaluate(
                self._problem, population.select(part), self._work, costs[part], violations[part]
            )
            self._evaluations += len(costs[part])
            best = first + int(np.lexsort((costs[part], violations[part]))[0])
            self._record(population, best, float(violations[best]), float(costs[best]))
            self._progress(min(1.0, self._done()))
            if self.over:
                break
        costs += self._problem.penalty * violations
        return costs

    def found(self) -> Found:
        plan = plan_of(self._scenario, self._problem, self._work, self._best)
        return Found((plan,), self._elapsed(), tuple(self._convergence))

    def _record(
        self, population: Population, individual: int, violation: float, cost: float
    ) -> None:
        if (violation, cost) < self._best_rank:
            self._best_rank, self._best = (
                (violation, cost),
                population.select(np.array([individual])),
            )
            if violation == 0:
                self._convergence.append(Improvement(self._elapsed(), cost))

    def _elapsed(self) -> float:
        return time.perf_counter() - self._began

    def _done(self) -> float:
        if self._seconds is None:
            return self._evaluations / self._allowed
        return self._elapsed() / self._seconds


def _nearest_first(problem: Problem, ranks: Ints) -> Ints:
    """Order the demand rows along nearest-neighbour tours, one tour for each line of `ranks`.

    A tour starts at its first-ranked row, and the ranks order the rows of one retailer.
    """
    retailers, retailer_of = np.unique(problem.rows.retailer, return_inverse=True)
    km, tours = problem.km[np.ix_(retailers, retailers)], np.arange(len(ranks))
    turn = np.full((len(ranks), len(retailers)), -1)
    here = retailer_of[ranks.argmin(axis=1)]
    for step in range(len(retailers)):
        turn[tours, here] = step
        here = np.where(turn < 0, km[here], np.inf).argmin(axis=1)
    return np.lexsort((ranks, turn[:, retailer_of]))
