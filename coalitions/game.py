"""The cost game of a group of suppliers, with its fees and the doubt of each figure."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import combinations

import numpy as np

from cohaul.coalitions.bill_sensitivity import BillSensitivity, near_best
from cohaul.coalitions.billing import RouteSplit
from cohaul.coalitions.costs import CoalitionCosts, Priced
from cohaul.coalitions.routing.error_estimate import worst_miss
from cohaul.coalitions.sharing_groups import sharing_groups
from cohaul.games import (
    Coalition,
    CostGame,
    Judgement,
    NotApplicable,
    Shares,
    excesses,
    judge,
    prefixes,
    sampled_orders,
    subsidy,
)
from cohaul.games.game import Floats
from cohaul.games.solution_concepts import Order
from cohaul.scenarios import Scenario
from cohaul.scenarios.ties import TIE
from cohaul.solver import Pricing, Solution

EVERY_GROUP = 7  # the most suppliers for which a negotiation tries every group
SAMPLED_ORDERS = {"quick": 8, "normal": 16, "thorough": 48}


@dataclass(frozen=True, eq=False, kw_only=True)
class AllianceGame(CostGame):
    """What a sharing rule is given: a cost game, and the plan that lies behind its total."""

    scenario: Scenario = field(repr=False)
    whole: Priced = field(repr=False)
    doubts: Mapping[Coalition, float] = field(repr=False)  # each coalition's spread
    spread: float = field(repr=False)  # the whole's
    apart: frozenset[Coalition] = field(repr=False)  # those that share no truck with the rest
    orders: tuple[Order, ...] = field(repr=False)  # the sample, where not all can be priced
    fee: float = field(default=0.0, repr=False)  # in the costs, for each member of a group

    @property
    def solution(self) -> Solution:
        if self.whole.solution is None:
            raise NotApplicable(self.whole.no_plan or "It needs routes, and these costs are given.")
        return self.whole.solution

    @cached_property
    def without_fees(self) -> "AllianceGame":
        fees = np.array([_fees(coalition, self.fee) for coalition in self.coalitions])
        return replace(self, costs=self.costs - fees, fee=0.0) if self.fee else self

    @cached_property
    def surely_empty(self) -> bool:
        """Whether the core stays empty even allowing for the worst error in the total cost."""
        miss = worst_miss(self.spread, self.total - _fees(self.players, self.fee))
        return math.isinf(self.total) or subsidy(self) > miss + TIE * abs(self.total)

    def worst_miss(self, coalition: Coalition) -> float:
        """How much cheaper a coalition's plan might be, if its searches were very unlucky."""
        return worst_miss(self.doubts[coalition], self.cost(coalition) - _fees(coalition, self.fee))

    def bill_sensitivity(self, split: RouteSplit) -> BillSensitivity:
        return BillSensitivity.of(split, self.scenario, self._near_best, self.spread)

    def ranges(self, split: RouteSplit) -> tuple[Floats, Floats]:
        """How far each bill might fall and rise, over near-best plans and the negotiated plan."""
        plans = near_best(self.whole, self.scenario, self.whole.offered_at or 0.0)
        return BillSensitivity.of(split, self.scenario, plans, self.spread).ranges()

    def judge(self, shares: Shares, split: RouteSplit | None = None) -> Judgement:
        return judge(self, shares, self.doubts_under(shares, split))

    def doubts_under(
        self, shares: Shares, split: RouteSplit | None = None
    ) -> dict[Coalition, float]:
        """Each coalition's error bound: how far better plans might move its excess towards 0.

        A negative excess rises if the coalition finds a cheaper plan, and a positive one falls only
        if the whole alliance does. Give `split` if the shares are its bills, which vary by plan.
        """
        gains = excesses(self, shares)
        excess = np.array(list(gains.values()))
        doubts = np.where(excess > 0, self.spread, [self.doubts[c] for c in gains])
        if split and self.whole.solution:
            doubts = self.bill_sensitivity(split).widen(doubts, excess, self.membership[:-1])
        if not (excess > doubts).any() and (excess > 0).any() and self.surely_empty:
            doubts[excess > 0] = 0.0  # no plan would mend every excess
        # A group that shares no truck, and pays just for its own, has nothing to be in doubt.
        settled = {coalition: 0.0 for coalition in self.apart if gains[coalition] == 0}
        return dict(zip(gains, (doubts + 0.0).tolist(), strict=True)) | settled

    @cached_property
    def _near_best(self) -> list[Pricing]:
        return near_best(self.whole, self.scenario)


def subsets(members: Coalition, sizes: Iterable[int]) -> list[Coalition]:
    return [group for size in sizes if size > 0 for group in combinations(members, size)]


def shapley_orders(costs: CoalitionCosts, members: Coalition) -> tuple[Order, ...]:
    if len(members) <= costs.most_in_full:
        return ()
    return tuple(sampled_orders(members, SAMPLED_ORDERS[costs.search.effort], costs.search.seed))


def coalitions_to_price(costs: CoalitionCosts, members: Coalition) -> list[Coalition]:
    """List all coalitions or, for many members, sizes 1, 2, n-1 and n, and a Shapley sample."""
    count = len(members)
    if count <= costs.most_in_full:
        return subsets(members, range(1, count + 1))
    ends = subsets(members, (1, 2, count - 1, count))
    return list(dict.fromkeys([*ends, *prefixes(shapley_orders(costs, members))]))


def alliance_game(
    costs: CoalitionCosts, members: Coalition, coalitions: Iterable[Coalition]
) -> AllianceGame:
    """Build the cost game of `members` from coalitions already priced, adding membership fees."""
    scenario, whole = costs.scenario.of(members), costs.priced(members)
    fee = costs.scenario.alliance.fee
    game = CostGame.from_costs({c: costs.cost(c) + _fees(c, fee) for c in coalitions}, partial=True)
    rivals = game.coalitions[:-1]
    groups = sharing_groups(scenario, whole.solution.plan) if whole.solution else [members]
    return AllianceGame(
        game.players,
        game.coalitions,
        game.costs,
        scenario=scenario,
        whole=whole,
        doubts={coalition: costs.spread(coalition) for coalition in rivals},
        spread=whole.spread,
        apart=frozenset(
            c for c in rivals if all(set(g) <= set(c) or not set(g) & set(c) for g in groups)
        ),
        orders=shapley_orders(costs, members),
        fee=fee if len(members) > 1 else 0.0,
    )


def _fees(coalition: Coalition, fee: float) -> float:
    return fee * len(coalition) if len(coalition) > 1 else 0.0
