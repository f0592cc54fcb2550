"""Many pieces of work that each ask for a few searches, served in large batches.

A negotiation or a verdict asks for two or three searches at a time, which would leave most
workers idle. So each piece runs in a thread that pauses when it asks. Only one thread runs at a
time, in a fixed order, so results never depend on timing.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice
from queue import SimpleQueue
from threading import Thread
from typing import Any, Generic, TypeVar

from cohaul.coalitions.routing.planner import Job, Outcome, Planner
from cohaul.games import Coalition
from cohaul.scenarios.ties import is_cheaper
from cohaul.solver import Plan, Solution

AT_ONCE = 48  # pieces under way; each holds its plans in memory

Answer = TypeVar("Answer")
Problem = tuple[Coalition, int]  # a part's suppliers, and how many periods come before it


class _Stopped(Exception):
    """Ends a piece whose study has failed or was interrupted."""


class Piece(Generic[Answer]):
    """One piece of work. It stands in for its planner's workers, and passes their searches on.

    `starts` join the searches that use `seed`. Those with other seeds try to refute a verdict,
    and must share no start.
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
        self._asks: SimpleQueue[list[Job] | BaseException] = SimpleQueue()
        self._replies: SimpleQueue[list[Outcome] | None] = SimpleQueue()

    def map(self, task: object, items: Sequence[Any], waiting: object) -> Iterator[tuple[int, Any]]:
        self._asks.put([self._started(job) for job in items])
        if (outcomes := self._replies.get()) is None:
            raise _Stopped
        for job, outcome in zip(items, outcomes, strict=True):
            if isinstance(outcome, Solution):
                best = self.best.setdefault(_problem(job), outcome)
                if is_cheaper(outcome.total_cost, best.total_cost):
                    self.best[_problem(job)] = outcome
        return enumerate(outcomes)

    def begin(self) -> list[Job]:
        """Work up to the first searches, and return them. No searches means that it is done."""
        Thread(target=self._perform, daemon=True).start()
        return self._next()

    def resume(self, outcomes: list[Outcome]) -> list[Job]:
        self._replies.put(outcomes)
        return self._next()

    def stop(self) -> None:
        self._replies.put(None)

    def _next(self) -> list[Job]:
        if isinstance(asked := self._asks.get(), BaseException):
            raise asked
        return asked

    def _perform(self) -> None:
        try:
            self.answer = self._work(Planner(self))
        except BaseException as error:
            self._asks.put(error)
        else:
            self._asks.put([])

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
    """Bring every piece to its answer. `solve` is also told how many pieces are done."""
    asking: dict[Piece[Answer], list[Job]] = {}
    begun = 0
    try:
        while asking or begun < len(pieces):
            for piece in pieces[begun : begun + AT_ONCE - len(asking)]:
                begun += 1
                asking[piece] = piece.begin()
            batch = [job for jobs in asking.values() for job in jobs]
            outcomes = iter(solve(batch, begun - len(asking)))
            asking = {
                piece: more
                for piece, jobs in asking.items()
                if jobs and (more := piece.resume(list(islice(outcomes, len(jobs)))))
            }
    finally:
        for piece in pieces:
            piece.stop()
