"""How to search, and what a search returns."""

import hashlib
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from cohaul.scenarios.arguments import check_fields
from cohaul.scenarios.errors import InputError, check_known
from cohaul.solver.plan import Plan
from cohaul.solver.pricing import Pricing

METHODS = ("hybrid", "adaptive-ga", "plain-ga", "pso", "exact")
EFFORTS = {"quick": 0.1, "normal": 1.0, "thorough": 5.0}  # times the work of a normal search

Progress = Callable[[float], None]
"""Told, many times a second, what fraction of a search is done. It may raise to stop it."""


def no_progress(fraction: float) -> None:
    """A progress callback that does nothing."""


class NoFeasiblePlan(Exception):
    """No plan meets the scenario's limits, or none was found. The message says which."""


@dataclass(frozen=True)
class Search:
    """A search's settings. Without `seconds`, they give the same plan on every run."""

    seed: int = 0
    effort: str = "normal"
    seconds: float | None = None  # a clock limit in place of the effort's count of work
    method: str = "hybrid"
    workers: int = 1  # how many cores a search may use; it never changes a result
    share: float = 1.0  # the fraction of the effort's work to spend

    def __post_init__(self) -> None:
        check_fields(self)
        check_known(self.effort, EFFORTS, "There is no effort {}.")
        check_known(self.method, METHODS, "There is no method {}.")
        if self.seed < 0:
            raise InputError(f"The seed must be 0 or more, not {self.seed}.")
        if self.seconds is not None and not 0 < self.seconds < math.inf:
            raise InputError(f"seconds must be a number above 0, not {self.seconds}.")
        if not 0 < self.share < math.inf:
            raise InputError(f"share must be a number above 0, not {self.share}.")
        if self.workers < 1:
            raise InputError(f"workers must be 1 or more, not {self.workers}.")


def derived_seed(seed: int, *purpose: int) -> int:
    """Another seed, unrelated to those derived from other seeds or for other purposes."""
    return int.from_bytes(hashlib.sha256(repr((int(seed), *purpose)).encode()).digest()[:4])


class Improvement(NamedTuple):
    """A point on the convergence curve: the best feasible cost after so many seconds."""

    seconds: float
    cost: float


class Trial(NamedTuple):
    """The cost that one independent restart reached. Trials with the same seed count as one."""

    seed: int
    cost: float


@dataclass(frozen=True)
class Found:
    """The plans and statistics that a search method returns, not yet checked for feasibility."""

    plans: tuple[Plan, ...]  # the most promising first
    seconds: float  # without compilation
    convergence: tuple[Improvement, ...] = ()
    lower_bound: float | None = None
    proven_optimal: bool = False
    trials: tuple[Trial, ...] = ()


@dataclass(frozen=True)
class Solution:
    """The best plan that a search found. It has passed the checker."""

    plan: Plan
    pricing: Pricing
    seconds: float = 0.0
    convergence: tuple[Improvement, ...] = ()
    lower_bound: float | None = None
    proven_optimal: bool = False
    runners_up: tuple[Plan, ...] = ()  # other feasible plans of nearly the same cost
    trials: tuple[Trial, ...] = ()  # of a scenario that was searched as it stands

    @property
    def total_cost(self) -> float:
        return self.pricing.total_cost

    def to_data(self) -> dict[str, Any]:
        """The solution as plain data: the content of a plan file."""
        return {
            "members": list(self.pricing.holding),
            "total_cost": self.total_cost,
            "costs": self.pricing.costs,
            "proven_optimal": self.proven_optimal,
            "lower_bound": self.lower_bound,
            "seconds": self.seconds,
            "routes": self.plan.to_data(),
        }
