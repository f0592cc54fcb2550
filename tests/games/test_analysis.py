import json
import math
import re
from pathlib import Path

import pytest

from cohaul.games import RULES, CostGame, analyse
from cohaul.scenarios import InputError

MANUAL = Path(__file__).parents[2] / "docs" / "games.md"

# By hand. Joining last, A, B and C add 25, 15 and 35, which leaves 30 of the 105.
BY_HAND = {
    "shapley": [40, 30, 35],
    "nucleolus": [38.75, 28.75, 37.5],
    "prenucleolus": [38.75, 28.75, 37.5],
    "tau": [25 + 30 * 30 / 65, 15 + 30 * 30 / 65, 35 + 30 * 5 / 65],
    "equal_profit": [70 * 60 / 110, 70 * 50 / 110, 35],
    "alternative_cost_avoided": [25 + 30 * 35 / 75, 15 + 30 * 35 / 75, 35 + 30 * 5 / 75],
    "proportional": [42, 35, 28],
}


def data_of(game, **options):
    return json.loads(json.dumps(analyse(game, **options).to_data(), allow_nan=False))


@pytest.mark.parametrize("rule", RULES)
def test_the_manuals_shares(example, rule):
    found = data_of(example)["rules"][rule]
    assert list(found["shares"].values()) == pytest.approx(BY_HAND[rule])
    row = re.search(rf"^\| `{rule}` \|(.*)\|$", MANUAL.read_text("utf-8"), re.MULTILINE)
    *figures, verdict = row[1].split("|")
    assert list(map(float, figures)) == pytest.approx([*BY_HAND[rule], found["excess"]], abs=0.005)
    assert verdict.strip() == found["verdict"]


def test_the_manuals_code_runs():
    scope = {}
    for code in re.findall(r"```python\n(.*?)```", MANUAL.read_text("utf-8"), re.DOTALL):
        exec(code, scope)
    assert scope["analysis"].judgements["equal"].verdict == "stable"
    assert scope["mended"] == pytest.approx([38, 31, 36])


def test_a_game_with_a_core(example):
    data = data_of(example)
    assert (data["core_empty"], data["subsidy"]) == (False, 0)
    assert data["least_core_excess"] == pytest.approx(-2.5)
    assert data["best_partition"] == [["A", "B", "C"]]
    assert data["rules"]["proportional"]["blocking"] == ["A", "B"]
    sentences = analyse(example).sentences()
    assert sentences[0] == "Together the 3 players pay 105, against 150 apart: 45 better."
    assert sentences[-1] == "proportional is unstable: A and B would do 7 better by themselves."


def test_a_game_with_an_empty_core(two_to_a_truck):
    data = data_of(two_to_a_truck)
    assert data["core_empty"]
    assert (data["least_core_excess"], data["subsidy"]) == pytest.approx((20, 30))
    assert (data["best_partition"], data["best_partition_value"]) == ([["A", "B", "C"]], 120)
    assert data["rules"]["equal_profit"]["shares"] is None
    assert data["rules"]["equal_profit"]["reason"] == "The core is empty."
    assert "An outside subsidy of 30 would" in analyse(two_to_a_truck).sentences()[2]


def test_profits_are_reported_as_profits():
    game = CostGame.from_profits({"A": 6, "B": 2, "A+B": 4})
    data, analysis = data_of(game), analyse(game)
    assert data["coalitions"] == {"A": 6, "B": 2, "A+B": 4}
    assert data["rules"]["proportional"]["shares"] == {"A": 3, "B": 1}
    assert data["rules"]["proportional"]["excess"] == 3
    assert (data["best_partition"], data["best_partition_value"]) == ([["A"], ["B"]], 8)
    assert list(analysis.shares_table().loc["A", ["alone", "proportional"]]) == [6, 3]
    assert list(analysis.coalitions_table().loc["B", ["profit", "proportional_excess"]]) == [2, 1]
    assert "The players do best each by itself, at a profit of 8 in all." in analysis.sentences()


def test_doubts_reach_the_verdict(example):
    found = data_of(example, doubts={"A+B": 8})["rules"]["proportional"]
    assert (found["verdict"], found["doubt"], found["blocking"]) == ("too_close", 8, [])


@pytest.mark.parametrize(
    ("table", "core_empty", "partition"),
    [
        ({"A": 5}, False, [["A"]]),
        ({"A": 1, "B": 2, "A+B": math.inf}, True, [["A"], ["B"]]),
        ({"A": math.inf, "B": math.inf, "A+B": 3}, False, [["A", "B"]]),
        ({"A": math.inf, "B": math.inf, "A+B": math.inf}, True, []),
    ],
)
def test_infinite_figures_are_null(table, core_empty, partition):
    game = CostGame.from_costs(table)
    data = data_of(game)
    assert (data["core_empty"], data["best_partition"]) == (core_empty, partition)
    assert data["least_core_excess"] is None
    assert not re.search(r"\b(inf|nan)\b", " ".join(analyse(game).sentences()))


@pytest.mark.parametrize(
    ("shares", "message"),
    [
        ([50, 55], "one finite number for each of A, B, C"),
        ([105, 0, math.nan], "one finite number"),
        (None, "one finite number"),
        ({"A": 50, "B": 55, "D": 0}, "one finite number"),
        ([30, 30, 30], "add up to 90. They must add up to the game's total, 105"),
    ],
)
def test_a_users_rule_is_checked(example, shares, message):
    with pytest.raises(InputError, match=f'rule "mine" .*{message}'):
        analyse(example, {"mine": lambda _: shares})


@pytest.mark.parametrize(
    ("scale", "words"),
    [
        (1, ["pay 10,015.4, against 10,020 apart: 4.6 better", "at a cost of 10,015 in all"]),
        (1e-9, ["gains at least 2e-10 by leaving"]),
    ],
)
def test_a_small_difference_on_a_large_total_is_not_rounded_away(scale, words):
    costs = {"A": 10000, "B": 10, "C": 10, "A+B": 10010, "A+C": 10010, "B+C": 15, "A+B+C": 10015.4}
    game = CostGame.from_costs({coalition: scale * cost for coalition, cost in costs.items()})
    assert [w for w in words if w not in " ".join(analyse(game).sentences())] == []
