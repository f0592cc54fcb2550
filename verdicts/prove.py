"""Proving verdicts with the exact method's lower bounds."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from cohaul.coalitions.game import AllianceGame
from cohaul.coalitions.routing.costs import RoutedCosts
from cohaul.coalitions.routing.planner import Job
from cohaul.coalitions.rules import SharingRule, shares_or_none
from cohaul.games import Coalition, Judgement, Shares, excesses
from cohaul.scenarios.ties import TIE
from cohaul.verdicts.pricing import reconciled


def prove(book: RoutedCosts, game: AllianceGame, rules: Sequence[SharingRule]) -> AllianceGame:
    """Bound the coalitions' costs from the smallest up, for as long as a proof may come of it.

    The bounds weaken with size, so one that falls short ends the hope of proving shares stable.
    """
    members, tried = game.players, list[Coalition]()
    if not _bound(book, [(name,) for name in members], "each supplier alone"):
        return reconciled(book, members, game.coalitions)
    for size, same in groupby(game.coalitions[:-1] if game.complete else (), key=len):
        tried += (groups := list(same))
        proven = size == 1 or _bound(book, groups, f"the coalitions of {size} suppliers")
        game = reconciled(book, members, game.coalitions)
        all_shares = (shares_or_none(rule, game) for rule in rules)
        if not (proven or any(s is not None and _held(book, game, s, tried) for s in all_shares)):
            break
    _bound(book, [members], "the alliance")
    return reconciled(book, members, game.coalitions)


def is_proven(book: RoutedCosts, game: AllianceGame, shares: Shares, judgement: Judgement) -> bool:
    """Stable, if no coalition's bound is below what it pays. Unstable, if no plan could mend it."""
    if judgement.verdict == "stable":
        return _held(book, game, shares, game.coalitions[:-1])
    return judgement.gain > _gap(book, game.players) + TIE * game.total


def _held(
    book: RoutedCosts, game: AllianceGame, shares: Shares, coalitions: Sequence[Coalition]
) -> bool:
    gains = excesses(game, shares)
    # With no plan and no proof of that, an excess of -inf and a gap of inf are not a number.
    return all(gains[c] + _gap(book, c) <= TIE * game.total for c in coalitions)


def _gap(book: RoutedCosts, coalition: Coalition) -> float:
    entry = book.entry(coalition)
    return 0.0 if entry.bound == entry.cost else entry.cost - entry.bound


def _bound(book: RoutedCosts, coalitions: Sequence[Coalition], what: str) -> bool:
    """Says whether any of their plans is then proven optimal."""
    from cohaul.solver.exact.proving import too_large  # it loads HiGHS

    entries = [book.entry(coalition) for coalition in book.distinct(coalitions)]
    search = replace(book.search, method="exact")
    jobs = [
        Job(entry.scenario, search, "prove", (entry.cheapest.plan,) if entry.cheapest else ())
        for entry in entries
        if entry.bound < entry.cost and not too_large(entry.scenario)
    ]
    book.run(jobs, f"Proving the plans of {what}")
    return not entries or any(entry.bound >= entry.cost * (1 - TIE) for entry in entries)
