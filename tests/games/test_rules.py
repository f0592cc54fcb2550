import math
from contextlib import suppress
from itertools import combinations, permutations

import numpy as np
import pytest
from scipy.optimize import linprog

from cohaul.games import RULES, CostGame, NotApplicable, core_is_empty, judge


def table_of(game):
    return dict(zip(game.coalitions, game.costs, strict=True))


def applicable(game):
    found = {}
    for name, rule in RULES.items():
        with suppress(NotApplicable):
            found[name] = rule(game)
    return found


def meets_kohlberg(goals, values, tight_limits):
    """Kohlberg 1971: at each level, the goals at or above it are balanced.

    That is, with weights of at least 1 on them and of 0 or more on the tight limits, the rows add
    up to the same for every player. Otherwise some transfer lowers one and raises none.
    """
    for level in np.unique(values.round(7))[::-1]:
        top = goals[values >= level - 1e-7]
        rows = np.vstack([top, tight_limits, -np.ones(goals.shape[1])])
        bounds = [(1, None)] * len(top) + [(0, None)] * len(tight_limits) + [(None, None)]
        if not linprog(
            np.zeros(len(rows)), A_eq=rows.T, b_eq=np.zeros(goals.shape[1]), bounds=bounds
        ).success:
            return False
        if np.linalg.matrix_rank(np.vstack([top, rows[-1]])) == goals.shape[1]:
            break
    return True


def is_nucleolus(game, shares, *, pre):
    members = game.membership[:-1]
    at_cost_alone = np.eye(len(shares))[(shares > game.alone - 1e-7) & (not pre)]
    rational = pre or (shares <= game.alone + 1e-7).all()
    return rational and meets_kohlberg(members, members @ shares - game.costs[:-1], at_cost_alone)


def test_the_kohlberg_check_rejects_another_point_of_the_least_core(example):
    assert is_nucleolus(example, np.array([38.75, 28.75, 37.5]), pre=False)
    assert not is_nucleolus(example, np.array([40, 27.5, 37.5]), pre=False)


def test_both_nucleoli_meet_kohlbergs_criterion(game):
    assert is_nucleolus(game, RULES["prenucleolus"](game), pre=True)
    if game.total <= game.alone.sum():
        assert is_nucleolus(game, RULES["nucleolus"](game), pre=False)
    else:
        assert "nucleolus" not in applicable(game)


@pytest.mark.parametrize("seed", range(4))
def test_the_nucleolus_of_ten_players_meets_it_too(random_game, seed):
    game = random_game(seed, players=10)
    assert is_nucleolus(game, RULES["nucleolus"](game), pre=False)


def test_equal_profit_is_the_most_even_point_of_the_core(game):
    if core_is_empty(game):
        assert "equal_profit" not in applicable(game)
        return
    shares = RULES["equal_profit"](game)
    excess = (game.membership @ shares - game.costs)[:-1]
    gaps = np.array([a - b for a, b in permutations(np.diag(1 / game.alone), 2)])
    assert excess.max() < 1e-9
    assert meets_kohlberg(gaps, gaps @ shares, game.membership[:-1][excess > -1e-7])


def test_shapley_is_the_mean_over_all_orders(game):
    added = dict.fromkeys(game.players, 0.0)
    for order in permutations(game.players):
        for k, name in enumerate(order):
            added[name] += game.cost(order[: k + 1]) - game.cost(order[:k])
    orders = math.factorial(len(added))
    assert RULES["shapley"](game) == pytest.approx([a / orders for a in added.values()])


def test_tau_follows_its_definition_on_the_savings(game):
    def saved(members):
        return sum(map(game.cost, members)) - game.cost(members)

    whole = saved(game.players)
    utopia = {p: whole - saved(set(game.players) - {p}) for p in game.players}
    rights = {
        p: max(saved(c) - sum(utopia[q] for q in c if q != p) for c in game.coalitions if p in c)
        for p in game.players
    }
    high, low = np.array(list(utopia.values())), np.array(list(rights.values()))
    if (low > high + 1e-9).any() or not low.sum() - 1e-9 <= whole <= high.sum() + 1e-9:
        assert "tau" not in applicable(game)
    else:
        step = (whole - low.sum()) / max((high - low).sum(), 1e-12)
        assert game.alone - RULES["tau"](game) == pytest.approx(low + step * (high - low))


def test_shares_add_up_and_the_nucleolus_is_in_a_core_that_is_not_empty(game):
    found = applicable(game)
    for name, shares in found.items():
        assert shares.sum() == pytest.approx(game.total), name
    if not core_is_empty(game):
        assert judge(game, found["nucleolus"]).verdict == "stable"
        assert found["nucleolus"] == pytest.approx(found["prenucleolus"])


def test_twins_pay_the_same(game):
    swap = {"P1": "P2", "P2": "P1"}
    table = {c: game.cost(c) + game.cost([swap.get(p, p) for p in c]) for c in game.coalitions}
    for name, shares in applicable(CostGame.from_costs(table)).items():
        assert shares[0] == pytest.approx(shares[1]), name


