"""The replanning search: build starting plans, anneal from them, and check the result."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from random import Random
from statistics import fmean

from cohaul.coalitions import billing
from cohaul.coalitions.billing import RouteSplit
from cohaul.coalitions.routing.costs import RoutedCosts
from cohaul.coalitions.routing.entries import cost_of, with_own_plans
from cohaul.coalitions.routing.plan_store import digest
from cohaul.coalitions.routing.planner import Job, Outcome
from cohaul.coordinator.replanning.annealing import BillAnnealer
from cohaul.coordinator.replanning.problem import Terms
from cohaul.games import Coalition
from cohaul.scenarios import Scenario
from cohaul.scenarios.ties import is_cheaper, lowest_first
from cohaul.solver.effort import LEAST_CELLS, cells, effort_of
from cohaul.solver.plan import Plan, merged
from cohaul.solver.search import EFFORTS, Search, Solution
from cohaul.solver.solve import checked
from cohaul.solver.stock import busy_suppliers

PROGRAMMES = 600  # linear programmes in one annealing at normal effort
ANNEALINGS = 3
Split = tuple[Coalition, ...]

SPLIT_SHARE = 1.5  # of the effort, for all the members of one round of splitting
WEIGHTED_SHARE = 0.6  # of the effort, for each search with weighted holding
WEIGHTINGS = 5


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
    """A search's effort as a multiple of a normal search's. A time limit is converted to that."""
    return effort_of(scenario, search) if search.seconds else EFFORTS[search.effort] * search.share


def _annealed(
    costs: RoutedCosts, terms: Terms, starts: list[Solution], effort: float
) -> Solution | None:
    """Anneal from several starts. Return the cheapest plan with all shares within their limits."""
    ranked = [starts[n] for n in lowest_first(dict(enumerate(map(cost_of, starts))))]
    best = next((start for start in ranked if not terms.losers(start)), None)
    promising = starts[lowest_first({n: terms.score(s) for n, s in enumerate(starts)})[0]]
    annealer = BillAnnealer(terms, [start.plan for start in starts], Random(costs.search.seed))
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
    """Give members who share no truck their plans alone. None if a share then passes its cap."""
    (group,) = costs.distinct([terms.scenario.supplier_names])
    alone = {name: own for name in group if (own := costs.priced((name,)).solution)}
    outcome = with_own_plans(costs.scenario.of(group), found, alone)
    return terms.met_by(outcome.plan) if isinstance(outcome, Solution) else None


def starting_plans(costs: RoutedCosts, terms: Terms, search: Search) -> list[Solution]:
    """Plans to anneal from: the cheapest, everyone alone, and some built to meet the limits."""
    (group,) = costs.distinct([terms.scenario.supplier_names])
    plans = {c: best.plan for c in (group, *zip(group)) if (best := costs.priced(c).solution)}
    known = list(_driven(terms, plans, [(group,), tuple(zip(group))]).values())
    if terms.split is billing.equal:
        return [*known, *_weighted(costs, terms, search, known[0])]
    return [*known, *_split(costs, terms, search, plans, group)]


def _split(
    costs: RoutedCosts, terms: Terms, search: Search, plans: dict[Coalition, Plan], group: Coalition
) -> Iterator[Solution]:
    """Yield plans that split off one more member at a time, until all shares are within limits."""
    search = replace(search, share=search.share * SPLIT_SHARE / len(group))
    split: Split = (group,)
    while len(split[0]) > 2:
        splits = list(_one_moved(split))
        new = sorted({part for s in splits for part in s if len(part) > 1} - plans.keys())
        outcomes = _searched(costs, [*map(costs.scenario.of, new)], search, plans[split[0]])
        plans |= {c: o.plan for c, o in zip(new, outcomes, strict=True) if isinstance(o, Solution)}
        if not (found := _driven(terms, plans, splits)):
            return
        yield from found.values()
        split = lowest_first({s: terms.score(solution) for s, solution in found.items()})[0]
        if not terms.losers(found[split]):
            return


def _one_moved(split: Split) -> Iterator[Split]:
    """Yield each partition in which a member leaves the first group for another, or to be alone."""
    first, *others = split
    for name in first:
        rest = tuple(other for other in first if other != name)
        yield rest, *others, (name,)
        for part in others:
            yield rest, *(tuple(sorted((*p, name))) if p == part else p for p in others)


def _driven(
    terms: Terms, plans: Mapping[Coalition, Plan], splits: Sequence[Split]
) -> dict[Split, Solution]:
    """For each partition in `splits`, its groups' plans merged into one, where that is feasible."""
    planned = (split for split in splits if all(part in plans for part in split))
    found = {s: checked(terms.scenario, merged(plans[part] for part in s)) for s in planned}
    return {split: solution for split, solution in found.items() if solution}


def _weighted(
    costs: RoutedCosts, terms: Terms, search: Search, last: Solution
) -> Iterator[Solution]:
    """Yield plans from searches that keep doubling the weight of shares above their limits.

    Where transport is split equally, to weight a share is to weight that member's holding cost.
    """
    search = replace(search, share=search.share * WEIGHTED_SHARE)
    weights = dict.fromkeys(terms.scenario.supplier_names, 1.0)
    for _ in range(WEIGHTINGS):
        if not (losers := terms.losers(last)):
            return
        weights |= {name: 2 * weights[name] for name in losers}
        (found,) = _searched(costs, [_with_holding(terms.scenario, weights)], search, last.plan)
        if isinstance(found, Solution):
            yield (last := checked(terms.scenario, found.plan) or last)


def _with_holding(scenario: Scenario, weights: Mapping[str, float]) -> Scenario:
    factors = {p.name: weights[p.supplier] / fmean(weights.values()) for p in scenario.products}
    fields = "holding_cost", "stock_holding_cost"
    products = tuple(
        p.model_copy(update={field: getattr(p, field) * factors[p.name] for field in fields})
        for p in scenario.products
    )
    demand = tuple(
        d.model_copy(
            update={"holding_cost": d.holding_cost and d.holding_cost * factors[d.product]}
        )
        for d in scenario.demand
    )
    return scenario.model_copy(update={"products": products, "demand": demand})


def _searched(
    costs: RoutedCosts, scenarios: Sequence[Scenario], search: Search, start: Plan
) -> list[Outcome]:
    # Jobs that differ only in their starts count as the same, so the stage names the start.
    stage = f"for all {digest(start.to_data())[:16]}"
    jobs = [Job(scenario, search, stage, (start,)) for scenario in scenarios]
    return costs.planner.run(jobs, "Planning other ways to share the trucks")
