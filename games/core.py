"""The core and the least core, the subsidy for an empty core, and projection onto the core."""

import math
from typing import NamedTuple

import numpy as np
from scipy.optimize import nnls

from cohaul.games.game import ByCoalition, CostGame, Floats, NotApplicable, Shares
from cohaul.games.minimax import Rows, Stage, stages
from cohaul.games.scaling import ROUNDING, Scaled
from cohaul.games.verdict import as_shares


class LeastCore(NamedTuple):
    excess: float  # -inf where no coalition, or too few with a plan, can bound it
    shares: Shares


def least_core(game: CostGame) -> LeastCore:
    """The least core: the smallest possible largest excess, and shares that reach it."""
    scaled = Scaled.of(game)
    stage = lowest_excess(scaled.excesses(), *scaled.even_split())
    excess = 0.0 if abs(stage.level) <= scaled.tolerance else stage.level * scaled.unit
    return LeastCore(excess, scaled.shares(stage.point))


def core_is_empty(game: CostGame) -> bool:
    """Whether some known coalition would break away, whatever the shares."""
    return math.isinf(game.total) or least_core(game).excess > 0


def subsidy(game: CostGame) -> float:
    """The cost of stability: the smallest outside payment with which some shares are stable."""
    if math.isinf(game.total):
        return math.inf
    if not core_is_empty(game):
        return 0.0
    # Any subsidised shares are full shares less an equal part of the subsidy each, so a
    # coalition of a third of the players needs a subsidy of three times its excess.
    scaled = Scaled.of(game)
    matrix, bounds = scaled.excesses()
    part = matrix.mean(axis=1)
    needed = Rows(matrix / part[:, None], bounds / part)
    return lowest_excess(needed, *scaled.even_split()).level * scaled.unit


def lowest_excess(excesses: Rows, point: Floats, directions: Floats) -> Stage:
    """Minimise the largest excess by LP. If that is unbounded, return a core point, level -inf."""
    unmoved = Stage(-math.inf, point, directions, directions)
    try:
        return next(stages(excesses, point, directions), unmoved)
    except NotApplicable:
        return next(stages(excesses, point, directions, floor=-1))._replace(level=-math.inf)


TOUCHING = 1e-10  # a row that is above 0 by less is met


def nearest_stable(game: CostGame, target: Shares, margins: ByCoalition | None = None) -> Shares:
    """The shares nearest (Euclidean) to `target` that leave each excess at or below -margin.

    Where there are none, the nearest point of the least core.
    """
    scaled = Scaled.of(game)
    split = scaled.even_split()
    aim = scaled.point(as_shares(game, target, "The target"))
    rows = scaled.excesses(game.per_coalition(margins, "margin"))
    level = lowest_excess(rows, *split).level
    if level > scaled.tolerance:
        rows = scaled.excesses()
        level = lowest_excess(rows, *split).level
    else:
        level = max(level, 0.0)
    return scaled.shares(_project(aim, Rows(rows.matrix, rows.bounds + level), *split))


def nearest_within(aim: Floats, rows: Rows, directions: Floats) -> Floats | None:
    """Project `aim` onto the set where no row is above 0, moving only along `directions`.

    Returns None if no such point can be reached.
    """
    level = max(0.0, lowest_excess(rows, aim, directions).level)
    if level > TOUCHING:
        return None
    loosened = Rows(rows.matrix, rows.bounds + level)
    point = _project(aim, loosened, aim, directions)
    return point if loosened.at(point).max() <= TOUCHING else None


def _interior(rows: Rows, point: Floats, directions: Floats) -> tuple[Floats, Floats]:
    """A relative interior point of the set where no row is above 0, and the set's directions.

    A least core is not full-dimensional, so rounding can make it look empty. Projecting within its
    own affine hull avoids that.
    """
    for stage in stages(rows, point, directions, floor=-1):
        point = stage.point
        if stage.level < -ROUNDING:
            return point, stage.directions
        directions = stage.open
    return point, directions


def _project(aim: Floats, rows: Rows, point: Floats, directions: Floats) -> Floats:
    """Least-distance programming by non-negative least squares (Lawson and Hanson)."""
    inside, directions = _interior(rows, point, directions)
    rows = rows.varying(directions)
    aim = inside + directions @ (directions.T @ (aim - inside))
    broken_by = rows.at(aim)
    if broken_by.max(initial=-math.inf) <= 0:
        return aim
    slopes = rows.matrix @ directions
    reach = np.linalg.norm(aim - inside)
    near = broken_by > -reach * np.linalg.norm(slopes, axis=1)
    slopes, broken_by = slopes[near], broken_by[near]
    system = np.vstack([-slopes.T, broken_by / reach])
    duals, _ = nnls(system, np.eye(len(system))[-1], maxiter=100 * sum(system.shape))
    tight = duals > 0
    move: Floats = np.linalg.lstsq(slopes[tight], -broken_by[tight], rcond=1e-10)[0]
    return aim + directions @ move
