import math

import numpy as np
import pytest
from scipy.optimize import linprog

from cohaul.games import CostGame, core_is_empty, excesses, least_core, subsidy


def test_the_least_core_matches_one_plain_lp(game):
    n = len(game.players)
    rows = np.column_stack([game.membership, [-1] * (len(game.costs) - 1) + [0]])
    lp = linprog(
        np.eye(n + 1)[-1], rows[:-1], game.costs[:-1], rows[-1:], [game.total], (None, None)
    )
    excess, shares = least_core(game)
    assert excess == pytest.approx(lp.fun, abs=1e-9)
    assert max(excesses(game, shares).values()) == pytest.approx(lp.fun, abs=1e-9)
    assert core_is_empty(game) == (lp.fun > 1e-9)


def test_the_subsidy_is_the_total_less_the_cheapest_fractional_cover(game):
    cover = linprog(game.costs, A_eq=game.membership.T, b_eq=np.ones(len(game.players)))
    assert subsidy(game) == pytest.approx(game.total - cover.fun, abs=1e-9)


def test_a_player_who_cannot_leave_could_pay_everything():
    game = CostGame.from_costs({"A": math.inf, "B": 1, "A+B": 3})
    excess, shares = least_core(game)
    assert (excess, core_is_empty(game), subsidy(game)) == (-math.inf, False, 0)
    assert shares[1] <= 1
    assert shares.sum() == pytest.approx(3)
