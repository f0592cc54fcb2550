"""No choice, order or word may hang on the last bits of a float."""

import math
from itertools import combinations
from random import Random

import pytest

import cohaul
from cohaul.scenarios import scenario_from_data, scenario_to_data
from cohaul.scenarios.ties import highest_first, lowest_first
from cohaul.scenarios.wording import amount
from support import QUICKLY, one_road

NUDGES = range(1, 3)


def nudge(value, draws):
    return value * (1 + 1e-12 * draws.uniform(-1, 1))


def nudged(source, seed):
    """Every site moves by a hair, and so each coalition's cost by a hair of its own."""
    data, draws = scenario_to_data(cohaul.load_scenario(source)), Random(seed)
    for site in (*data["suppliers"], *data["retailers"]):
        site["x"] = nudge(site["x"], draws)
    for row in data["demand"]:
        row["mean_kg"] = row["mean_kg"] * (1 - 1e-12 * draws.random())
    return scenario_from_data(data)


def choices(data):
    """A result in its order, with figures rounded and without the plans, which may be tied."""
    if isinstance(data, dict):
        return [(key, choices(v)) for key, v in data.items() if not key.endswith("plan")]
    if isinstance(data, list):
        return [choices(item) for item in data]
    return round(data, 5) if isinstance(data, float) else data


def assert_same(result, other):
    assert str(result) == str(other)
    assert choices(result.to_data()) == choices(other.to_data())


def test_equal_amounts_go_by_size_and_then_by_name():
    amounts = {("S10",): 5, ("S1", "S2"): 5 - 1e-12, ("S2",): 5 + 1e-12, ("S3",): math.inf}
    assert lowest_first(amounts) == [("S2",), ("S10",), ("S1", "S2"), ("S3",)]
    assert highest_first({"B": 1e-13, "A": -1e-13, "C": 1e-3}, scale=100) == ["C", "A", "B"]


def test_an_exact_half_is_worded_one_way():
    assert {amount(180.5 + error) for error in (-1e-10, 0, 1e-10)} == {"180"}


# Any two of these fill a truck, so every pair, and every way to pair them, ties with the others.
PAIRS = one_road(dict.fromkeys("ABCD", 450) | {"E": 900}, far="E")
CHOOSY = one_road(dict.fromkeys("ABC", (500, {"min_saving": 0.4})))
ENTRANTS = one_road(
    dict.fromkeys("ABCD", 300), alliance={"members": ["A", "B"], "admission": "unanimous"}
)


@pytest.mark.parametrize(
    ("command", "scenario", "options"),
    [
        (cohaul.stability, "two-alliances", {}),
        (cohaul.run, CHOOSY, {"rule": "equal"}),
        (cohaul.simulate, ENTRANTS, {"rule": "equal", "seasons": 2}),
        (cohaul.simulate, CHOOSY, {"rule": "equal", "breakaways": True, "seasons": 3}),
        (cohaul.simulate, "two-alliances", {"seasons": 3}),
    ],
    ids=["transfers", "rounds", "admission", "cycles", "breakaways"],
)
def test_nudged_costs_change_nothing(command, scenario, options):
    plain = command(scenario, **options, **QUICKLY)
    for seed in NUDGES:
        assert_same(command(nudged(scenario, seed), **options, **QUICKLY), plain)


def test_nudged_costs_name_the_same_blocking_groups():
    """Any two of A to D may pair up at the same cost, so what is said of the pairs may differ."""
    options = {"rules": ["equal", "shapley", "nucleolus", "tau"], **QUICKLY}
    plain = cohaul.stability(PAIRS, **options).to_data()
    of_the_pairs = {key: plain[key] for key in ("transfers", "notes")}
    for seed in NUDGES:
        data = cohaul.stability(nudged(PAIRS, seed), **options).to_data()
        assert choices(data | of_the_pairs) == choices(plain)


@pytest.mark.parametrize(
    "cost_by_size",
    [(10, 12, 22, 26), (10, 20, 30, 40), (10, 15, 20), (10, 12, 22, 24, 36), (1e6, 2e6 - 1, 3e6)],
    ids=str,
)
def test_nudged_values_change_nothing_in_a_symmetric_game(cost_by_size):
    players = "ABCDE"[: len(cost_by_size)]
    table = {
        coalition: cost
        for size, cost in enumerate(cost_by_size, 1)
        for coalition in combinations(players, size)
    }
    for draws in map(Random, NUDGES):
        other = cohaul.game({coalition: nudge(cost, draws) for coalition, cost in table.items()})
        assert str(other) == str(cohaul.game(table))


def test_the_first_player_gets_the_first_partner_among_tied_partitions():
    table = {c: (10, 12, 22, 26)[n - 1] for n in range(1, 5) for c in combinations("ABCD", n)}
    assert cohaul.game(table).to_data()["best_partition"] == [["A", "B"], ["C", "D"]]
