"""Proving verdicts with the exact method's lower bounds."""

from collections.abc import Sequence
from itertools import groupby

from cohaul.coalitions.costs import CoalitionCosts
from cohaul.coalitions.game import AllianceGame
from cohaul.coalitions.routing.costs import RoutedCosts
from cohaul.coalitions.rules import SharingRule, shares_or_none
from cohaul.games import Coalition, Judgement, Shares, excesses
from cohaul.scenarios.ties import TIE
from cohaul.verdicts.pricing import reconciled


def prove(costs: RoutedCosts, game: AllianceGame, rules: Sequence[SharingRule]) -> AllianceGame:
    """Bound the coalitions' costs from the smallest up, for as long as a proof may come of it.

    The bounds weaken with size, so one that falls short ends the hope of proving shares stable.
    """
    members, tried = game.players, list[Coalition]()
    if not costs.bound([(name,) for name in members], "Proving the plans of each supplier alone"):
        return reconciled(costs, members, game.coalitions)
    for size, same in groupby(game.coalitions[:-1] if game.complete else (), key=len):
        tried += (groups := list(same))
        proven = size == 1 or costs.bound(
            groups, f"Proving the plans of the coalitions of {size} suppliers"
        )
        game = reconciled(costs, members, game.coalitions)
        all_shares = (shares_or_none(rule, game) for rule in rules)
        if not (proven or any(s is not None and _held(costs, game, s, tried) for s in all_shares)):
            break
    costs.bound([members], "Proving the plans of the alliance")
    return reconciled(costs, members, game.coalitions)


def is_proven(
    costs: CoalitionCosts, game: AllianceGame, shares: Shares, judgement: Judgement
) -> bool:
    """Stable, if no coalition's bound is below what it pays. Unstable, if no plan could mend it."""
    if judgement.verdict == "stable":
        return _held(costs, game, shares, game.coalitions[:-1])
    return judgement.gain > costs.priced(game.players).gap + TIE * abs(game.total)


def _held(
    costs: CoalitionCosts, game: AllianceGame, shares: Shares, coalitions: Sequence[Coalition]
) -> bool:
    gains = excesses(game, shares)
    # With no plan and no proof of that, an excess of -inf and a gap of inf are not a number.
    return all(gains[c] + costs.priced(c).gap <= TIE * abs(game.total) for c in coalitions)
