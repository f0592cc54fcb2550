"""From a scenario to a checked plan, by any method."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from importlib import import_module

from cohaul.scenarios import Scenario
from cohaul.scenarios.table import require_routes
from cohaul.scenarios.ties import is_cheaper, lowest_first
from cohaul.solver.checking import broken_rules
from cohaul.solver.effort import cells, for_each_part
from cohaul.solver.parts import Part, is_whole, joined, parts_of
from cohaul.solver.plan import Plan, restricted
from cohaul.solver.pricing import price
from cohaul.solver.search import (
    Found,
    Improvement,
    NoFeasiblePlan,
    Progress,
    Search,
    Solution,
    no_progress,
)
from cohaul.solver.stock import busy_suppliers

NEAR_BEST = 0.005  # how much dearer than the best a runner-up may be
RUNNERS_UP = 3  # about how many a plan in parts keeps
MAY_EXIST = "No feasible plan was found, though one may exist."  # any other failure is a proof

# Each package has `find_plans` and `prepare`. They load on first use: numba is slow to import.
PACKAGES = {
    "hybrid": "cohaul.solver.hybrid",
    "adaptive-ga": "cohaul.solver.paper",
    "plain-ga": "cohaul.solver.paper",
    "pso": "cohaul.solver.paper",
    "exact": "cohaul.solver.exact",
}


def solve(
    scenario: Scenario,
    search: Search | None = None,
    starts: Sequence[Plan] = (),
    progress: Progress = no_progress,
) -> Solution:
    """Plan for all the scenario's suppliers together, or raise `NoFeasiblePlan`.

    `starts` may come from other coalitions or other figures. They are cut to the scenario and
    mended, and the result never costs more than one that was feasible. The hybrid searches the
    scenario's independent parts one by one.
    """
    from cohaul.solver.infeasibility import check_infeasibility  # it loads scipy

    require_routes(scenario, "solve")
    search = search or Search()
    check_infeasibility(scenario)
    if not busy_suppliers(scenario):
        return assembled(scenario, [], [])
    parts = parts_of(scenario) if search.method == "hybrid" else [Part(scenario)]
    sizes, solutions = [cells(part.scenario) for part in parts], list[Solution]()
    for n, (part, its_search) in enumerate(zip(parts, for_each_part(search, parts), strict=True)):
        its_starts = [part.reduced(plan) for plan in starts]
        its_progress = partial(_progress_of, progress, sizes, n)
        method = import_module(PACKAGES[search.method])
        found = method.find_plans(part.scenario, its_search, its_starts, its_progress)
        solutions.append(_best(part.scenario, found, its_starts))
    best = assembled(scenario, parts, solutions)
    # Within the checker's tolerance, a start may call where its part has nothing to deliver.
    for start in () if is_whole(parts) else starts:
        given = checked(scenario, restricted(start, scenario))
        best = given if given and is_cheaper(given.total_cost, best.total_cost) else best
    return best


def assembled(scenario: Scenario, parts: Sequence[Part], solutions: Sequence[Solution]) -> Solution:
    """Join the parts' solutions into one for the whole scenario, and check that it is feasible."""
    plans = [solution.plan for solution in solutions]
    whole = is_whole(parts)
    plan = plans[0] if whole else joined(parts, plans)
    pricing = solutions[0].pricing if whole else price(scenario, plan)
    if broken := broken_rules(scenario, pricing):
        nearest = f" In the nearest attempt: {' '.join(broken[:3])}" if plan.routes else ""
        raise NoFeasiblePlan(f"{MAY_EXIST}{nearest} Loosen the limits, or search with more effort.")
    if whole or not solutions:
        return solutions[0] if whole else Solution(plan, pricing, proven_optimal=True)
    # The first whole plan is there once the last part has one.
    *others, last = solutions
    before, rest = sum(other.seconds for other in others), pricing.total_cost - last.total_cost
    return Solution(
        plan=plan,
        pricing=pricing,
        seconds=before + last.seconds,
        convergence=tuple(Improvement(before + s, rest + cost) for s, cost in last.convergence),
        runners_up=tuple(  # each differs from the best plan in one part
            joined(parts, [*plans[:n], other, *plans[n + 1 :]])
            for n, solution in enumerate(solutions)
            for other in solution.runners_up[: max(1, RUNNERS_UP // len(parts))]
        ),
    )


def prepare(method: str = "hybrid") -> None:
    """Compile a method, or load it from the cache, so that no search waits for that."""
    import_module(PACKAGES[method]).prepare()


def checked(scenario: Scenario, plan: Plan) -> Solution | None:
    """A plan with its price, if it is feasible."""
    pricing = price(scenario, plan)
    return None if broken_rules(scenario, pricing) else Solution(plan, pricing)


def _progress_of(progress: Progress, sizes: Sequence[int], n: int, fraction: float) -> None:
    progress((sum(sizes[:n]) + fraction * sizes[n]) / sum(sizes))


def _best(scenario: Scenario, found: Found, starts: Sequence[Plan]) -> Solution:
    """The cheapest feasible plan. If there is none, an infeasible one for `assembled` to report."""
    plans = [*found.plans, *starts]
    distinct = (plan for n, plan in enumerate(plans) if plan not in plans[:n])
    feasible = [solution for plan in distinct if (solution := checked(scenario, plan))]
    if not feasible:
        nearest = plans[0] if plans else Plan()
        return Solution(nearest, price(scenario, nearest))
    costs = {n: solution.total_cost for n, solution in enumerate(feasible)}
    best, *others = (feasible[n] for n in lowest_first(costs))
    limit = best.total_cost * (1 + NEAR_BEST)
    return replace(
        best,
        seconds=found.seconds,
        convergence=found.convergence,
        lower_bound=found.lower_bound,
        proven_optimal=found.proven_optimal,
        runners_up=tuple(other.plan for other in others if other.total_cost <= limit),
        trials=found.trials,
    )
