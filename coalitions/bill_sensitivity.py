"""How far the bills under a rule that splits routes would move with another near-best plan."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cohaul.coalitions.billing import RouteSplit, plan_shares
from cohaul.coalitions.costs import Priced
from cohaul.coalitions.sharing_groups import loners
from cohaul.games.game import Floats
from cohaul.scenarios import Scenario
from cohaul.scenarios.ties import TIE
from cohaul.solver import Plan, Pricing, price

# `benchmarks/verdicts.py` measures what these do.
NEAR = 2.0  # in spreads: how much dearer than the plan in use a near-best plan may be
UNSEEN = 0.3  # plans not seen move half of the total by this times the root of the relative spread
UNLIKE = 0.005  # the relative spread at which two plans have little in common any more


def near_best(known: Priced, scenario: Scenario, up_to: float = 0.0) -> list[Pricing]:
    """Price the plan in use, followed by the other known plans that cost almost as little."""
    if known.solution is None:
        return []
    first, *others = (price(scenario, plan) for plan in (known.solution.plan, *known.alternatives))
    limit = first.total_cost * (1 + TIE) + max(NEAR * known.spread, up_to - known.cost)
    return [first, *(pricing for pricing in others if pricing.total_cost <= limit)]


def unseen_change(paid: Floats, total: float, spread: float) -> Floats:
    """Estimate how far each bill might change under good plans that the search did not find."""
    part = np.clip(paid / total, 0, 1) if total else paid  # a bill of half the total moves most
    return np.asarray(UNSEEN * 2 * np.sqrt(min(spread, UNLIKE * total) * total * part * (1 - part)))


class BillSensitivity(NamedTuple):
    bills: Floats  # [plan, member], with the plan in use first
    spread: float

    @classmethod
    def of(
        cls, split: RouteSplit, scenario: Scenario, plans: Sequence[Pricing], spread: float
    ) -> "BillSensitivity":
        """Work out the members' bills under each of `plans`, dividing route costs by `split`."""
        bills = np.array([list(plan_shares(split, scenario, p).values()) for p in plans])
        driven = Plan(tuple(trip.route for plan in plans for trip in plan.trips))
        return cls(bills, spread * (len(loners(scenario, driven)) < len(scenario.suppliers)))

    def ranges(self) -> tuple[Floats, Floats]:
        """How far each member's bill might fall, and how far it might rise."""
        changes, unseen = self._moves(np.eye(self.bills.shape[1]))
        return np.maximum(-changes.min(axis=0), unseen), np.maximum(changes.max(axis=0), unseen)

    def widen(self, doubts: Floats, excess: Floats, membership: Floats) -> Floats:
        """Widen each group's error bound on its excess, as other good plans give other bills."""
        changes, unseen = self._moves(membership)
        doubts = np.maximum(doubts, unseen)
        blocked = (excess + changes > np.maximum(unseen, self.spread) + self._rounding).any(axis=1)
        falls = -changes[~blocked].min(axis=0, initial=0.0)
        return np.asarray(np.maximum(doubts, np.where(excess > 0, falls, changes.max(axis=0))))

    @property
    def _rounding(self) -> float:
        return TIE * float(self.bills[0].sum())

    def _moves(self, membership: Floats) -> tuple[Floats, Floats]:
        """The change in each group's bill under each known plan, and a guess for unseen plans."""
        paid = self.bills @ membership.T
        changes = np.where(np.abs(paid - paid[0]) > self._rounding, paid - paid[0], 0.0)
        return changes, unseen_change(paid[0], float(self.bills[0].sum()), self.spread)
