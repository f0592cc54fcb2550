import math
from itertools import combinations

import pytest

from cohaul.games import CostGame, cheapest_partition


def partitions(names):
    if not names:
        yield []
    for size in range(len(names)):
        for others in combinations(names[1:], size):
            for rest in partitions([n for n in names[1:] if n not in others]):
                yield [(names[0], *others), *rest]


def cheapest_of_all(game):
    return min((round(sum(map(game.cost, p)), 9), len(p)) for p in partitions(game.players))


def test_no_partition_is_cheaper_or_as_cheap_with_fewer_alliances(game):
    alliances, cost = cheapest_partition(game)
    assert sorted(name for alliance in alliances for name in alliance) == list(game.players)
    assert cost == pytest.approx(sum(map(game.cost, alliances)))
    assert (cost, len(alliances)) == pytest.approx(cheapest_of_all(game))


def test_the_same_holds_among_forty_loners(game):
    loners = [f"Z{i}" for i in range(40)]
    table = dict(zip(game.coalitions, game.costs, strict=True)) | dict.fromkeys(loners, 100)
    large = CostGame.from_costs(table | {(*game.players, *loners): 5000}, partial=True)
    alliances, cost = cheapest_partition(large)
    assert (cost - 4000, len(alliances) - 40) == pytest.approx(cheapest_of_all(game))


@pytest.mark.parametrize("count", [2, 20])
def test_there_may_be_no_feasible_partition(count):
    names = tuple(f"S{i}" for i in range(count))
    table = dict.fromkeys(names, 1) | {"S0": math.inf, names: math.inf}
    assert cheapest_partition(CostGame.from_costs(table, partial=True)) == ((), math.inf)
