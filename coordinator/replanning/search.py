"""The replanning search: build starting plans, anneal from them, and check the result."""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from random import Random

from cohaul.coalitions.billing import RouteSplit
from cohaul.coalitions.routing.costs import RoutedCosts
from cohaul.coalitions.routing.entries import cost_of, with_own_plans
from cohaul.coordinator.replanning.annealing import Annealer
from cohaul.coordinator.replanning.problem import Terms
from cohaul.coordinator.replanning.starts import starting_plans
from cohaul.games import Coalition
from cohaul.scenarios import Scenario
from cohaul.scenarios.ties import is_cheaper, lowest_first
from cohaul.solver import Search, Solution
from cohaul.solver.effort import LEAST_CELLS, cells, effort_of
from cohaul.solver.search import EFFORTS
from cohaul.solver.stock import busy_suppliers

PROGRAMMES = 600  # linear programmes in one annealing at normal effort
ANNEALINGS = 3


def plan_for_all(
    costs: RoutedCosts, group: Coalition, split: RouteSplit, limits: Mapping[str, float]
) -> Solution | None:
    """The cheapest plan found in which no share passes its limit.

    The group and each member alone must have been priced. Their costs are left as they are.
    """
    if math.isinf(costs.cost(group)):
        return None
    terms, cheapest = Terms(costs.scenario.of(group), split, limits), costs.solution(group)
    if not terms.losers(cheapest):
        return cheapest
    too_tight = is_cheaper(sum(limits[name] for name in group), cheapest.total_cost)
    if too_tight or not busy_suppliers(terms.scenario):
        return None
    effort = _effort(terms.scenario, costs.search)
    counted = replace(costs.search, seconds=None, effort="normal", share=effort)
    best = _annealed(costs, terms, starting_plans(costs, terms, counted), effort)
    return best and (_with_own_plans(costs, terms, best) or best)


def _effort(scenario: Scenario, search: Search) -> float:
    """In normal searches. A clock limit is turned into a count."""
    return effort_of(scenario, search) if search.seconds else EFFORTS[search.effort] * search.share


def _annealed(
    costs: RoutedCosts, terms: Terms, starts: list[Solution], effort: float
) -> Solution | None:
    """Anneal the cheapest plan, then the most promising start, then the best plan so far."""
    ranked = [starts[n] for n in lowest_first(dict(enumerate(map(cost_of, starts))))]
    best = next((start for start in ranked if not terms.losers(start)), None)
    promising = starts[lowest_first({n: terms.score(s) for n, s in enumerate(starts)})[0]]
    annealer = Annealer(terms, [start.plan for start in starts], Random(costs.search.seed))
    work = PROGRAMMES * math.sqrt(effort) * min(1, cells(terms.scenario) / LEAST_CELLS)

    def progress(turn: int, done: float) -> None:
        costs.planner.watcher(
            "Looking for a plan that keeps everyone in", (turn + done) / ANNEALINGS
        )

    for turn in range(ANNEALINGS):
        start = (starts[0], promising, best or promising)[min(turn, 2)]
        for plan in annealer.plans(start.plan, cost_of(best), work, partial(progress, turn)):
            best = terms.met_by(plan) or best
    return best


def _with_own_plans(costs: RoutedCosts, terms: Terms, found: Solution) -> Solution | None:
    """Give each member that shares no truck its stand-alone plan, if the limits still hold."""
    (group,) = costs.distinct([terms.scenario.supplier_names])
    alone = {name: own for name in group if (own := costs.priced((name,)).solution)}
    outcome = with_own_plans(costs.scenario.of(group), found, alone)
    return terms.met_by(outcome.plan) if isinstance(outcome, Solution) else None
