"""How much work the exact method may do: counts set by the effort, and a clock."""

import math
import time
from typing import NamedTuple

from cohaul.solver.search import Progress, Search


class Limits(NamedTuple):
    nodes: float  # of branch and bound on the full route model
    cut_rounds: float  # on the arc model
    restricted_models: float
    seconds: float


EFFORTS = {
    "quick": Limits(nodes=100, cut_rounds=5, restricted_models=10, seconds=30),
    "normal": Limits(nodes=2_000, cut_rounds=20, restricted_models=60, seconds=300),
    "thorough": Limits(nodes=50_000, cut_rounds=100, restricted_models=400, seconds=3_000),
}


class ProofBudget:
    """The exact method's limits on nodes, cut rounds, models and seconds, and stage deadlines."""

    def __init__(self, search: Search, progress: Progress) -> None:
        *counts, seconds = EFFORTS[search.effort]
        if search.seconds is None:
            nodes, rounds, models = (math.ceil(count * search.share) for count in counts)
            self.limits = Limits(nodes, rounds, models, seconds)
        else:
            self.limits = Limits(math.inf, math.inf, math.inf, search.seconds * search.share)
        self._began, self._progress = time.perf_counter(), progress
        self._stage_end = 1.0

    def elapsed(self) -> float:
        return time.perf_counter() - self._began

    def begin_stage(self, ends_by: float) -> None:
        self._stage_end = ends_by

    def left(self) -> float:
        """Report progress, and return the seconds left in the current stage."""
        elapsed = self.elapsed()
        self._progress(min(1.0, elapsed / self.limits.seconds))
        return self._stage_end * self.limits.seconds - elapsed

    def overrun(self) -> bool:
        """Whether the time limit has passed, and also a short allowance for HiGHS to stop."""
        self.left()
        return self.elapsed() > 1.02 * self.limits.seconds + 0.2
