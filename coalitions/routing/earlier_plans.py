"""Keeping a plan when the figures change, so that a comparison does not show a search's luck."""

from dataclasses import replace
from typing import NamedTuple

from cohaul.coalitions.routing.entries import Entry
from cohaul.scenarios import Scenario
from cohaul.solver import Plan, Solution
from cohaul.solver.solve import checked

LEAST_GAIN = 1e-4  # of the cost: a smaller one changes no plan, even where there is no spread


class Precedent(NamedTuple):
    """A coalition's plan from an earlier or a compared scenario, which it may keep."""

    entry: Entry
    origin: Scenario  # the figures from which a change is measured


def plan_to_keep(entry: Entry, precedent: Precedent) -> Solution | None:
    """The old plan, priced in the new scenario. None if it is infeasible or clearly beaten.

    The new plan (`entry`) must save more than its estimated search error. What it would have saved
    under the old scenario too is search luck, and does not count.
    """
    old, origin = precedent
    if (kept := _carried(old.plan, old.scenario, entry.scenario)) is None:
        return None
    if entry.best is None:
        return kept
    before = _carried(old.plan, old.scenario, origin)
    instead = _carried(entry.plan, entry.scenario, origin)
    luck = max(0.0, before.total_cost - instead.total_cost) if before and instead else 0.0
    if kept.total_cost - entry.cost - luck > max(entry.spread, LEAST_GAIN * entry.cost):
        return None
    return replace(kept, seconds=entry.best.seconds, convergence=entry.best.convergence)


def _carried(plan: Plan, old: Scenario, new: Scenario) -> Solution | None:
    """Price old routes in the `new` scenario, reloaded if demand changed. None if infeasible."""
    from cohaul.solver.hybrid.quantities import refilled  # it loads numba

    before, after = ([(r.retailer, r.product, r.mean_kg) for r in s.demand] for s in (old, new))
    fitted = plan if before == after else refilled(new, plan)
    return None if fitted is None else checked(new, fitted)
