"""Whether given shares are in the core, allowing for error in the coalitions' costs."""

import math
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

import numpy as np

from cohaul.games.game import ByCoalition, Coalition, CostGame, Floats, Shares
from cohaul.games.scaling import Scaled, require_alliance
from cohaul.scenarios import InputError
from cohaul.scenarios.ties import TIE, highest_first

Verdict: TypeAlias = Literal["stable", "unstable", "too_close", "not_refuted"]


@dataclass(frozen=True)
class Judgement:
    verdict: Verdict
    excess: float  # the largest, over all coalitions but the whole; -inf if none has a plan
    doubt: float  # of that excess
    closest: Coalition  # the coalition that has it
    blocking: Coalition  # of those above their doubt, the one with the largest excess
    gain: float  # the blocking coalition's excess, or 0
    doubtful: tuple[Coalition, ...]  # those within their doubt of 0, from the largest excess


def excesses(game: CostGame, shares: Shares) -> dict[Coalition, float]:
    """What each known coalition but the whole would gain by leaving; -inf where it has no plan."""
    gains = _excesses(game, as_shares(game, shares, "The shares"))
    return dict(zip(game.coalitions[:-1], gains.tolist(), strict=True))


def judge(game: CostGame, shares: Shares, doubts: ByCoalition | None = None) -> Judgement:
    """Test whether shares are in the core. `doubts` are error bounds on excesses, by default 0."""
    excess = _excesses(game, as_full_shares(game, shares, "The shares"))
    doubt = game.per_coalition(doubts, "doubt")[:-1]
    rounding = Scaled.of(game).rounding
    ranked = np.array(highest_first(dict(enumerate(excess.tolist())), rounding / TIE), int)
    ranked = ranked[np.isfinite(excess[ranked])]
    above = excess > doubt + rounding
    blocking = ranked[above[ranked]]
    doubtful = ranked[(~above & (excess + doubt > rounding))[ranked]]
    verdict: Verdict
    if len(blocking):
        verdict = "unstable"
    elif not game.complete:
        verdict = "not_refuted"
    else:
        verdict = "too_close" if len(doubtful) else "stable"
    return Judgement(
        verdict,
        excess=float(excess.max(initial=-math.inf)),
        doubt=float(doubt[ranked[0]]) if len(ranked) else 0.0,
        closest=game.coalitions[ranked[0]] if len(ranked) else (),
        blocking=game.coalitions[blocking[0]] if len(blocking) else (),
        gain=float(excess[blocking[0]]) if len(blocking) else 0.0,
        doubtful=tuple(game.coalitions[row] for row in doubtful),
    )


def as_shares(game: CostGame, given: Any, source: str) -> Shares:
    """One finite number for each player, from a sequence in player order or a mapping by name."""
    try:
        if hasattr(given, "keys") and any(isinstance(key, str) for key in dict(given)):
            named = dict(given)
            given = [named.pop(name) for name in game.players] + list(named.values())
        shares = np.array(given, dtype=float)
    except (KeyError, TypeError, ValueError):
        shares = np.empty(0)
    if shares.shape != (len(game.players),) or not np.isfinite(shares).all():
        raise InputError(
            f"{source} must be one finite number for each of {', '.join(game.players)}, "
            f"in that order, not {given!r:.200}."
        )
    return shares


def as_full_shares(game: CostGame, given: Any, source: str) -> Shares:
    """Validate shares as `as_shares` does, and that they sum to the total within a millionth."""
    require_alliance(game)
    shares = as_shares(game, given, source)
    paid = math.fsum(shares)
    if abs(paid - game.total) > 1e-6 * abs(game.total) + 100 * Scaled.of(game).rounding:
        hint = " A profit counts as a negative cost here." if game.profits else ""
        raise InputError(
            f"{source} add up to {paid:.12g}. "
            f"They must add up to the game's total, {game.total:.12g}.{hint}"
        )
    return shares


def _excesses(game: CostGame, shares: Shares) -> Floats:
    excess = (game.membership @ shares - game.costs)[:-1]
    return np.where(np.abs(excess) <= Scaled.of(game).rounding, 0.0, excess)
