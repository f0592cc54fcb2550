"""From a scenario to a checked plan, by any method."""

from collections.abc import Sequence
from importlib import import_module

from cohaul.scenarios import Scenario
from cohaul.scenarios.ties import lowest_first
from cohaul.solver.checking import broken_rules
from cohaul.solver.plan import Plan, restricted
from cohaul.solver.pricing import Pricing, price
from cohaul.solver.search import Found, NoFeasiblePlan, Progress, Search, Solution, no_progress
from cohaul.solver.stock import busy_suppliers

NEAR_BEST = 0.005  # how much dearer than the best a runner-up may be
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
    mended, and the result never costs more than one that was feasible.
    """
    from cohaul.solver.obstacles import check_for_obstacles  # it loads scipy

    search = search or Search()
    check_for_obstacles(scenario)
    if not busy_suppliers(scenario):
        return _best(scenario, Found((Plan(),), 0.0, proven_optimal=True), [])
    starts = [restricted(plan, scenario) for plan in starts]
    found = import_module(PACKAGES[search.method]).find_plans(scenario, search, starts, progress)
    return _best(scenario, found, starts)


def prepare(method: str = "hybrid") -> None:
    """Compile a method, or load it from the cache, so that no search waits for that."""
    import_module(PACKAGES[method]).prepare()


def checked(scenario: Scenario, plan: Plan) -> Solution | None:
    """A plan with its price, if it is feasible."""
    pricing = price(scenario, plan)
    return None if broken_rules(scenario, pricing) else Solution(plan, pricing)


def _best(scenario: Scenario, found: Found, starts: Sequence[Plan]) -> Solution:
    feasible: list[tuple[Plan, Pricing]] = []
    faults: list[str] = []
    for plan in (*found.plans, *starts):
        pricing = price(scenario, plan)
        if broken := broken_rules(scenario, pricing):
            faults = faults or broken
        elif all(plan != other for other, _ in feasible):
            feasible.append((plan, pricing))
    if not feasible:
        nearest = f" In the nearest attempt: {' '.join(faults[:3])}" if faults else ""
        raise NoFeasiblePlan(f"{MAY_EXIST}{nearest} Loosen the limits, or search with more effort.")
    costs = {n: pricing.total_cost for n, (_, pricing) in enumerate(feasible)}
    (plan, pricing), *others = (feasible[n] for n in lowest_first(costs))
    limit = pricing.total_cost * (1 + NEAR_BEST)
    return Solution(
        plan=plan,
        pricing=pricing,
        seconds=found.seconds,
        convergence=found.convergence,
        lower_bound=found.lower_bound,
        proven_optimal=found.proven_optimal,
        runners_up=tuple(other for other, priced in others if priced.total_cost <= limit),
    )
