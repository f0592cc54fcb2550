"""The Shapley value of a game too big to list, from a sample of joining orders."""

import math
from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from scipy.special import stdtrit

from cohaul.games.game import Coalition, Shares
from cohaul.games.solution_concepts import no_plan
from cohaul.scenarios import InputError
from cohaul.scenarios.names import in_natural_order

Order: TypeAlias = tuple[str, ...]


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