def test_a_null_player_pays_nothing(game):
    table = table_of(game) | {(*c, "Z"): game.cost(c) for c in [(), *game.coalitions]}
    found = applicable(CostGame.from_costs(table))
    assert "shapley" in found
    assert core_is_empty(game) or found.keys() >= {"nucleolus", "tau", "equal_profit"}
    for name, shares in found.items():
        assert shares[-1] == pytest.approx(0, abs=1e-9), name


@pytest.mark.parametrize("factor", [1e-3, 1e9])
def test_the_currency_does_not_matter(game, factor):
    found = applicable(game)
    other = CostGame.from_costs({c: cost * factor for c, cost in table_of(game).items()})
    assert applicable(other).keys() == found.keys()
    for name, shares in applicable(other).items():
        assert shares / factor == pytest.approx(found[name], abs=1e-9), name
        assert judge(other, shares).verdict == judge(game, found[name]).verdict


def test_a_small_saving_on_large_costs_keeps_its_digits(example):
    game = CostGame.from_costs({c: cost + 1e9 * len(c) for c, cost in table_of(example).items()})
    assert RULES["nucleolus"](game) - 1e9 == pytest.approx([38.75, 28.75, 37.5], abs=1e-5)


@pytest.mark.parametrize("seed", range(8))
def test_players_may_differ_in_size_by_twelve_powers_of_ten(seed):
    rng = np.random.default_rng(seed)
    size = {f"P{i}": s for i, s in enumerate(10 ** rng.uniform(-3, 9, rng.integers(2, 8)))}
    table = {}
    for coalition in (c for k in range(len(size)) for c in combinations(size, k + 1)):
        *others, largest = sorted(size[name] for name in coalition)
        table[coalition] = largest + 0.6 * sum(others) * rng.uniform(0.9, 1.1)
    game = CostGame.from_costs(table)
    found = applicable(game)
    assert found["nucleolus"].sum() == pytest.approx(game.total, rel=1e-12)
    if not core_is_empty(game):
        assert judge(game, found["equal_profit"]).verdict == "stable"


@pytest.mark.parametrize("extra", np.linspace(0, 1e-12, 21))
def test_the_core_test_and_the_nucleolus_agree_at_the_edge_of_rounding(extra):
    table = {"A": 1, "B": 1, "C": 1, "A+B": 2 - extra, "A+C": 2, "B+C": 2, "A+B+C": 3}
    game = CostGame.from_costs(table)
    assert core_is_empty(game) or judge(game, RULES["nucleolus"](game)).verdict == "stable"


@pytest.mark.parametrize("cost", [1e12, math.inf])
def test_a_prohibitive_coalition_does_not_disturb_the_nucleolus(example, cost):
    # C still pays 37.5. Then the excess of A, 7.5 - b, meets that of B+C, b - 42.5, at b = 25.
    game = CostGame.from_costs(table_of(example) | {("A", "C"): cost})
    assert RULES["nucleolus"](game) == pytest.approx([42.5, 25, 37.5])


def test_rules_that_need_a_coalition_with_no_plan_say_so(example):
    game = CostGame.from_costs(table_of(example) | {("A", "C"): math.inf})
    for name in ("shapley", "tau", "alternative_cost_avoided"):
        with pytest.raises(NotApplicable, match=r"A\+C, which has no feasible plan"):
            RULES[name](game)


def test_a_player_with_no_plan_alone_can_leave_the_shares_open():
    assert not applicable(CostGame.from_costs({"A": math.inf, "B": 1, "A+B": 3}))


def test_equal_profit_evens_out_gains_in_a_profit_table():
    game = CostGame.from_profits({"A": 10, "B": 30, "A+B": 60})
    assert -RULES["equal_profit"](game) == pytest.approx([15, 45])


@pytest.mark.parametrize(
    ("table", "shares"),
    [
        ({"A": 5}, [5]),
        ({"A": 0}, [0]),
        ({"A": 4, "B": 4, "A+B": 6}, [3, 3]),
        ({"A": 0.1, "B": 0.2, "A+B": 0.3}, [0.1, 0.2]),
        ({"A": 0.1, "B": 0.7, "A+B": 0.8}, [0.1, 0.7]),
        ({c: 0 for k in (1, 2, 3) for c in combinations("ABC", k)}, [0, 0, 0]),
    ],
)
def test_every_rule_agrees_on_the_simplest_games(table, shares):
    game = CostGame.from_costs(table)
    for name, rule in RULES.items():
        assert rule(game) == pytest.approx(shares), name
        assert judge(game, rule(game)).verdict == "stable"


def test_the_lp_rules_work_on_fifty_players_with_few_coalitions():
    names = [f"S{i}" for i in range(50)]
    table = dict.fromkeys(names, 10) | {tuple(names): 400, "S0+S1": 12}
    found = applicable(CostGame.from_costs(table, partial=True))
    assert found.keys() == {"nucleolus", "prenucleolus", "equal_profit", "proportional"}
    assert found["equal_profit"] == pytest.approx([6, 6] + [388 / 48] * 48)
    spare = 92 / 49  # shared by the pair and the 48 others
    assert found["nucleolus"] == pytest.approx([6 - spare / 2] * 2 + [10 - spare] * 48)
