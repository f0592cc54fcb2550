"""How much of a search is spent: by a count of work, or by the clock."""

import math
import time

from cohaul.solver.effort import WORK_PER_SECOND
from cohaul.solver.search import Improvement, Progress


class Budget:
    def __init__(self, work: float, seconds: float | None, progress: Progress) -> None:
        self.work = work if seconds is None else seconds * WORK_PER_SECOND
        self.spent = 0.0  # from 0 to 1
        self.convergence: list[Improvement] = []
        self._done = 0
        self._seconds = seconds
        self._progress = progress
        self._started = time.perf_counter()

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self._started

    def charge(self, work: int) -> None:
        self._done += work
        if self._seconds is None:
            self.spent = self._done / self.work
        else:
            self.spent = self.elapsed / self._seconds
            if self._done > 1e6:
                self.work = self._done / self.spent
        self._progress(min(1.0, self.spent))

    def note(self, cost: float) -> None:
        """Add a feasible plan's cost to the convergence curve, if it is the best yet."""
        if cost < (self.convergence[-1].cost - 1e-9 if self.convergence else math.inf):
            self.convergence.append(Improvement(self.elapsed, cost))
