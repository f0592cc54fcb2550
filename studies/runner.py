"""The runner under every study: each point of a grid, from each seed, on the workers.

Within a replication all points use one seed and start from each other's plans, so that their
differences owe little to luck. Replications share nothing, so intervals over them are valid.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import product
from typing import Any, Generic, NamedTuple, TypeVar

import pandas as pd

from cohaul.coalitions.routing.plan_store import digest
from cohaul.coalitions.routing.planner import Job, Outcome, Planner
from cohaul.scenarios import Scenario
from cohaul.scenarios.errors import warn
from cohaul.scenarios.ties import is_cheaper
from cohaul.simulation.runs import replication_seeds
from cohaul.solver import NoFeasiblePlan, Plan, Search, Solution, broken_rules, price
from cohaul.solver.effort import lighter
from cohaul.studies.turns import Piece, Problem, take_turns

MOST_NEIGHBOURS = 16  # whose plans a search starts from
PLAN_PASSES = (1.0, 1.0, 0.1)  # each pass's share of the effort; the last only spreads good plans

Point = dict[str, Any]
"""A level for each factor."""
Levels = Mapping[str, Sequence[Any]]
Answer = TypeVar("Answer")
Work = Callable[[Point, Search, Planner], Answer]


class StudyRun(NamedTuple, Generic[Answer]):
    point: Point
    seed: int
    answer: Answer

    def row(self, **measures: object) -> dict[str, Any]:
        return {**self.point, "seed": self.seed, **measures}


class FactorGrid:
    """A full factorial grid. A point's neighbours differ in one factor, and come nearest first."""

    def __init__(self, levels: Levels) -> None:
        places = list(product(*(range(len(each)) for each in levels.values())))
        number = {place: n for n, place in enumerate(places)}
        self.points: list[Point] = [
            {factor: levels[factor][i] for factor, i in zip(levels, place, strict=True)}
            for place in places
        ]
        self.neighbours: list[list[int]] = []
        for place in places:
            steps = sorted(
                (abs(i - place[f]), number[(*place[:f], i, *place[f + 1 :])])
                for f, each in enumerate(levels.values())
                for i in range(len(each))
                if i != place[f]
            )
            self.neighbours.append([n for _, n in steps])


class Runner:
    def __init__(self, planner: Planner, search: Search, replications: int) -> None:
        self.search = search
        self.seeds = replication_seeds(search.seed, replications)
        self.planner = planner

    def solve(self, jobs: Sequence[Job], task: str) -> list[Outcome]:
        """Run jobs, with their starts in the cache key, so a resumed study equals a fresh one."""
        told_apart = [
            replace(job, stage=f"{job.stage} {digest([p.to_data() for p in job.starts])[:16]}")
            for job in jobs
        ]
        outcomes = self.planner.run(told_apart, task)
        self.planner.forget()
        return outcomes

    def rows(
        self,
        grid: FactorGrid,
        measure: Work[list[dict[str, Any]]],
        look_ahead: Work[object],
        without_plan: Callable[[Point], list[dict[str, Any]]] = lambda point: [],
    ) -> pd.DataFrame:
        """Tabulate `measure` at every point and seed, or `without_plan` where none is feasible."""
        runs = self._each(grid, partial(_attempt, measure), [partial(_attempt, look_ahead)])
        report([run for run in runs if isinstance(run.answer, NoFeasiblePlan)], len(runs))
        return pd.DataFrame(
            run.row(**row)
            for run in runs
            for row in (run.answer if isinstance(run.answer, list) else without_plan(run.point))
        )

    def plans(
        self, grid: FactorGrid, scenario_at: Callable[[Point], Scenario], share: float = 1.0
    ) -> list[StudyRun[Solution | None]]:
        """Plan all suppliers jointly at each point and seed. A neighbour's cheaper plan is used."""

        def plan(part: float, point: Point, search: Search, planner: Planner) -> Outcome:
            job = Job(scenario_at(point), lighter(search, share * part))
            return planner.run([job], "")[0]

        *before, last = (partial(plan, part) for part in PLAN_PASSES)
        runs, count = self._each(grid, last, before), len(grid.points)
        scenarios = [scenario_at(point) for point in grid.points]
        best: list[Solution | None] = []
        for first in range(0, len(runs), count):
            best += _passed_on(grid, scenarios, [r.answer for r in runs[first : first + count]])
        report([run for run, found in zip(runs, best, strict=True) if not found], len(runs))
        return [StudyRun(r.point, r.seed, solution) for r, solution in zip(runs, best, strict=True)]

    def _each(
        self, grid: FactorGrid, work: Work[Answer], before: Sequence[Work[object]]
    ) -> list[StudyRun[Answer]]:
        """Run `work` at each point and seed. The passes in `before` first find starting plans."""
        found: dict[tuple[int, int], Mapping[Problem, Solution]] = {}
        runs = list(product(self.seeds, range(len(grid.points))))
        pieces: list[Piece[Any]] = []
        for number, step in enumerate([*before, work], 1):
            pieces = []
            for seed, n in runs:
                starts: dict[Problem, list[Plan]] = {}
                for other in (n, *grid.neighbours[n][:MOST_NEIGHBOURS]):
                    for problem, solution in found.get((seed, other), {}).items():
                        starts.setdefault(problem, []).append(solution.plan)
                search = replace(self.search, seed=seed)
                pieces.append(Piece(partial(step, grid.points[n], search), seed, starts))
            name = f"Pass {number} of {len(before) + 1}"
            take_turns(pieces, partial(self._solve_for, name, len(pieces)))
            found = {run: piece.best for run, piece in zip(runs, pieces, strict=True)}
        return [
            StudyRun(grid.points[n], seed, piece.answer)
            for (seed, n), piece in zip(runs, pieces, strict=True)
        ]

    def _solve_for(self, name: str, runs: int, jobs: list[Job], done: int) -> list[Outcome]:
        return self.solve(jobs, f"{name}, with {done:,} of {runs:,} runs done. This batch")


def report(failures: Sequence[StudyRun[Any]], runs: int) -> None:
    """Warn once that some runs have no plan, with the first one's reason. Raise if all lack one."""
    if len(failures) == runs:
        raise NoFeasiblePlan(str(failures[0].answer))
    if failures:
        where = ", ".join(f"{factor} = {level}" for factor, level in failures[0].point.items())
        warn(
            f"No plan in {len(failures)} of {runs} runs, first at {where}",
            str(failures[0].answer),
        )


def _attempt(
    work: Work[Answer], point: Point, search: Search, planner: Planner
) -> Answer | NoFeasiblePlan:
    try:
        return work(point, search, planner)
    except NoFeasiblePlan as reason:
        return NoFeasiblePlan(str(reason))


def _passed_on(
    grid: FactorGrid, scenarios: Sequence[Scenario], outcomes: Sequence[Outcome]
) -> list[Solution | None]:
    """Each grid point's best plan, after trying neighbours' plans unchanged until none improves."""
    best = [outcome if isinstance(outcome, Solution) else None for outcome in outcomes]
    fresh = list(range(len(best)))
    for giver in fresh:
        if (offer := best[giver]) is None:
            continue
        used = {route.vehicle for route in offer.plan.routes}
        for taker in grid.neighbours[giver]:
            scenario, own = scenarios[taker], best[taker]
            if used <= scenario.carriers.keys():
                pricing = price(scenario, offer.plan)
                cheaper = own is None or is_cheaper(pricing.total_cost, own.total_cost)
                if cheaper and not broken_rules(scenario, pricing):
                    best[taker] = Solution(offer.plan, pricing)
                    fresh.append(taker)
    return best
