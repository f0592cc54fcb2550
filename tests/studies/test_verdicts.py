import numpy as np
import pytest

from cohaul.coalitions.game import AllianceGame
from cohaul.games import CostGame
from cohaul.studies.verdicts import core_outcome
from cohaul.verdicts.decision import against_alone


def game(total, doubt, apart=(), pairs=(16, 16, 16)):
    """Each costs 10 alone. With pairs at 16, the core is empty above a total of 24."""
    costs = dict(zip(("A+B", "A+C", "B+C"), pairs, strict=True))
    plain = CostGame.from_costs({"A": 10, "B": 10, "C": 10, **costs, "A+B+C": total})
    doubts = dict.fromkeys(plain.coalitions[:-1], doubt)
    return AllianceGame(
        plain.players, plain.coalitions, plain.costs,
        scenario=None, whole=None, doubts=doubts, spread=doubt,
        apart=frozenset(apart), orders=(),
    )  # fmt: skip


@pytest.mark.parametrize(
    ("total", "doubt", "outcome"),
    [
        (24, 0, "core_not_empty"),
        (24.1, 0, "core_empty"),
        (22.4, 1, "core_not_empty"),
        (22.6, 1, "core_too_close"),
        (25.6, 1, "core_too_close"),
        (25.8, 1, "core_empty"),  # the worst miss is 1.5 + 0.8% of 25.8, which is 1.71
    ],
)
def test_the_core_is_called_only_beyond_the_doubt(total, doubt, outcome):
    assert core_outcome(game(total, doubt)) == outcome


def test_each_member_is_compared_with_its_cost_alone_beyond_the_doubt():
    standings = against_alone(game(24, 1), np.array([11.5, 9.5, 3]))
    assert standings == {"A": "worse_off", "B": "alone_too_close", "C": "better_off"}


def test_one_who_shares_no_truck_gains_nothing_and_casts_no_doubt():
    split = game(26, 1, apart=[("C",), ("A", "B")], pairs=(16, 20, 20))
    assert against_alone(split, np.array([8, 8, 10]))["C"] == "no_gain"
    assert core_outcome(split) == "core_not_empty"
