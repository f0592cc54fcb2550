"""How much cheaper a part's best plan might yet be. `benchmarks/verdicts.py` measures it.

The estimate rests on the part's size, the effort spent on it, and how many trials reached its best
cost. Searches that share their starts share their mistakes, and so do very short ones, so only
trials count as agreeing.
"""

import math
from dataclasses import dataclass, field

from cohaul.coalitions.routing.planner import Job, Outcome
from cohaul.scenarios import Scenario
from cohaul.scenarios.ties import is_cheaper
from cohaul.solver import Solution
from cohaul.solver.effort import EASY_CELLS, agreeing, cells, effort_of

GAP_PER_DOUBLING = 0.006  # of the cost: what twice the effort gains, while far from enough
WEEK_SIZED = 50  # demand rows × periods. Below it the effort needed falls with the cube of the size
# With own trucks or tariffs a miss may be a whole trip, so the gap is so many times as wide: over
# several periods, for one, and for one in which a truck is so full that loads have to be packed.
LUMPY, LUMPY_DAY, PACKED_DAY = 1.5, 4.0, 12.0
FULL = 0.9  # a load rate
SETTLED = 3  # so many agreeing trials leave no gap, up to `EASY_CELLS`, unless loads are packed
NEGLIGIBLE = 3e-4  # where the gap would be less, searches were hardly ever seen to miss
LEAST_EFFORT = 1e-3  # what a plan counts for that was only put together from others
MOST_EFFORT = 7.0  # what endless effort counts for, since long searches share some mistakes too
MEASURED_NEED = 2.3  # the effort needed at the largest size, 130, at which that limit was measured
WORST_SPREADS, WORST_GAP = 1.5, 0.008  # the rare large miss: so many spreads, and this of the cost


@dataclass(eq=False)
class Evidence:
    """The search results for one subproblem, shared by all coalitions that contain it."""

    scenario: Scenario
    best: Solution | None = None
    efforts: dict[str, float] = field(default_factory=dict)  # by job, in normal searches
    trials: dict[int, float] = field(default_factory=dict)  # their costs, by seed

    @property
    def cost(self) -> float:
        return self.best.total_cost if self.best else math.inf

    @property
    def effort(self) -> float:
        return sum(self.efforts.values())

    @property
    def spread(self) -> float:
        if self.best is None:
            return math.inf
        case, agreed = self.scenario, agreeing(self.trials.values(), self.cost)
        return self.cost * likely_gap(cells(case), self.effort, agreed, _widening(case, self.best))

    def record(self, job: Job, outcome: Outcome) -> None:
        self.efforts[job.key] = effort_of(self.scenario, job.search)
        if isinstance(outcome, Solution):
            self.offer(outcome)
            for seed, cost in outcome.trials:
                self.trials[seed] = min(cost, self.trials.get(seed, cost))

    def offer(self, solution: Solution) -> None:
        if is_cheaper(solution.total_cost, self.cost):
            self.best = solution

    def copy(self) -> "Evidence":
        return Evidence(self.scenario, self.best, dict(self.efforts), dict(self.trials))


def _widening(scenario: Scenario, best: Solution) -> float:
    if not (scenario.owners or scenario.tariffs):
        return 1.0
    if scenario.periods > 1:
        return LUMPY
    return PACKED_DAY if any(trip.load_rate > FULL for trip in best.pricing.trips) else LUMPY_DAY


def likely_gap(cells: int, effort: float, agreed: int = 0, factor: float = 1.0) -> float:
    """Estimate a relative optimality gap that nine plans in ten stay within.

    `cells` is demand rows × periods, `effort` is 1 for a normal search, and `agreed` counts the
    trials that reached the best cost. Agreement lowers the gap, but to 0 only on easy problems.
    """
    if agreed >= SETTLED and cells <= EASY_CELLS and factor < PACKED_DAY:
        return 0.0
    size, scale = cells / WEEK_SIZED, GAP_PER_DOUBLING * factor
    needed = size**3 / (1 + size**2)
    lacking = needed / max(effort, LEAST_EFFORT)
    if scale * math.log2(1 + lacking) <= NEGLIGIBLE:
        return 0.0
    lacking += min(needed, MEASURED_NEED) / MOST_EFFORT
    return max(NEGLIGIBLE, scale * math.log2(1 + lacking / max(1, agreed)))


def worst_miss(spread: float, cost: float) -> float:
    """Bound a rare large search error, such as one truck too many, given the usual (`spread`)."""
    return WORST_SPREADS * spread + WORST_GAP * cost if spread else 0.0
