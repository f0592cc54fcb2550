"""Lexicographic minimax by a sequence of LPs: minimise the largest function, then the next.

The least core, the subsidy, both nucleoli and the equal profit rule are all this problem.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.linalg import null_space
from scipy.optimize import linprog

from cohaul.games.game import Floats, NotApplicable

_FEASIBLE = 1e-9  # the most by which an LP's answer may break a row
_POSITIVE = 1e-7  # a smaller dual may be rounding; if it is real, a later stage finds it again
_OPTIONS = {
    "presolve": False,
    "primal_feasibility_tolerance": _FEASIBLE,
    "dual_feasibility_tolerance": _FEASIBLE,
}


class Rows(NamedTuple):
    """The linear functions `matrix @ point - bounds`."""

    matrix: Floats
    bounds: Floats

    def at(self, point: Floats) -> Floats:
        return self.matrix @ point - self.bounds

    def varying(self, directions: Floats) -> "Rows":
        """The rows that change along these directions."""
        change = np.linalg.norm(self.matrix @ directions, axis=1)
        varies = change > 1e-10 * np.linalg.norm(self.matrix, axis=1)
        return Rows(self.matrix[varies], self.bounds[varies])


class Stage(NamedTuple):
    level: float  # the least that the largest unsettled goal can be
    point: Floats  # a point that reaches it
    directions: Floats  # orthonormal columns: the moves that were open to this stage
    open: Floats  # those that it leaves open to the next


def stages(
    goals: Rows,
    point: Floats,
    directions: Floats,
    limits: Rows | None = None,
    floor: float | None = None,
) -> Iterator[Stage]:
    """Yield each LP stage of a lexicographic minimax of `goals`, stopping early at `floor`.

    The limits stay at or below 0, and must be so at the starting point. After each LP only the
    rows with a positive dual are settled: they are tight in every optimum, whereas a row that is
    tight in just the optimum found may still be improved.
    """
    limits = limits or Rows(goals.matrix[:0], goals.bounds[:0])
    while len((goals := goals.varying(directions)).bounds):
        limits = limits.varying(directions)
        slopes = np.vstack([goals.matrix, limits.matrix]) @ directions
        room = np.concatenate([-goals.at(point), np.maximum(-limits.at(point), 0)])
        level, move, settled = _lowest_level(slopes, room, len(goals.bounds), floor)
        point = point + directions @ move
        if not len(settled):
            yield Stage(level, point, directions, directions)
            return
        settled /= np.linalg.norm(settled, axis=1, keepdims=True)
        stage = Stage(level, point, directions, directions @ null_space(settled, rcond=1e-10))
        yield stage
        directions = stage.open


def lexicographic_minimum(
    goals: Rows, point: Floats, directions: Floats, limits: Rows | None = None
) -> Floats:
    """The point that minimises the largest goal, then the next largest, and so on."""
    if np.linalg.matrix_rank(goals.matrix @ directions, tol=1e-10) < directions.shape[1]:
        raise NotApplicable("Too few coalitions have a feasible plan to settle the shares.")
    return [point, *(stage.point for stage in stages(goals, point, directions, limits))][-1]


def _lowest_level(
    slopes: Floats, room: Floats, goals: int, floor: float | None
) -> tuple[float, Floats, Floats]:
    """Solve one minimax LP. Returns its value, an optimal step, and the rows with positive duals.

    It uses constraint generation: it starts with a few rows, and adds those that its answer breaks.
    """
    matrix = np.column_stack([slopes, np.where(np.arange(len(room)) < goals, -1.0, 0.0)])
    size = matrix.shape[1]
    objective = np.eye(size)[-1]
    bounds = [(None, None)] * (size - 1) + [(floor, None)]
    batch = 8 * size
    tightest = np.argsort(room, kind="stable")
    used = np.union1d(tightest[:batch], np.arange(min(batch, goals)))
    while True:
        lp = linprog(objective, matrix[used], room[used], bounds=bounds, options=_OPTIONS)
        if lp.status == 4:  # numerical trouble, where players differ in size by many powers of ten
            lp = linprog(objective, matrix[used], room[used], bounds=bounds, method="highs-ipm")
        if lp.success:
            broken_by = matrix @ lp.x - room
            broken_by[used] = 0
            broken = np.flatnonzero(broken_by > _FEASIBLE)
            if not len(broken):
                weight = -lp.ineqlin.marginals * np.linalg.norm(slopes[used], axis=1)
                positive = weight > _POSITIVE * weight.max()
                return float(lp.x[-1]), lp.x[:-1], slopes[used[positive]]
            used = np.union1d(used, broken[np.argsort(-broken_by[broken], kind="stable")[:batch]])
        elif len(used) < len(room):
            used = np.union1d(used, tightest[: 2 * len(used)])
        elif lp.status == 3:
            raise NotApplicable("Too few coalitions have a feasible plan to bound the shares.")
        else:
            raise ArithmeticError(f"A linear program failed: {lp.message}")
