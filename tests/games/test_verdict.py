import math

import pandas as pd
import pytest

from cohaul.games import CostGame, excesses, judge
from cohaul.scenarios import InputError


def test_excesses(example):
    found = excesses(example, [42, 35, 28])
    assert list(found.values()) == [-18, -15, -12, 7, -20, -17]
    assert found["A", "B"] == 7


@pytest.mark.parametrize(
    ("shares", "doubts", "verdict"),
    [
        ([42, 35, 28], {}, "unstable"),
        ([42, 35, 28], {"A+B": 6.9}, "unstable"),
        ([42, 35, 28], {"A+B": 7}, "too_close"),
        ([40, 30, 35], {}, "stable"),
        ([40 + 1e-13, 30, 35], {}, "stable"),
        ([40 + 1e-6, 30, 35 - 1e-6], {}, "unstable"),
        ([40, 30, 35], {"A+B": 0.1}, "too_close"),
        ([39, 29, 37], {"A+B": 1.9}, "stable"),
        ([39, 29, 37], {("C", "B"): 15}, "too_close"),
    ],
)
def test_verdicts(example, shares, doubts, verdict):
    judgement = judge(example, shares, doubts)
    assert judgement.verdict == verdict
    assert judgement.blocking == (("A", "B") if verdict == "unstable" else ())


def test_the_largest_excess_need_not_be_the_one_that_blocks(two_to_a_truck):
    found = judge(two_to_a_truck, [50, 40, 30], {"A+B": 35})
    assert (found.excess, found.doubt, found.closest) == (30, 35, ("A", "B"))
    assert (found.verdict, found.blocking, found.gain) == ("unstable", ("A", "C"), 20)
    assert found.doubtful == (("A", "B"),)


def test_an_incomplete_game_is_at_best_not_refuted():
    game = CostGame.from_costs({"A": 2, "B": 2, "C": 2, "A+B+C": 3}, partial=True)
    assert judge(game, [1, 1, 1]).verdict == "not_refuted"
    assert judge(game, [3, 0, 0], {"A": 2}).verdict == "not_refuted"
    assert judge(game, [3, 0, 0]).blocking == ("A",)


def test_a_coalition_with_no_plan_cannot_block():
    game = CostGame.from_costs({"A": math.inf, "B": 1, "A+B": 1000})
    assert judge(game, [1000, 0], {"A": 5}).verdict == "stable"


@pytest.mark.parametrize("kind", [dict, pd.Series])
def test_shares_by_name_are_read_by_name(example, kind):
    assert judge(example, kind({"C": 28, "B": 35, "A": 42})).gain == 7


@pytest.mark.parametrize("doubts", [{"A": -1}, {"A": math.nan}, {"D": 1}])
def test_bad_doubts_are_refused(example, doubts):
    with pytest.raises(InputError):
        judge(example, [39, 29, 37], doubts)
