"""Solution concepts, each a function from a game to shares. `coalitions/rules.py` lists them."""

import math
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from itertools import permutations
from types import MappingProxyType
from typing import NamedTuple, TypeAlias

import numpy as np
from scipy.special import stdtrit

from cohaul.games.core import core_is_empty, lowest_excess
from cohaul.games.game import Coalition, CostGame, Floats, NotApplicable, Rule, Shares, label
from cohaul.games.minimax import Rows, lexicographic_minimum
from cohaul.games.scaling import Scaled, require_alliance
from cohaul.scenarios import InputError
from cohaul.scenarios.names import in_natural_order

Order: TypeAlias = tuple[str, ...]


def shapley(game: CostGame) -> Shares:
    """Each player pays what it adds on joining, averaged over all orders of joining."""
    _require_complete(game)
    if np.isinf(game.costs).any():
        raise no_plan(game.coalitions[int(game.costs.argmax())])
    scaled, n = Scaled.of(game), len(game.players)
    # The chance that a player finds just these k others there before it.
    chance = np.array([1 / (n * math.comb(n - 1, k)) for k in range(n)] + [0.0])
    size = game.membership.sum(axis=1).astype(int)
    joined = (chance[size - 1] * scaled.costs) @ game.membership
    found = (chance[size] * scaled.costs) @ (1 - game.membership)
    return scaled.shares(joined - found)


def prenucleolus(game: CostGame) -> Shares:
    """Make the largest excess as small as possible, then the next largest, and so on."""
    scaled = Scaled.of(game)
    return scaled.shares(lexicographic_minimum(scaled.excesses(), *scaled.even_split()))


def nucleolus(game: CostGame) -> Shares:
    """As the prenucleolus, but among the shares that leave nobody worse off than alone."""
    if not core_is_empty(game):
        return prenucleolus(game)
    scaled = Scaled.of(game)
    start, directions = scaled.even_split()
    has_plan = np.isfinite(game.alone)
    if not has_plan.all():
        start, _ = scaled.even_split(among=1.0 - has_plan)
    elif scaled.costs[-1] > scaled.tolerance:
        raise NotApplicable("The players do worse all together than each alone.")
    above_alone = Rows(np.eye(len(start))[has_plan], np.zeros(has_plan.sum()))
    return scaled.shares(lexicographic_minimum(scaled.excesses(), start, directions, above_alone))


def tau(game: CostGame) -> Shares:
    """Tijs's compromise between the least and the most that each player could be asked to pay."""
    _require_complete(game)
    least = _separable_costs(game)
    gaps = game.costs - game.membership @ least
    concessions = np.array([gaps[member > 0].min() for member in game.membership.T])
    rest, rounding = gaps[-1], Scaled.of(game).rounding
    if concessions.min() < -rounding or concessions.sum() < rest - rounding:
        raise NotApplicable(
            "No shares lie between each player's best and worst claim "
            "(the game is not quasi-balanced)."
        )
    return least + _split(game, rest, np.maximum(concessions, 0), "The players' concessions")


def equal_profit(game: CostGame) -> Shares:
    """The core point with the most even relative savings.

    The widest gap between two players' relative savings is least, then the next widest, and so on.
    A player with a cost alone of 0 has no relative saving, and its share is 0.
    """
    require_alliance(game)
    size = np.abs(_alone_of_one_sign(game))
    if core_is_empty(game):
        raise NotApplicable("The core is empty.")
    if not size.any():
        return proportional(game)
    scaled = Scaled.of(game)
    excesses = scaled.excesses()
    start = lowest_excess(excesses, *scaled.even_split(among=np.sign(size)))
    if (excesses.at(start.point) > scaled.tolerance).any():
        names = ", ".join(name for name, s in zip(game.players, size, strict=True) if not s)
        raise NotApplicable(f"There is no relative saving on a {game.kind} alone of 0 ({names}).")
    relative = np.eye(len(size))[size > 0] * np.median(size[size > 0]) / size[size > 0, None]
    gaps = np.array([a - b for a, b in permutations(relative, 2)]).reshape(-1, len(size))
    goals = Rows(gaps, np.zeros(len(gaps)))
    return scaled.shares(lexicographic_minimum(goals, start.point, start.directions, excesses))


def alternative_cost_avoided(game: CostGame) -> Shares:
    """Each pays its separable cost; the rest is split by cost alone minus separable cost."""
    separable = _separable_costs(game)
    avoided = _costs(game, [(name,) for name in game.players]) - separable
    return separable + _split(game, game.total - separable.sum(), avoided, "The costs avoided")


