"""The core, the least core, and the subsidy that would open an empty core."""

import math
from typing import NamedTuple

from cohaul.games.game import CostGame, Floats, NotApplicable, Shares
from cohaul.games.minimax import Rows, Stage, stages
from cohaul.games.scaling import Scaled


class LeastCore(NamedTuple):
    excess: float  # -inf where no coalition, or too few with a plan, can bound it
    shares: Shares


def least_core(game: CostGame) -> LeastCore:
    """The least that the largest excess can be, and shares that reach it."""
    scaled = Scaled.of(game)
    stage = lowest_excess(scaled.excesses(), *scaled.even_split())
    excess = 0.0 if abs(stage.level) <= scaled.tolerance else stage.level * scaled.unit
    return LeastCore(excess, scaled.shares(stage.point))


def core_is_empty(game: CostGame) -> bool:
    """Whether some known coalition would break away, whatever the shares."""
    return math.isinf(game.total) or least_core(game).excess > 0


def subsidy(game: CostGame) -> float:
    """The smallest payment from outside with which some shares are stable."""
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
    """The first stage; where nothing bounds it, a level of -inf and a point inside the core."""
    unmoved = Stage(-math.inf, point, directions, directions)
    try:
        return next(stages(excesses, point, directions), unmoved)
    except NotApplicable:
        return next(stages(excesses, point, directions, floor=-1))._replace(level=-math.inf)
