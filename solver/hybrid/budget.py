"""A search's budget, in counted work or in seconds, and its division among parallel tasks."""

import math
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from threading import Event
from typing import TypeVar

from cohaul.solver.effort import WORK_PER_SECOND
from cohaul.solver.search import Improvement, Progress, no_progress

Outcome = TypeVar("Outcome")

POLL_SECONDS = 0.05
FIRST_STEP, LONGEST_STEP = 150_000, 2_000_000  # work
LEAST_TASK = 8e4  # the least work, whatever the budget: less would not repay setting a task up
WORTH_A_THREAD = 2e5  # the least work for a task


class _Stopped(Exception):
    """Raised to end a search task that runs in another thread."""


class Budget:
    """Tracks a search's work and time. Under a time limit, `work` estimates how much will fit."""

    def __init__(
        self, work: float, seconds: float | None, progress: Progress = no_progress, workers: int = 1
    ) -> None:
        self.work, self.done = work, 0
        self.convergence: list[Improvement] = []
        self._seconds, self._progress, self._workers = seconds, progress, workers
        self._started = time.perf_counter()

    @classmethod
    def by_the_clock(cls, seconds: float, progress: Progress, workers: int) -> "Budget":
        return cls(seconds * WORK_PER_SECOND * workers, seconds, progress, workers)

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self._started

    @property
    def spent(self) -> float:
        """The fraction of the budget used. It may end a little over 1."""
        return self.done / self.work if self._seconds is None else self.elapsed / self._seconds

    @property
    def longest_step(self) -> float:
        """The most work between two checks of the budget. It starts small under a time limit."""
        paced = math.inf if self._seconds is None else max(self.done, FIRST_STEP)
        return min(paced, LONGEST_STEP)

    def charge(self, work: int) -> None:
        self.done += work
        if self._seconds is not None and self.done > FIRST_STEP:
            self.work = self.done / self.spent
        self._progress(min(1.0, self.spent))

    def note(self, cost: float) -> None:
        """Add a feasible plan's cost to the convergence curve, if it is the best yet."""
        if cost < (self.convergence[-1].cost - 1e-9 if self.convergence else math.inf):
            self.convergence.append(Improvement(self.elapsed, cost))

    def spend(self, share: float, tasks: Sequence[Callable[["Budget"], Outcome]]) -> list[Outcome]:
        """Run tasks side by side, each on an equal part of a share of the budget.

        Threads serve, since compiled code runs without the interpreter's lock. The tasks share
        nothing, so the number of threads changes no outcome.
        """
        share, spent, stop = max(share, 1e-9), self.spent, Event()
        work, parts = max(self.work * share / max(1, len(tasks)), LEAST_TASK), list[Budget]()
        threads = min(self._workers, len(tasks)) if work >= WORTH_A_THREAD else 1
        seconds = self._seconds and self._seconds * share / math.ceil(len(tasks) / threads or 1)

        def report(_: float = 0.0) -> None:
            done = sum(min(1.0, part.spent) for part in parts) / len(tasks)
            self._progress(min(1.0, spent + share * done))

        def heed(_: float) -> None:
            if stop.is_set():
                raise _Stopped

        def perform(task: Callable[[Budget], Outcome]) -> Outcome:
            parts.append(part := Budget(work, seconds, heed if threads > 1 else report))
            return task(part)

        if threads > 1:
            with ThreadPoolExecutor(threads) as pool:
                try:
                    futures = [pool.submit(perform, task) for task in tasks]
                    while wait(futures, POLL_SECONDS).not_done:
                        report()
                finally:
                    stop.set()
            outcomes = [future.result() for future in futures]
        else:
            outcomes = [perform(task) for task in tasks]
        self.charge(sum(part.done for part in parts))
        return outcomes
