"""From a group of suppliers to an offer for each, on the declared figures."""

import math
from collections.abc import Sequence

import numpy as np

from cohaul.agents.messages import Delivery, Members, Offer
from cohaul.coordinator.billing import PLAN_RULES
from cohaul.coordinator.book.book import Book
from cohaul.coordinator.rules import SharingRule
from cohaul.coordinator.truck_game import subsets, truck_game
from cohaul.games import NotApplicable
from cohaul.solver import NoFeasiblePlan, price
from cohaul.solver.plan import restricted

Offers = dict[str, Offer]


class Desk:
    """Plans groups and bills them. Use a new one whenever the book turns to new figures."""

    def __init__(self, book: Book, rule: SharingRule, fee: float) -> None:
        self.book = book
        self.refusals: dict[Members, str] = {}  # why a group could not be offered anything
        self._rule, self._fee = rule, fee
        self._offers: dict[Members, Offers] = {}

    def prepare(self, groups: Sequence[Members], *, lightly: bool = False) -> None:
        """Plan several groups in one batch, with every coalition that the rule needs."""
        groups = [group for group in groups if group not in self._offers]
        needed = dict.fromkeys(c for group in groups for c in self._rule.needs(self.book, group))
        if not lightly:
            self.book.quote(groups)
        self.book.survey(needed)
        self.book.merge_parts(needed)
        self.book.seal()
        for group in groups:
            if (entry := self.book.entry(group)).quoted is None:
                entry.quoted = entry.cost
            try:
                self._offers[group] = self._bill(group)
            except NoFeasiblePlan as reason:
                self._offers[group], self.refusals[group] = {}, str(reason)
            except NotApplicable as reason:
                self._offers[group] = {}
                self.refusals[group] = f"The rule {self._rule.name} does not apply. {reason}"

    def offers(self, group: Members) -> Offers:
        """Empty where the group has no feasible plan, or the rule does not apply to it."""
        if group not in self._offers:
            self.prepare([group])
        return self._offers[group]

    def doubts(self, group: Members) -> dict[str, float]:
        """How far another search might move each offer that a group was made."""
        game = truck_game(self.book, group, subsets(group, {1, len(group)}), self._fee)
        if self._rule.name not in (*PLAN_RULES, "stable_weight"):
            return {name: game.spread + game.doubts[name,] for name in group}
        sway = game.sway(self._rule.name if self._rule.name in PLAN_RULES else "weight")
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

    def _bill(self, group: Members) -> Offers:
        solution = self.book.solution(group)
        game = truck_game(self.book, group, self._rule.needs(self.book, group), self._fee)
        owner = {product.name: product.supplier for product in game.scenario.products}
        delivered = solution.plan.deliveries(game.scenario.periods)
        rows = [(row.retailer, row.product) for row in game.scenario.demand]
        return {
            name: Offer(
                members=group,
                deliveries=tuple(
                    Delivery(retailer, product, tuple(delivered[retailer, product]))
                    for retailer, product in rows
                    if owner[product] == name and (retailer, product) in delivered
                ),
                transport_bill=share - game.fee - solution.pricing.holding[name],
                fee=self._fee,
            )
            for name, share in zip(group, self._rule.shares(game).tolist(), strict=True)
        }
