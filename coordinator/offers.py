"""From a group of suppliers to an offer for each, on the declared figures."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from cohaul.agents.messages import Delivery, Members, Offer
from cohaul.coalitions.billing import PLAN_RULES, plan_shares
from cohaul.coalitions.game import alliance_game, subsets
from cohaul.coalitions.routing.costs import RoutedCosts
from cohaul.coalitions.rules import SharingRule
from cohaul.coordinator.replanning import plan_for_all
from cohaul.games import NotApplicable
from cohaul.scenarios.ties import highest_first, is_cheaper
from cohaul.scenarios.wording import listed
from cohaul.solver import NoFeasiblePlan, Solution, price
from cohaul.solver.plan import restricted
from cohaul.verdicts import refute

Offers = dict[str, Offer]


class Proposer:
    """Plans groups and bills them. Use a new one whenever the book turns to new figures."""

    def __init__(self, book: RoutedCosts, rule: SharingRule, fee: float) -> None:
        self.book = book
        self.refusals: dict[Members, str] = {}  # why a group could not be offered anything
        self.no_other_plan: dict[Members, str] = {}  # why replanning had nothing to offer it
        self._rule, self._fee = rule, fee
        self._replanned: dict[Members, Offers] = {}
        self._plans: dict[tuple[Members, bool], Solution] = {}  # by group, and whether replanned
        self._offers: dict[Members, Offers] = {}

    def prepare(self, groups: Sequence[Members], *, lightly: bool = False) -> None:
        """Plan several groups in one batch, with every coalition that the rule needs."""
        if not (groups := [group for group in groups if group not in self._offers]):
            return
        needed = self._needed(groups)
        if not lightly:
            self.book.solve(groups)
        self.book.warm_start(needed)
        self.book.merge_parts(needed)
        self.book.freeze()
        for group in groups:
            if (entry := self.book.entry(group)).offered_at is None:
                entry.offered_at = entry.cost
            try:
                self._offers[group] = self._bill(group)
            except NoFeasiblePlan as reason:
                self._offers[group], self.refusals[group] = {}, str(reason)
            except NotApplicable as reason:
                self._offers[group] = {}
                self.refusals[group] = f"The rule {self._rule.name} does not apply. {reason}"

    def scrutinise(self, groups: Sequence[Members], pays: Mapping[str, float]) -> None:
        """Search afresh for the new groups that would gain most, as side payments rest on them."""
        if not (new := [group for group in groups if group not in self._offers]):
            return
        book = self.book
        book.warm_start(self._needed(new))
        gains = {g: sum(pays[n] for n in g) - book.cost(g) - self._fee * len(g) for g in new}
        nearest = book.distinct(highest_first(gains, sum(pays.values()))[: refute.RIVALS])
        if open_to_change := list(filter(book.is_first_plan, nearest)):
            for _ in range(refute.LOOKS):
                refute.search_afresh(book, open_to_change)

    def offers(self, group: Members) -> Offers:
        """Empty where the group has no feasible plan, or the rule does not apply to it."""
        if group not in self._offers:
            self.prepare([group])
        return self._offers[group]

    def replanned(self, group: Members) -> Offers:
        """Offers that all would accept by the coordinator's estimate, where the usual are not."""
        if group not in self._replanned:
            try:
                self._replanned[group] = self._replan(group)
            except NotApplicable as reason:
                self._replanned[group], self.no_other_plan[group] = {}, str(reason)
        return self._replanned[group]

    def solution(self, offer: Offer) -> Solution:
        """The plan behind an offer."""
        return self._plans[offer.members, offer.replanned]

    def declared_cost(self, name: str, offer: Offer | None) -> float:
        """What a supplier pays under an offer, or else alone, as far as its tender tells."""
        if offer is None:
            return self.book.cost((name,))
        holding = self.solution(offer).pricing.holding[name]
        return holding + offer.transport_bill + offer.fee - offer.rebate

    def doubts(self, group: Members) -> dict[str, float]:
        """How far another search might move each offer that a group was made."""
        game = alliance_game(self.book, group, subsets(group, {1, len(group)}), self._fee)
        if self._rule.name not in (*PLAN_RULES, "stable_weight"):
            return {name: game.spread + game.doubts[name,] for name in group}
        sway = game.bill_sensitivity(self._rule.name if self._rule.name in PLAN_RULES else "weight")
        return dict(zip(group, np.maximum(*sway.ranges()).tolist(), strict=True))

    def saving(self, group: Members) -> float:
        """What a planned group saves against its members alone."""
        if math.isinf(self.book.cost(group)):
            return -math.inf
        return sum(self.book.cost((name,)) for name in group) - self.book.cost(group)

    def likely_saving(self, group: Members, larger: Members) -> float:
        """A guess without a search: a larger group's plan, less the goods of those left out."""
        scenario = self.book.scenario.of(group)
        alone = sum(self.book.cost((name,)) for name in group)
        if math.isinf(self.book.cost(larger)):
            return -alone
        plan = restricted(self.book.solution(larger).plan, scenario)
        return alone - price(scenario, plan).total_cost

    def _needed(self, groups: Sequence[Members]) -> list[Members]:
        return list(dict.fromkeys(c for g in groups for c in self._rule.needs(self.book, g)))

    def _bill(self, group: Members) -> Offers:
        solution = self.book.solution(group)
        game = alliance_game(self.book, group, self._rule.needs(self.book, group), self._fee)
        shares = dict(zip(group, (self._rule.shares(game) - game.fee).tolist(), strict=True))
        return self._written(solution, shares, replanned=False)

    def _replan(self, group: Members) -> Offers:
        rule, usual = self._rule.name, self.offers(group)
        if rule not in PLAN_RULES:
            raise NotApplicable(f"Replanning is for the rules {listed(PLAN_RULES)}.")
        alone = {name: self.declared_cost(name, None) for name in group}
        if not any(is_cheaper(alone[n], self.declared_cost(n, usual[n])) for n in group):
            raise NotApplicable("By the tenders, nobody pays more than alone as it is.")
        limits = {name: cost - self._fee for name, cost in alone.items()}
        known, terms = self.book.entry(group).replanned, (rule, *limits.items())
        if terms not in known:
            known[terms] = plan_for_all(self.book, group, rule, limits)
        if (solution := known[terms]) is None:
            raise NotApplicable("None was found in which nobody pays more than alone.")
        shares = plan_shares(rule, self.book.scenario.of(group), solution.pricing)
        return self._written(solution, shares, replanned=True)

    def _written(self, solution: Solution, shares: Mapping[str, float], replanned: bool) -> Offers:
        group = tuple(shares)
        scenario, self._plans[group, replanned] = self.book.scenario.of(group), solution
        owner = {product.name: product.supplier for product in scenario.products}
        delivered = solution.plan.deliveries(scenario.periods)
        rows = [(row.retailer, row.product) for row in scenario.demand]
        return {
            name: Offer(
                members=group,
                deliveries=tuple(
                    Delivery(retailer, product, tuple(delivered[retailer, product]))
                    for retailer, product in rows
                    if owner[product] == name and (retailer, product) in delivered
                ),
                transport_bill=share - solution.pricing.holding[name],
                fee=self._fee,
                replanned=replanned,
            )
            for name, share in shares.items()
        }