def proportional(game: CostGame) -> Shares:
    """Each player pays in proportion to its cost alone."""
    require_alliance(game)
    return _split(game, game.total, _alone_of_one_sign(game), f"The {game.kind}s alone")


RULES: Mapping[str, Rule] = MappingProxyType(
    {
        "shapley": shapley,
        "nucleolus": nucleolus,
        "prenucleolus": prenucleolus,
        "tau": tau,
        "equal_profit": equal_profit,
        "alternative_cost_avoided": alternative_cost_avoided,
        "proportional": proportional,
    }
)


def no_plan(coalition: Coalition) -> NotApplicable:
    return NotApplicable(f"It needs {label(coalition)}, which has no feasible plan.")


def _require_complete(game: CostGame) -> None:
    if not game.complete:
        raise NotApplicable("It needs every coalition, and only some were priced.")


def _costs(game: CostGame, coalitions: Iterable[Coalition]) -> Floats:
    costs = {coalition: game.cost(coalition) for coalition in coalitions}
    for coalition, cost in costs.items():
        if math.isinf(cost):
            raise no_plan(coalition)
    return np.array(list(costs.values()))


def _separable_costs(game: CostGame) -> Floats:
    """Each player's marginal cost to the grand coalition."""
    require_alliance(game)
    others = (tuple(p for p in game.players if p != name) for name in game.players)
    return game.total - _costs(game, others)


def _alone_of_one_sign(game: CostGame) -> Floats:
    alone = _costs(game, [(name,) for name in game.players])
    if alone.min() < 0 < alone.max():
        raise NotApplicable(f"The {game.kind}s alone differ in sign, so they set no proportions.")
    return alone


def _split(game: CostGame, amount: float, weights: Floats, what: str) -> Floats:
    rounding = Scaled.of(game).rounding
    if abs(weights.sum()) > rounding:
        return amount * (weights / float(weights.sum()))
    if abs(amount) > 2 * rounding:
        raise NotApplicable(f"{what} add up to 0, so they set no proportions.")
    return np.full(len(weights), amount / len(weights))


class SampledShapley(NamedTuple):
    players: Coalition
    shares: Shares  # they add up to the total exactly
    low: Shares  # each player's confidence interval, for the sampling error alone
    high: Shares


def sampled_orders(players: Collection[str], samples: int, seed: int) -> list[Order]:
    """Antithetic sampling: random joining orders, each followed by its reverse.

    An odd `samples` is rounded up. Who is early in one is late in the other, so errors offset.
    """
    if samples < 1:
        raise InputError(f"The number of samples is {samples}. Give 1 or more.")
    names, rng = in_natural_order(players), np.random.default_rng(seed)
    orders: list[Order] = []
    while len(orders) < samples:
        order = tuple(names[i] for i in rng.permutation(len(names)))
        orders += [order, order[::-1]]
    return orders


def prefixes(orders: Sequence[Order]) -> list[Coalition]:
    """The coalitions whose cost `sampled_shapley` asks for, each once, from the smallest."""
    found = (in_natural_order(order[: k + 1]) for order in orders for k in range(len(order)))
    return sorted(dict.fromkeys(found), key=len)


def sampled_shapley(
    orders: Sequence[Order], cost: Callable[[Coalition], float], confidence: float = 0.95
) -> SampledShapley:
    """Estimate the Shapley value as the mean marginal cost, with Student's confidence interval."""
    players = in_natural_order(set(orders[0])) if orders else ()
    if not players or any(in_natural_order(order) != players for order in orders):
        raise InputError("Give one or more orders, each with every player once.")
    if not 0 < confidence < 1:
        raise InputError(f"The confidence is {confidence}. Give a number between 0 and 1.")
    costs: dict[frozenset[str], float] = {frozenset(): 0.0}
    for coalition in prefixes(orders):
        costs[frozenset(coalition)] = value = cost(coalition)
        if not math.isfinite(value):
            raise no_plan(coalition)
    added = np.empty((len(orders), len(players)))
    for row, order in zip(added, orders, strict=True):
        steps = np.diff([costs[frozenset(order[:k])] for k in range(len(order) + 1)])
        row[[players.index(name) for name in order]] = steps
    if [order[::-1] for order in orders[::2]] == list(orders[1::2]):
        added = (added[::2] + added[1::2]) / 2  # an order and its reverse are one observation
    shares, count = added.mean(axis=0), len(added)
    error = math.inf
    if count > 1:
        quantile = stdtrit(count - 1, (1 + confidence) / 2)
        error = quantile * added.std(axis=0, ddof=1) / math.sqrt(count)
    return SampledShapley(players, shares, shares - error, shares + error)
