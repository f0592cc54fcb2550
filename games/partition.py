"""The cheapest way to split the players into alliances."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.linalg import null_space
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import csc_array

from cohaul.games.core import core_is_empty
from cohaul.games.game import Coalition, CostGame, Floats, Shares
from cohaul.games.minimax import Rows, lexicographic_minimum
from cohaul.games.scaling import Scaled

_MAX_ENUMERATED = 16  # players; enumeration takes 3^n steps
_MILP_TIE_BREAK = 1e-4  # in scaled units: above the costs' rounding and HiGHS's stopping gap


class Partition(NamedTuple):
    alliances: tuple[Coalition, ...]  # empty where no split has feasible plans
    cost: float


def cheapest_partition(game: CostGame) -> Partition:
    """The cheapest split into known coalitions; on a tie, the one with the fewest alliances.

    Among those, the first player gets the partners that come first by name.
    """
    if not core_is_empty(game):
        return Partition((game.players,), game.total)
    search = _enumerate if len(game.players) <= _MAX_ENUMERATED else _solve_milp
    rows = sorted(search(Scaled.of(game)), key=lambda row: game.membership[row].argmax())
    cost = math.fsum(game.costs[rows]) if rows else math.inf
    return Partition(tuple(game.coalitions[row] for row in rows), cost)


def partition_nucleolus(game: CostGame, partition: Sequence[Coalition], limits: Floats) -> Shares:
    """The nucleolus for a coalition structure (Aumann and Drèze, 1974), with caps on the shares.

    Each alliance pays its own cost, which its members' `limits` must cover. Singletons have no cap.
    """
    scaled = Scaled.of(game)
    rows = [game.coalitions.index(group) for group in partition]
    blocks, allied = game.membership[rows], np.array([(n,) not in partition for n in game.players])
    start = limits - ((blocks @ limits - game.costs[rows]) / blocks.sum(axis=1)) @ blocks
    above = Rows(np.eye(len(limits))[allied], scaled.point(limits)[allied])
    point = lexicographic_minimum(scaled.excesses(), scaled.point(start), null_space(blocks), above)
    return scaled.shares(point)


def _enumerate(scaled: Scaled) -> list[int]:
    """Dynamic programming over sets of players as bit masks, all sets of one size at a time."""
    n = len(scaled.origin)
    bits = 1 << np.arange(n)
    masks = scaled.game.membership.astype(np.int64) @ bits
    cost = np.full(1 << n, math.inf)
    cost[masks] = scaled.costs + 2 * scaled.tolerance  # so that fewer alliances win a tie
    best = np.zeros(1 << n)
    first_alliance = np.zeros(1 << n, dtype=np.int64)
    members = np.arange(1 << n)[:, None] & bits
    sizes = np.count_nonzero(members, axis=1)
    for size in range(1, n + 1):
        sets = np.flatnonzero(sizes == size)
        with_first_member = np.arange(1, 1 << size, 2) >> np.arange(size)[:, None] & 1
        choices = members[sets][members[sets] > 0].reshape(-1, size) @ with_first_member
        totals = cost[choices] + best[sets[:, None] ^ choices]
        best[sets] = totals.min(axis=1)
        tied = totals <= best[sets, None] + scaled.tolerance
        first_alliance[sets] = choices[np.arange(len(sets)), tied.argmax(axis=1)]
    rows = []
    left = (1 << n) - 1 if math.isfinite(best[-1]) else 0
    while left:
        rows.append(int(np.argmax(masks == first_alliance[left])))
        left ^= int(first_alliance[left])
    return rows


def _solve_milp(scaled: Scaled) -> list[int]:
    feasible = np.flatnonzero(np.isfinite(scaled.costs))
    if not len(feasible):
        return []
    result = milp(
        scaled.costs[feasible].round(5) + _MILP_TIE_BREAK,
        constraints=LinearConstraint(csc_array(scaled.game.membership[feasible].T), 1, 1),
        integrality=1,
        bounds=Bounds(0, 1),
        options={"mip_rel_gap": 0},
    )
    if result.status == 2:  # infeasible
        return []
    if not result.success:
        raise ArithmeticError(f"The search for the cheapest partition failed: {result.message}")
    return [int(row) for row in feasible[result.x > 0.5]]
