"""Annealing over a plan's routes, at a price on overruns that rises as it cools."""

from collections.abc import Callable, Iterator, Sequence
from random import Random
from statistics import fmean

from cohaul.coordinator.replanning.moves import Mover
from cohaul.coordinator.replanning.problem import Atlas, Draft, Run
from cohaul.coordinator.replanning.quantities import Loader
from cohaul.coordinator.replanning.terms import Terms
from cohaul.scenarios.ties import is_cheaper
from cohaul.solver import Plan

HEAT = 0.1  # at first, as a part of what a route costs
FIRST_PENALTY, LAST_PENALTY = 2.0, 8.0  # on each unit by which a share passes its limit
MOVE_WORK = 0.05  # that of drawing a move, in linear programmes

Key = tuple[int, tuple[int, ...], str]


class Annealer:
    def __init__(self, terms: Terms, pool: Sequence[Plan], draws: Random) -> None:
        self._atlas, self._draws = Atlas(terms.scenario), draws
        self._loader = Loader(self._atlas, terms)
        self._mover = Mover(self._atlas, [r for p in pool for r in self._atlas.runs(p)], draws)
        self._seen: dict[tuple[Key, ...], Draft | None] = {}

    def plans(
        self, start: Plan, cost: float, work: float, progress: Callable[[float], None]
    ) -> Iterator[Plan]:
        """Ever cheaper plans below `cost`, in which nobody seems to lose."""
        if not (runs := self._atlas.runs(start)):
            return
        now, heat = self._loader.billed(runs), HEAT * fmean(run.tour.cost for run in runs)
        begun, moves = self._loader.programmes, 0
        while (done := (self._loader.programmes - begun + moves * MOVE_WORK) / work) < 1:
            progress(done)
            penalty = FIRST_PENALTY * (LAST_PENALTY / FIRST_PENALTY) ** done
            below = now.score(penalty) + heat * (1 - done) * self._draws.expovariate(1)
            draft = self._loaded(self._mover.changed(now.runs) if moves else runs, below)
            moves += 1
            if draft and is_cheaper(draft.score(penalty), below):
                now = draft
            if draft and not draft.overrun and is_cheaper(draft.cost, cost):
                cost = draft.cost
                yield self._atlas.plan(draft.runs)

    def _loaded(self, runs: list[Run], below: float) -> Draft | None:
        if not runs or is_cheaper(below, self._loader.least_cost(runs)):
            return None
        runs = sorted(runs, key=_key)
        if (key := tuple(map(_key, runs))) not in self._seen:
            self._seen[key] = self._loader.loaded(runs, below)
        return self._seen[key]


def _key(run: Run) -> Key:
    return run.period, run.tour.sites, run.tour.truck.name
