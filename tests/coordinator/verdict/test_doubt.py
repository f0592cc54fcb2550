from dataclasses import replace

import pytest

from cohaul.coordinator.book.book import Book
from cohaul.coordinator.book.planner import Planner
from cohaul.coordinator.verdict.doubt import doubts, spreads
from support import LIGHT, one_road

A, B, C = ("A",), ("B",), ("C",)


@pytest.fixture
def book():
    """Alone, A and B pay 100 each, and C pays 300."""
    book = Book(one_road({"A": 1, "B": 1, "C": 1}, far=["C"]), LIGHT, Planner())
    book.plan_alone("ABC")
    book.entry(A).seed_costs = [100, 101, 105]
    book.entry(B).seed_costs = [105, 100, 103]
    return book


def test_the_spread_is_the_median_less_the_best_or_else_the_others_mean_percentage(book):
    assert spreads(book, [A, B, C]) == pytest.approx({A: 1, B: 3, C: 0.02 * 300})
    assert doubts(book, C, [A]) == pytest.approx({A: 7})


def test_a_proof_leaves_no_spread(book):
    book.entry(B).best = replace(book.entry(B).best, proven_optimal=True)
    assert spreads(book, [B]) == {B: 0}
