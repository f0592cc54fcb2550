"""A game in figures that suit an LP, whatever its currency and size."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.linalg import null_space

from cohaul.games.game import CostGame, Floats, NotApplicable, Shares
from cohaul.games.minimax import Rows

ROUNDING = 1e-8  # of an LP's answer, in scaled units
LAST_BITS = 1e-11  # the part of the costs themselves that may be rounding


@dataclass(frozen=True)
class Scaled:
    """A game shifted by the costs alone, and scaled to thousandths of the largest saving.

    A *point* is shares in those terms. Measuring from the costs alone keeps the digits of a small
    saving on a large cost, and a prohibitive cost for some coalition does not set the unit.
    """

    game: CostGame
    origin: Floats
    unit: float
    costs: Floats

    @classmethod
    def of(cls, game: CostGame) -> "Scaled":
        origin = np.where(np.isfinite(game.alone), game.alone, 0.0)
        extra = game.costs - game.membership @ origin
        whole = abs(extra[-1]) if math.isfinite(game.total) else 0.0
        # The last term keeps the rounding error of the costs themselves below ROUNDING.
        unit = float(max(-extra.min(), whole, np.abs(origin).sum() / 100)) / 1000 or 1e-3
        return cls(game, origin, unit, extra / unit)

    @property
    def rounding(self) -> float:
        """The tolerance below which a difference counts as zero, in the game's own currency."""
        return max(ROUNDING * self.unit, LAST_BITS * float(np.abs(self.origin).sum()))

    @property
    def tolerance(self) -> float:
        """`rounding` in scaled units."""
        return self.rounding / self.unit

    def shares(self, point: Floats) -> Shares:
        return self.origin + self.unit * point

    def point(self, shares: Shares) -> Floats:
        return (shares - self.origin) / self.unit

    def excesses(self, margins: Floats | float = 0.0) -> Rows:
        """Each feasible proper coalition's excess plus margin, as a linear function of shares."""
        bounds = (self.costs - margins / self.unit)[:-1]
        feasible = np.isfinite(bounds)
        return Rows(self.game.membership[:-1][feasible], bounds[feasible])

    def even_split(self, among: Floats | None = None) -> tuple[Floats, Floats]:
        """The point that splits the saving evenly, and a basis of the moves that keep the total.

        `among` has a 1 for each player who takes part; the others pay their cost alone.
        """
        require_alliance(self.game)
        among = np.ones(len(self.origin)) if among is None else among
        held = np.vstack([among, np.diag(1 - among)])
        return among * self.costs[-1] / among.sum(), null_space(held)


def require_alliance(game: CostGame) -> None:
    if math.isinf(game.total):
        raise NotApplicable("All the players together have no feasible plan.")
