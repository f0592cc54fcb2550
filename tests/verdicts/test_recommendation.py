"""The recommendation on tables of costs, against enumeration and a linear program."""

import math
import random
from itertools import combinations

import numpy as np
import pytest
from scipy.optimize import linprog

from cohaul import games
from cohaul.coalitions.rules import RULES
from cohaul.games import CostGame, NotApplicable
from cohaul.verdicts.recommendation import recommend

EPS = 1e-6


def groups(names):
    return [c for size in range(1, len(names) + 1) for c in combinations(names, size)]


class Table:
    """Given costs. A's weight is 1, B's 2 and so on, and each member pays its own fee."""

    def __init__(self, costs, members, fee=0, spread=0):
        self._spread, self._fee = spread, fee * (len(members) > 1)
        self._bare = CostGame.from_costs({c: costs[c] for c in groups(members)})
        self.game = CostGame.from_costs({c: with_fee(costs, c, fee) for c in groups(members)})

    def spread(self, coalition):
        return self._spread

    def shares(self, rule):
        if math.isinf(self.game.total):
            return None
        weights = np.array([ord(name) - 64 for name in self.game.players])
        by_weight = self._bare.total * weights / weights.sum() + self._fee
        try:
            if rule.name == "stable_weight":
                return games.nearest_stable(self.game, by_weight)
            if rule.name in games.RULES:
                return games.RULES[rule.name](self._bare) + self._fee
        except NotApplicable:
            return None
        return by_weight if rule.name == "weight" else None

    def doubts(self, shares, rule):
        return dict.fromkeys(self.game.coalitions[:-1], self._spread)


def with_fee(costs, group, fee):
    return costs[group] + fee * len(group) * (len(group) > 1)


def advised(costs, limits=None, rule="weight", **terms):
    costs = {tuple(c): cost for c, cost in costs.items()}
    names = max(costs, key=len)
    most = np.array([(limits or {}).get(name, costs[name,]) for name in names], float)
    return recommend(lambda members: Table(costs, members, **terms), names, most, [RULES[rule]])


def partitions(names):
    if not names:
        yield []
        return
    first, *rest = names
    for partners in [(), *groups(rest)]:
        for others in partitions([name for name in rest if name not in partners]):
            yield [(first, *partners), *others]


def random_table(seed):
    """Some suppliers save with nobody, and the whole is not always the cheapest."""
    rng, names = random.Random(seed), tuple("ABCDE"[: 3 + seed % 3])
    alone, idle = {n: rng.randint(50, 200) for n in names}, rng.choice([*names, None, None])
    saved = {}
    for c in groups(names):
        active = tuple(name for name in c if name != idle)
        if active not in saved:
            saved[active] = rng.randint(5, 30) * (len(active) - 1) ** 2 * (len(active) > 1) / 2
        saved[c] = saved[active]
    return {c: sum(alone[name] for name in c) - saved[c] for c in groups(names)}, names, idle


def least_to_gain(costs, partition, limits):
    """The least that the largest gain can be, if each alliance pays its way within the limits."""
    names = list(limits)
    row = lambda group, last: [*(name in group for name in names), last]  # noqa: E731
    asks = {n: costs[n,] - limits[n] if (n,) in partition else 0 for n in names}
    return linprog(
        row((), 1),
        [row(c, -1) for c in costs],
        [costs[c] + sum(map(asks.get, c)) * (len(c) > 1) for c in costs],
        [row(c, 0) for c in partition],
        [costs[c] for c in partition],
        [*((None, None if (n,) in partition else limits[n]) for n in names), (0, None)],
    ).fun


