import numpy as np
import pytest
from scipy.optimize import linprog

from cohaul.games import judge, least_core, nearest_stable


def check_nearest(game, margin, seed):
    """x is the projection of t on a convex set if it is inside, and (t - x)·y is greatest at x."""
    target = game.total * np.random.default_rng(seed).dirichlet(np.ones(len(game.players)))
    shares = nearest_stable(game, target, dict.fromkeys(game.coalitions, margin))
    least = least_core(game).excess
    members, bounds = game.membership, game.costs[:-1] + (least if least > -margin else -margin)
    assert shares.sum() == pytest.approx(game.total)
    assert (members[:-1] @ shares - bounds).max() < 1e-9
    lp = linprog(shares - target, members[:-1], bounds, members[-1:], [game.total], (None, None))
    assert lp.fun == pytest.approx((shares - target) @ shares, abs=1e-8)


@pytest.mark.parametrize("margin", [0, 0.05, 5])
def test_no_stable_shares_are_nearer(game, margin):
    check_nearest(game, margin, seed=0)


@pytest.mark.parametrize("seed", range(4))
def test_nor_with_twelve_players(random_game, seed):
    check_nearest(random_game(seed, players=12), 0.01, seed)


def test_a_margin_moves_just_enough_to_be_stable_beyond_the_doubt(example):
    doubts = {"A+B": 1}
    shares = nearest_stable(example, [42, 35, 28], doubts)
    assert shares == pytest.approx([38, 31, 36])
    assert judge(example, shares, doubts).verdict == "stable"


def test_stable_shares_stay_as_they_are(example):
    assert nearest_stable(example, [39, 29, 37]) == pytest.approx([39, 29, 37])


def test_a_least_core_of_one_point(two_to_a_truck):
    assert nearest_stable(two_to_a_truck, [100, 20, 0]) == pytest.approx([40, 40, 40])
