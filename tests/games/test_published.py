"""Published games and their published answers. CoopGame is the R package of that name.

Values are listed by coalition size, and within a size in alphabetical order.
"""

from itertools import combinations

import numpy as np
import pytest
from scipy.optimize import linprog

import cohaul
from cohaul.games import CostGame, analyse

PUBLISHED = {
    # Cano-Berlanga, Giménez-Gómez and Vilella, vignette of the R package GameTheory
    "airport-4": (
        "cost",
        "ABCD",
        "26 27 55 57 53 81 83 82 84 110 108 110 110 110 110",
        1e-05,
        {"shapley": [17.33333, 18.0, 36.33333, 38.33333], "nucleolus": [13, 13.5, 40.75, 42.75]},
    ),
    # Staudacher and Anwander, CoopGame's tests; prenucleolus from matsu7874/coopgame
    "coopgame-67-1": (
        "profit",
        "ABC",
        "2 6 5 15 1 18 14",
        1e-06,
        {"nucleolus": [2, 7, 5], "prenucleolus": [-1, 13, 2]},
    ),
    # Staudacher and Anwander, CoopGame's tests
    "empty-core-3": ("profit", "ABC", "1 1 1 2 3 4 3", 1e-06, {"core_empty": True}),
    # Ferguson's UCLA lecture notes, as given in CoopGame
    "ferguson": (
        "profit",
        "ABC",
        "-1 0 1 3 4 2 5",
        1e-06,
        {"nucleolus": [2.666667, 0.666667, 1.666667]},
    ),
    # Hasan et al. 2011, corrected by Guajardo and Jörnsten 2015, as given in
    # AndreyChurkin/ForecastVal-E
    "hasan-broadcast": (
        "cost",
        "ABCD",
        "8 1 10 11 8 10 19 10 12 12 10 19 20 13 20",
        1e-06,
        {"nucleolus": [7.5, 0.5, 1.5, 10.5]},
    ),
    # Aumann 2010, as given in CoopGame
    "ibn-ezra": (
        "profit",
        "ABCD",
        "120 60 40 30 120 120 120 60 60 40 120 120 120 60 120",
        1e-05,
        {"shapley": [80.83333, 20.83333, 10.83333, 7.5]},
    ),
    # Peleg and Sudhölter 2007, example 5.5.12, as given in CoopGame; nucleolus from
    # matsu7874/coopgame
    "peleg-sudholter-5-5-12": (
        "profit",
        "ABC",
        "0 0 0 10 0 0 2",
        1e-06,
        {"prenucleolus": [3, 3, -4], "nucleolus": [1, 1, 0]},
    ),
    # Aumann and Maschler 1985, as given in CoopGame
    "talmud-100": (
        "profit",
        "ABC",
        "0 0 0 0 0 0 100",
        1e-05,
        {"nucleolus": [33.33333, 33.33333, 33.33333]},
    ),
    # Aumann and Maschler 1985, as given in CoopGame
    "talmud-200": ("profit", "ABC", "0 0 0 0 0 100 200", 1e-05, {"nucleolus": [50, 75, 75]}),
    # Staudacher and Anwander, CoopGame's tests
    "tau-5-players": (
        "profit",
        "ABCDE",
        "0 0 0 5 10 0 5 15 20 15 25 30 30 35 45 25 35 40 40 45 55 50 55 65 70 60 65 75 80 90 100",
        1e-06,
        {"tau": [7.391304, 14.782609, 18.478261, 27.173913, 32.173913]},
    ),
    # Ransmeier 1942 and Straffin and Heaney 1981, as given in CoopGame
    "tva": (
        "cost",
        "ABC",
        "163520 140826 250096 301607 378821 367370 412584",
        0.01,
        {
            "shapley": [117829.0, 100756.5, 193998.5],
            "nucleolus": [116234, 93540, 202810],
            "tau": [117475.54, 99157.29, 195951.16],
        },
    ),
    # Young, Okada and Hashimoto 1982, tables 5 and 6, as given in matsu7874/coopgame
    "young-sweden-water": (
        "cost",
        "AHKLMT",
        "21.95 17.08 10.91 15.88 20.81 21.98 34.69 32.86 37.83 42.76 43.93 22.96 25.0 37.89 "
        "39.06 26.79 31.45 32.89 31.1 37.86 39.41 40.74 43.22 55.5 56.67 48.74 53.4 54.84 53.05"
        " 59.81 61.36 27.26 42.55 44.94 45.81 46.98 56.49 42.01 48.77 50.32 51.46 48.95 60.25 "
        "62.72 64.03 65.2 74.1 63.96 70.72 72.27 73.41 48.07 49.24 59.35 64.41 56.61 69.76 "
        "70.93 77.42 83.0 73.97 66.46 83.82",
        0.01,
        {
            "shapley": [20.01, 10.71, 6.61, 10.37, 16.94, 19.18],
            "nucleolus": [20.35, 12.06, 5.0, 8.61, 18.32, 19.49],
        },
    ),
    # Young, Okada and Hashimoto 1982, sections 4.2 and 4.3, as given in matsu7874/coopgame
    "young-three-towns": (
        "profit",
        "ABC",
        "0 0 0 0.4 0 0.4 1.6",
        0.001,
        {"nucleolus": [0.533, 0.533, 0.533], "least_core_excess": -0.533},
    ),
}


def published(name):
    kind, players, values, *_ = PUBLISHED[name]
    coalitions = [c for k in range(1, len(players) + 1) for c in combinations(players, k)]
    table = dict(zip(coalitions, map(float, values.split()), strict=True))
    return CostGame.from_costs(table) if kind == "cost" else CostGame.from_profits(table)


@pytest.mark.parametrize("name", PUBLISHED)
def test_published_answers(name):
    *_, tolerance, answers = PUBLISHED[name]
    data = analyse(published(name)).to_data()
    for key, answer in answers.items():
        found = data[key] if key in data else list(data["rules"][key]["shares"].values())
        assert found == pytest.approx(answer, abs=tolerance), key


@pytest.mark.parametrize("rule", ["shapley", "equal"])
@pytest.mark.parametrize("name", PUBLISHED)
def test_with_money_and_breakaways_the_truthful_settle_just_where_no_group_could_gain(name, rule):
    game, terms = published(name), {"side_payments": True, "breakaways": True}
    result = cohaul.simulate(game, rule=rule, seasons=12, partitions=False, **terms)
    # Stable shares exist if as much can be charged, within every group's cost, as a split costs.
    ones = np.ones(len(game.players))
    most = -linprog(-ones, game.membership, game.costs, bounds=(None, None)).fun
    split = linprog(game.costs, A_eq=game.membership.T, b_eq=ones, integrality=1).fun
    rounding = 1e-6 * np.abs(game.costs).max()
    assert (result.ending.kind == "settled") == (most > split - rounding)
    if most > split - rounding:
        pays = [result.history[-1].accounts[name].pays for name in game.players]
        assert (game.membership @ pays <= game.costs + rounding).all()
