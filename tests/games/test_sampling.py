import math
from itertools import permutations

import numpy as np
import pytest

from cohaul.games import RULES, NotApplicable, prefixes, sampled_orders, sampled_shapley
from cohaul.scenarios import InputError


def test_a_seed_fixes_the_orders():
    assert sampled_orders("ABCDEF", 6, seed=1) == sampled_orders("FEDCBA", 6, seed=1)
    assert sampled_orders("ABCDEF", 6, seed=1) != sampled_orders("ABCDEF", 6, seed=2)


def test_all_orders_give_the_exact_value(example):
    found = sampled_shapley(list(permutations("ABC")), example.cost)
    assert found.shares == pytest.approx([40, 30, 35])


def test_the_prefixes_are_all_that_is_priced(example):
    orders = [("B", "A", "C"), ("C", "A", "B")]
    assert prefixes(orders) == [("B",), ("C",), ("A", "B"), ("A", "C"), ("A", "B", "C")]
    found = sampled_shapley(orders, {c: example.cost(c) for c in prefixes(orders)}.__getitem__)
    assert found.shares == pytest.approx([35, 32.5, 37.5])
    assert np.isinf(found.high).all()  # one pair says nothing of the error


def test_the_intervals_cover_the_value_as_often_as_they_claim(random_game):
    game = random_game(0, players=7)
    exact = RULES["shapley"](game)
    runs = [sampled_shapley(sampled_orders(game.players, 40, s), game.cost) for s in range(150)]
    assert 0.91 < np.mean([(run.low <= exact) & (exact <= run.high) for run in runs]) < 0.98


def test_reversed_orders_are_exact_where_only_pairs_save():
    names = [f"S{i}" for i in range(30)]
    found = sampled_shapley(
        sampled_orders(names, 4, 0), lambda c: 50 * len(c) - math.comb(len(c), 2)
    )
    assert found.low == pytest.approx([50 - 29 / 2] * 30)


def test_what_cannot_be_sampled():
    with pytest.raises(NotApplicable, match="no feasible plan"):
        sampled_shapley([("A", "B")], lambda _: math.inf)
    with pytest.raises(InputError, match="every player once"):
        sampled_shapley([("A", "B"), ("A",)], len)
