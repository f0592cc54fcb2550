"""From a group of suppliers to an offer for each, on the declared figures."""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property, partial

import numpy as np

from cohaul.agents.messages import Delivery, Members, Offer
from cohaul.coalitions.billing import RouteSplit, plan_shares
from cohaul.coalitions.costs import CoalitionCosts
from cohaul.coalitions.game import AllianceGame, alliance_game, subsets
from cohaul.coalitions.routing.costs import RoutedCosts
from cohaul.coalitions.rules import RULES, SharingRule
from cohaul.coordinator.replanning import plan_for_all
from cohaul.games import NotApplicable
from cohaul.scenarios.ties import highest_first, is_cheaper
from cohaul.scenarios.wording import listed
from cohaul.solver import NoFeasiblePlan, Solution, price
from cohaul.solver.plan import restricted
from cohaul.verdicts import refute

Offers = dict[str, Offer]


class Proposer:
    """Plans groups and turns their shares into offers. Use a new one when the scenario changes."""

    def __init__(self, costs: CoalitionCosts, rule: SharingRule) -> None:
        self.costs = costs
        self.refusals: dict[Members, str] = {}  # why a group could not be offered anything
        self.no_other_plan: dict[Members, str] = {}  # why replanning had nothing to offer it
        self._rule, self._fee = rule, costs.scenario.alliance.fee
        self._replanned: dict[Members, Offers] = {}
        self._plans: dict[tuple[Members, bool], Solution | None] = {}  # the flag: if replanned
        self._offers: dict[Members, Offers] = {}

    def prepare(self, groups: Sequence[Members], *, lightly: bool = False) -> None:
        """Plan several groups in one batch, with every coalition that the rule needs."""
        if not (groups := [group for group in groups if group not in self._offers]):
            return
        needed = self._needed(groups)
        self.costs.price([] if lightly else groups, needed)
        self.costs.freeze(groups, needed)
        for group in groups:
            try:
                self._offers[group] = self._bill(group)
            except NoFeasiblePlan as reason:
                self._offers[group], self.refusals[group] = {}, str(reason)
            except NotApplicable as reason:
                self._offers[group] = {}
                self.refusals[group] = f"The rule {self._rule.name} does not apply. {reason}"

    def scrutinise(self, groups: Sequence[Members], pays: Mapping[str, float]) -> None:
        """Search harder for the groups that would save most against what their members now pay."""
        costs, new = self.costs, [group for group in groups if group not in self._offers]
        if not (new and isinstance(costs, RoutedCosts)):
            return
        costs.warm_start(self._needed(new))
        gains = {g: sum(pays[n] for n in g) - costs.cost(g) - self._fee * len(g) for g in new}
        nearest = costs.distinct(highest_first(gains, sum(pays.values()))[: refute.RIVALS])
        if open_to_change := list(filter(costs.may_change, nearest)):
            for _ in range(refute.LOOKS):
                costs.search_afresh(open_to_change)

    def offers(self, group: Members) -> Offers:
        """Each member's offer, or {} if the group has no plan or the rule does not apply."""
        if group not in self._offers:
            self.prepare([group])
        return self._offers[group]

    def replanned(self, group: Members) -> Offers:
        """Offers from another plan in which nobody's declared cost is above going alone, or {}."""
        if group not in self._replanned:
            try:
                self._replanned[group] = self._replan(group)
            except NotApplicable as reason:
                self._replanned[group], self.no_other_plan[group] = {}, str(reason)
        return self._replanned[group]

    def solution(self, offer: Offer) -> Solution | None:
        """The plan behind an offer, or None if the costs come from a table."""
        return self._plans[offer.members, offer.replanned]

    def declared_cost(self, name: str, offer: Offer | None) -> float:
        """What a supplier pays under an offer, or else alone, as far as its tender tells."""
        if offer is None:
            return self.costs.cost((name,))
        holding = _holding(self.solution(offer), name)
        return holding + offer.transport_bill + offer.fee - offer.rebate

    def doubts(self, groups: Sequence[Members]) -> "BillDoubts":
        games = [alliance_game(self.costs, g, subsets(g, {1, len(g)})) for g in groups]
        return BillDoubts(games, (self._rule.adjusts or self._rule).split)

    def saving(self, group: Members) -> float:
        if math.isinf(self.costs.cost(group)):
            return -math.inf
        return sum(self.costs.cost((name,)) for name in group) - self.costs.cost(group)

    def likely_saving(self, group: Members, larger: Members) -> float:
        """Estimate a group's saving with no search, by trimming the `larger` group's plan to it."""
        scenario = self.costs.scenario.of(group)
        alone = sum(self.costs.cost((name,)) for name in group)
        if math.isinf(self.costs.cost(larger)):
            return -alone
        if (solution := self.costs.priced(larger).solution) is None:
            return self.saving(group)
        plan = restricted(solution.plan, scenario)
        return alone - price(scenario, plan).total_cost

    def _needed(self, groups: Sequence[Members]) -> list[Members]:
        return list(dict.fromkeys(c for g in groups for c in self._rule.needs(self.costs, g)))

    def _bill(self, group: Members) -> Offers:
        if math.isinf(self.costs.cost(group)):
            raise NoFeasiblePlan(self.costs.priced(group).no_plan)
        game = alliance_game(self.costs, group, self._rule.needs(self.costs, group))
        shares = dict(zip(group, (self._rule.shares(game) - game.fee).tolist(), strict=True))
        return self._written(game.whole.solution, shares, replanned=False)

    def _replan(self, group: Members) -> Offers:
        split, usual = self._rule.split, self.offers(group)
        if not (split and isinstance(self.costs, RoutedCosts)):
            splitting = (name for name, rule in RULES.items() if rule.split)
            raise NotApplicable(f"Replanning is for the rules {listed(splitting)}.")
        alone = {name: self.declared_cost(name, None) for name in group}
        if not any(is_cheaper(alone[n], self.declared_cost(n, usual[n])) for n in group):
            raise NotApplicable("By the tenders, nobody pays more than alone as it is.")
        limits = {name: cost - self._fee for name, cost in alone.items()}
        search = partial(plan_for_all, self.costs, group, split, limits)
        if (solution := self.costs.replanned(group, (split, *limits.items()), search)) is None:
            raise NotApplicable("None was found in which nobody pays more than alone.")
        shares = plan_shares(split, self.costs.scenario.of(group), solution.pricing)
        return self._written(solution, shares, replanned=True)

    def _written(
        self, solution: Solution | None, shares: Mapping[str, float], replanned: bool
    ) -> Offers:
        group = tuple(shares)
        scenario, self._plans[group, replanned] = self.costs.scenario.of(group), solution
        owner = {product.name: product.supplier for product in scenario.products}
        delivered = solution.plan.deliveries(scenario.periods) if solution else {}
        rows = [(row.retailer, row.product) for row in scenario.demand]
        return {
            name: Offer(
                members=group,
                deliveries=tuple(
                    Delivery(retailer, product, tuple(delivered[retailer, product]))
                    for retailer, product in rows
                    if owner[product] == name and (retailer, product) in delivered
                ),
                transport_bill=share - _holding(solution, name),
                fee=self._fee,
                replanned=replanned,
            )
            for name, share in shares.items()
        }


def _holding(solution: Solution | None, name: str) -> float:
    return solution.pricing.holding[name] if solution else 0.0


class BillDoubts(Mapping[str, float]):
    """How far another search might move each member's bill. It is worked out when first read."""

    def __init__(self, games: Sequence[AllianceGame], split: RouteSplit | None) -> None:
        self._games, self._split = games, split

    def __getitem__(self, name: str) -> float:
        return self._doubts[name]

    def __iter__(self) -> Iterator[str]:
        return (name for game in self._games for name in game.players)

    def __len__(self) -> int:
        return sum(len(game.players) for game in self._games)

    @cached_property
    def _doubts(self) -> dict[str, float]:
        doubts: dict[str, float] = {}
        for game in self._games:
            if self._split and game.whole.solution:
                ranges = game.bill_sensitivity(self._split).ranges()
                doubts |= zip(game.players, np.maximum(*ranges).tolist(), strict=True)
            else:
                doubts |= {name: game.spread + game.doubts[name,] for name in game.players}
        return doubts