@pytest.mark.parametrize("seed", range(90))
def test_who_and_by_which_shares_and_what_is_left_to_gain(seed):
    (bare, names, idle), rng = random_table(seed), random.Random(-seed)
    fee = rng.choice([0, 0, 3, 12])
    limits = {name: bare[name,] * rng.choice([1] * 8 + [0.95, 0.7]) for name in names}
    advice = advised(bare, limits, fee=fee)
    costs = {c: with_fee(bare, c, fee) for c in bare}

    def acceptable(partition):
        return all(len(c) == 1 or costs[c] <= sum(map(limits.get, c)) + EPS for c in partition)

    possible = [p for p in partitions(names) if acceptable(p)]
    cheapest = min(sum(map(costs.get, p)) for p in possible)
    allied = [name for alliance in advice.alliances for name in alliance]
    partition = [*advice.alliances, *((name,) for name in names if name not in allied)]
    assert acceptable(partition) and idle not in allied
    assert sum(map(costs.get, partition)) == pytest.approx(cheapest)
    for group in partition:
        assert sum(advice.shares[name] for name in group) == pytest.approx(costs[group])
    assert all(advice.shares[name] <= limits[name] + EPS for name in allied)

    least = least_to_gain(costs, partition, limits)
    assert advice.most_to_gain == pytest.approx(least, abs=1e-4)
    assert advice.verdict == ("unstable" if least > EPS else "stable")
    if least > EPS:
        asked = sum(advice.shares[n] if n in allied else limits[n] for n in advice.tempted)
        assert asked - costs[advice.tempted] == pytest.approx(least, abs=1e-4)

    # Of the rules for them all, the first that holds and gives everyone a saving is taken.
    table = Table(bare, names, fee)
    for rule in ("weight", "stable_weight", "shapley", "nucleolus") if partition == [names] else ():
        paid = dict(zip(names, table.shares(RULES[rule]), strict=True))
        holds = all(sum(map(paid.get, c)) <= costs[c] + EPS for c in costs)
        content = all(paid[name] <= limits[name] + EPS for name in names)
        saving = rule == "weight" or all(paid[name] < costs[name,] - 1e-3 for name in names)
        if holds and content and saving:
            assert (advice.rule, advice.shares) == (rule, pytest.approx(paid))
            break


def test_an_empty_core_says_what_remains_to_be_gained():
    advice = advised({"A": 100, "B": 100, "C": 100, "AB": 120, "AC": 120, "BC": 120, "ABC": 210})
    assert advice.shares == pytest.approx(dict.fromkeys("ABC", 70))
    assert (advice.verdict, advice.most_to_gain) == ("unstable", pytest.approx(20))


def test_one_who_adds_nothing_goes_alone_and_still_sets_a_price():
    # C could save 20 with A, so A must get at least that of the 30 that it saves with B.
    costs = {"A": 100, "B": 100, "C": 100, "AB": 170, "AC": 180, "BC": 200, "ABC": 270}
    advice = advised(costs, rule="shapley")
    assert (advice.alliances, advice.verdict) == ((("A", "B"),), "stable")
    assert advice.shares["A"] <= 80 + EPS and advice.shares["C"] == pytest.approx(100)


def test_there_is_a_recommendation_when_every_verdict_is_too_close():
    advice = advised({"A": 100, "B": 100, "AB": 194}, spread=5)
    assert (advice.verdict, advice.most_to_gain) == ("too_close", pytest.approx(5 - 3))
    assert advice.shares == pytest.approx({"A": 97, "B": 97})


def test_shares_bend_to_a_limit_that_no_rule_meets():
    advice = advised({"A": 100, "B": 100, "AB": 160}, {"B": 65})
    assert (advice.rule, advice.shares) == ("adjusted_nucleolus", pytest.approx({"A": 95, "B": 65}))


def test_a_limit_that_no_alliance_can_meet_leaves_them_alone():
    advice = advised({"A": 100, "B": 100, "AB": 160}, {"B": 50})
    assert (advice.alliances, advice.forgone, advice.verdict) == ((), 40, "stable")


def test_those_with_no_plan_all_together_form_the_best_pair():
    costs = {"A": 100, "B": 100, "C": 100, "AB": 150, "AC": 200, "BC": math.inf, "ABC": math.inf}
    advice = advised(costs)
    assert (advice.alliances, advice.verdict) == ((("A", "B"),), "stable")
