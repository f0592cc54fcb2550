"""Many pieces of work that each ask for a few searches, served in large batches.

A negotiation or a verdict asks for two or three searches at a time, which would leave most
workers idle. So each piece is a coroutine that pauses when it asks, and they run in a fixed order.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any, Generic, TypeVar

from greenlet import getcurrent, greenlet

from cohaul.coalitions.routing.planner import Job, Outcome, Planner
from cohaul.games import Coalition
from cohaul.scenarios.ties import is_cheaper
from cohaul.solver import Plan, Solution

AT_ONCE = 48  # pieces under way; each holds its plans in memory

Answer = TypeVar("Answer")
Problem = tuple[Coalition, int]  # a part's suppliers, and how many periods come before it


class Piece(Generic[Answer]):
    """A study's task as a coroutine, which pauses to hand its searches to a shared batch.

    `starts` are added as starting plans to the searches that use `seed`. Those with other seeds
    try to refute a verdict, and must share no start.
    """

    count, local = 0, False
    answer: Answer

    def __init__(
        self,
        work: Callable[[Planner], Answer],
        seed: int,
        starts: Mapping[Problem, Sequence[Plan]],
    ) -> None:
        self.best: dict[Problem, Solution] = {}
        self._work, self._seed, self._starts = work, seed, starts
        self._caller = getcurrent()
        self.coroutine = greenlet(self._perform)  # it yields searches, and is sent their outcomes

    def map(self, task: object, items: Sequence[Any], waiting: object) -> Iterator[tuple[int, Any]]:
        outcomes = self._caller.switch([self._started(job) for job in items])
        for job, outcome in zip(items, outcomes, strict=True):
            if isinstance(outcome, Solution):
                best = self.best.setdefault(_problem(job), outcome)
                if is_cheaper(outcome.total_cost, best.total_cost):
                    self.best[_problem(job)] = outcome
        return enumerate(outcomes)

    def _perform(self) -> None:
        self.answer = self._work(Planner(self))

    def _started(self, job: Job) -> Job:
        given = self._starts.get(_problem(job), ())
        starts = list(job.starts)
        for plan in given if job.search.seed == self._seed else ():
            if plan not in starts:
                starts.append(plan)
        return replace(job, starts=tuple(starts))


def _problem(job: Job) -> Problem:
    return job.scenario.supplier_names, job.offset


def take_turns(
    pieces: Sequence[Piece[Answer]], solve: Callable[[list[Job], int], list[Outcome]]
) -> None:
    """Run all the pieces to the end, passing their searches to `solve` in shared batches."""
    asking: dict[Piece[Answer], list[Job]] = {}
    begun = 0
    try:
        while asking or begun < len(pieces):
            for piece in pieces[begun : begun + AT_ONCE - len(asking)]:
                begun += 1
                asking[piece] = piece.coroutine.switch() or []
            batch = [job for jobs in asking.values() for job in jobs]
            outcomes = iter(solve(batch, begun - len(asking)))
            asking = {
                piece: more
                for piece, jobs in asking.items()
                if jobs and (more := piece.coroutine.switch(list(islice(outcomes, len(jobs)))))
            }
    finally:
        for piece in pieces:
            piece.coroutine.throw()  # which ends one that is still under way
