import math

import pytest

from cohaul.games import CostGame, NotApplicable
from cohaul.scenarios import InputError


def test_coalitions_come_in_any_order_and_form():
    game = CostGame.from_costs({frozenset({"S10", "S2"}): 7, ("S10",): 5, "S2": 3, (): 0})
    assert (game.players, list(game.alone), game.total) == (("S2", "S10"), [3, 5], 7)
    assert [game.cost(m) for m in (["S10", "S2"], "S10 + S2", "S10", [])] == [7, 7, 5, 0]
    assert game.complete


def test_a_profit_is_a_negative_cost():
    game = CostGame.from_profits({"A": 1, "B": -math.inf, "A+B": 5})
    assert (list(game.alone), game.total) == ([-1, math.inf], -5)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({}, "0 players"),
        ({"A": 1, "A+B": 2}, "Coalition B is missing"),
        ({f"S{i}": 1 for i in range(50)}, r"S0\+S1, .* and others are missing"),
        ({f"S{i}": 1 for i in range(61)}, "61 players"),
        ({"A": 1, "B": 1, "A+B": 2, ("B", "A"): 2}, r"A\+B is listed twice"),
        ({"A+A": 1}, "names a player twice"),
        ({"A": math.nan}, "cost of A is nan"),
        ({"A": -math.inf}, "cost of A is -inf"),
        ({"A": None}, "cost of A is None"),
        ({(1, 2): 1}, "not a coalition"),
        ({"A+": 1}, "not a coalition"),
        ({"A": 1, (): 1}, "empty coalition"),
    ],
)
def test_bad_tables_are_named(table, message):
    with pytest.raises(InputError, match=message):
        CostGame.from_costs(table)


def test_a_partial_table_needs_the_singletons_and_the_whole():
    table = {"A": 1, "B": 1, "C": 1}
    with pytest.raises(InputError, match=r"A\+B\+C is missing"):
        CostGame.from_costs(table, partial=True)
    game = CostGame.from_costs(table | {"A+B+C": 2}, partial=True)
    assert not game.complete
    with pytest.raises(NotApplicable, match=r"A\+B, which was not priced"):
        game.cost("A+B")


def test_an_unknown_player_is_named(example):
    with pytest.raises(InputError, match=r'"a" is not a player\. Did you mean "A"'):
        example.cost(["a"])


def test_a_rule_cannot_alter_the_game(example):
    with pytest.raises(ValueError, match="read-only"):
        example.alone[0] = 0
