"""The doubt of a verdict: how far the costs that it rests on may lie above the best plans'."""

import math
from collections.abc import Iterable
from statistics import fmean, median

from cohaul.coordinator.book.book import Book
from cohaul.coordinator.book.entries import Entry
from cohaul.games import Coalition
from cohaul.scenarios.ties import TIE


def doubts(book: Book, members: Coalition, rivals: Iterable[Coalition]) -> dict[Coalition, float]:
    """The doubt of each rival's excess is its own spread and the alliance's."""
    (whole,) = spreads(book, [members]).values()
    return {rival: spread + whole for rival, spread in spreads(book, rivals).items()}


def spreads(book: Book, coalitions: Iterable[Coalition]) -> dict[Coalition, float]:
    """Where a spread was not measured, it is the mean percentage of those that were."""
    measured = [e for e in book.entries.values() if e.seed_costs and 0 < e.cost < math.inf]
    usual = fmean(_spread(e, 0.0) / e.cost for e in measured) if measured else 0.0
    return {coalition: _spread(book.entry(coalition), usual) for coalition in coalitions}


def _spread(entry: Entry, usual: float) -> float:
    """The median cost of the searches from several seeds, less the best."""
    if entry.best is None or entry.best.proven_optimal:
        return 0.0
    spread = median(entry.seed_costs) - entry.cost if entry.seed_costs else usual * entry.cost
    return spread if spread > TIE * entry.cost else 0.0
