"""A mixed-integer linear programme, built a row at a time."""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csc_array

from cohaul.solver.exact import highs
from cohaul.solver.exact.budget import ProofBudget

Floats = NDArray[np.float64]
Terms = list[tuple[int, float]]  # variables with their coefficients

MOST_NODES = 2**31 - 1


class Answer(NamedTuple):
    values: Floats | None = None
    cost: float = math.inf
    bound: float = -math.inf  # infinite if the programme has no solution
    finished: bool = False


def summed(variables: Iterable[int], coefficient: float = 1.0) -> Terms:
    return [(variable, coefficient) for variable in variables]


class Program:
    def __init__(self) -> None:
        self.constant = 0.0
        self._variables: list[tuple[float, float, float, bool]] = []
        self._limits: list[tuple[float, float]] = []
        self._terms: Terms = []
        self._lengths: list[int] = []

    def variable(
        self, cost: float = 0.0, least: float = 0.0, most: float = math.inf, whole: bool = False
    ) -> int:
        self._variables.append((cost, least, most, whole and least < most))
        return len(self._variables) - 1

    def require(self, terms: Terms, least: float = -math.inf, most: float = math.inf) -> None:
        self._terms += terms
        self._lengths.append(len(terms))
        self._limits.append((least, most))

    def solve(
        self,
        budget: ProofBudget | None,
        nodes: float = math.inf,
        relaxed: bool = False,
        below: float = math.inf,
        **options: Any,
    ) -> Answer:
        """Minimise with HiGHS (given `options`) to a zero gap, seeking costs under `below`."""
        cost, least, most, whole = np.array(self._variables).T
        variables, coefficients = np.array(self._terms).T
        rows = np.repeat(np.arange(len(self._limits)), self._lengths)
        places = rows.astype(np.int32), variables.astype(np.int32)
        matrix = csc_array((coefficients, places), (len(self._limits), len(cost)))
        seconds = budget.left() if budget else math.inf
        if seconds <= 0:
            return Answer()
        options |= {
            "threads": 1,
            "mip_pscost_minreliable": 0,  # strong branching costs these models more than it saves
            "mip_rel_gap": 0.0,
            "time_limit": seconds,
            "node_limit": int(min(nodes, MOST_NODES)),
            "objective_bound": below - self.constant,
        }
        arguments = {
            "c": cost,
            "integrality": None if relaxed else whole,
            "bounds": (least, most),
            "constraints": (matrix, *np.array(self._limits).T),
            "options": options,
        }
        result = highs.milp(arguments, lambda: not (budget and budget.overrun()))
        return Answer() if result is None else self._answer(result)

    def _answer(self, result: dict[str, Any]) -> Answer:
        # scipy gives a model that HiGHS could not load the same status as an infeasible one.
        if result["status"] == 2 and "model_status is Infeasible" in result["message"]:
            return Answer(bound=math.inf, finished=True)
        if result["x"] is None:
            return Answer()
        finished, cost = result["status"] == 0, self.constant + result["fun"]
        bound = cost if finished else self.constant + result["mip_dual_bound"]
        return Answer(result["x"], cost, bound, finished)
