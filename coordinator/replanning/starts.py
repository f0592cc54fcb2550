"""Starting plans for replanning: the group split into subgroups, or with reweighted holding."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from statistics import fmean

from cohaul.coalitions import billing
from cohaul.coalitions.routing.archive import digest
from cohaul.coalitions.routing.costs import RoutedCosts
from cohaul.coalitions.routing.planner import Job, Outcome
from cohaul.coordinator.replanning.problem import Terms
from cohaul.games import Coalition
from cohaul.scenarios import Scenario
from cohaul.scenarios.ties import lowest_first
from cohaul.solver import Plan, Search, Solution
from cohaul.solver.plan import merged
from cohaul.solver.solve import checked

Split = tuple[Coalition, ...]

SPLIT_SHARE = 1.5  # of the effort, for all the members of one round of splitting
WEIGHTED_SHARE = 0.6  # of the effort, for each search with weighted holding
WEIGHTINGS = 5


def starting_plans(costs: RoutedCosts, terms: Terms, search: Search) -> list[Solution]:
    """The cheapest plan, then everyone alone, then plans from a heuristic for the sharing rule."""
    (group,) = costs.distinct([terms.scenario.supplier_names])
    plans = {c: best.plan for c in (group, *zip(group)) if (best := costs.priced(c).solution)}
    known = list(_driven(terms, plans, [(group,), tuple(zip(group))]).values())
    if terms.split is billing.equal:
        return [*known, *_weighted(costs, terms, search, known[0])]
    return [*known, *_split(costs, terms, search, plans, group)]


def _split(
    costs: RoutedCosts, terms: Terms, search: Search, plans: dict[Coalition, Plan], group: Coalition
) -> Iterator[Solution]:
    """Move members out of the group one at a time, until nobody loses."""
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
    """One member of the first part drives alone, or with another part."""
    first, *others = split
    for name in first:
        rest = tuple(other for other in first if other != name)
        yield rest, *others, (name,)
        for part in others:
            yield rest, *(tuple(sorted((*p, name))) if p == part else p for p in others)


def _driven(
    terms: Terms, plans: Mapping[Coalition, Plan], splits: Sequence[Split]
) -> dict[Split, Solution]:
    """The parts' plans side by side, for each split where that is feasible."""
    planned = (split for split in splits if all(part in plans for part in split))
    found = {s: checked(terms.scenario, merged(plans[part] for part in s)) for s in planned}
    return {split: solution for split, solution in found.items() if solution}


def _weighted(
    costs: RoutedCosts, terms: Terms, search: Search, last: Solution
) -> Iterator[Solution]:
    """Search again with the losers' shares weighted double each time, until nobody loses.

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
