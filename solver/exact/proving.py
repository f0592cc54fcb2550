"""The stages of the exact method: a first plan, a bound or a proof, and then better plans."""

import math
from collections.abc import Iterator, Sequence
from itertools import count
from typing import Any

from cohaul.scenarios import InputError, Scenario
from cohaul.solver.effort import cells
from cohaul.solver.exact.arc_model import ArcModel
from cohaul.solver.exact.budget import ProofBudget
from cohaul.solver.exact.highs import warm_up
from cohaul.solver.exact.incumbent import Incumbent
from cohaul.solver.exact.inventory import add_stock, add_visits
from cohaul.solver.exact.network import Network
from cohaul.solver.exact.program import Program
from cohaul.solver.exact.restricted import RestrictedSearch
from cohaul.solver.exact.route_model import RouteModel
from cohaul.solver.exact.tours import all_tours
from cohaul.solver.plan import Plan
from cohaul.solver.search import Found, NoFeasiblePlan, Progress, Search

MOST_ARCS = 100_000  # over all periods and vehicle types
MOST_NEEDS = 5_000  # demand rows × periods
MOST_DROPS = 60_000  # variables for quantities in the full route model
MOST_ARCS_TO_BRANCH = 1_500
STRICT: dict[str, Any] = {"mip_feasibility_tolerance": 1e-9, "presolve": False}


def find_plans(
    scenario: Scenario, search: Search, starts: Sequence[Plan], progress: Progress
) -> Found:
    """The best plan found, with a lower bound. It is called optimal only if it meets the bound."""
    if reason := too_large(scenario):
        raise InputError(
            f"{scenario.name} is too large for the exact method: {reason}. Use the hybrid method."
        )
    warm_up()
    budget = ProofBudget(search, progress)
    network = Network(scenario)
    incumbent = Incumbent(network, budget)
    for plan in starts:
        incumbent.offer_plan(plan)
    restricted = RestrictedSearch(network, incumbent, budget, search.seed)
    budget.begin_stage(ends_by=0.1)
    restricted.start()
    bound = _route_bound(network, incumbent, budget)
    if bound == -math.inf:
        bound = _arc_bound(network, incumbent, budget)
    if bound == math.inf and not incumbent.plan:
        raise NoFeasiblePlan(
            "No feasible plan: the exact model proves that none exists. Loosen a limit: count, "
            "a capacity, opening hours, a shift, max_hours, hard_hours, supply_kg, storage_kg, "
            "shelf_periods or split_deliveries."
        )
    # A plan can meet, within the checker's tolerance, limits that are strictly out of reach.
    bound = max(holding_bound(network), 0.0 if incumbent.refutes(bound) else bound)
    budget.begin_stage(ends_by=1.0)
    for _ in _rounds(budget, budget.limits.restricted_models):
        if incumbent.meets(bound):
            break
        restricted.improve()
    proven = incumbent.meets(bound)
    return Found(
        plans=(incumbent.plan,) if incumbent.plan else (),
        seconds=budget.elapsed(),
        convergence=tuple(incumbent.convergence),
        lower_bound=incumbent.cost if proven else bound,
        proven_optimal=proven,
    )


def _arcs(scenario: Scenario) -> int:
    return len(scenario.sites) ** 2 * len(scenario.carriers) * scenario.periods


def too_large(scenario: Scenario) -> str:
    """The reason why a scenario is too large for the exact method, if it is."""
    for size, most, what in (
        (_arcs(scenario), MOST_ARCS, "sites² × vehicle types × periods"),
        (cells(scenario), MOST_NEEDS, "demand rows × periods"),
    ):
        if size > most:
            return f"{what} is {size:,}, and the limit is {most:,}"
    return ""


def _rounds(budget: ProofBudget, most: float) -> Iterator[int]:
    for done in count():
        if done >= most or budget.left() <= 0:
            return
        yield done


def _route_bound(network: Network, incumbent: Incumbent, budget: ProofBudget) -> float:
    """A lower bound from the MILP over all tours, or -inf if it is too large or gives none."""
    budget.begin_stage(ends_by=0.8)
    tours = all_tours(network, budget)
    if tours is None or len(network.periods) * sum(len(t.cost_per_kg) for t in tours) > MOST_DROPS:
        return -math.inf
    model = RouteModel(network, {(t, tour): None for t in network.periods for tour in tours})
    return _branch(model, incumbent, budget, budget.limits.nodes)


def _arc_bound(network: Network, incumbent: Incumbent, budget: ProofBudget) -> float:
    """A lower bound from the arc model's LP with cuts, then by branching if it is small."""
    budget.begin_stage(ends_by=min(1.0, 0.5 + budget.elapsed() / budget.limits.seconds))
    bound = call_bound(network, budget)
    # In the arc model all goods ride on trucks from the depot, so it would bound no other plan.
    if budget.left() <= 0 or network.scenario.owners or network.scenario.tariffs:
        return bound
    model = ArcModel(network)
    for _ in _rounds(budget, budget.limits.cut_rounds):
        answer = model.program.solve(budget, relaxed=True)
        bound = max(bound, answer.bound)
        if answer.values is None or not model.add_cuts(answer.values):
            break
    if bound < math.inf and _arcs(network.scenario) <= MOST_ARCS_TO_BRANCH:
        bound = max(bound, _branch(model, incumbent, budget, budget.limits.nodes / 10))
    return bound


def _branch(
    model: RouteModel | ArcModel, incumbent: Incumbent, budget: ProofBudget, nodes: float
) -> float:
    """Branch and bound: offer the model's plan to the incumbent, and return its lower bound.

    A need just above a truckload can mislead HiGHS either way. So if a finished search disagrees
    with the best checked plan, it is run again with tighter tolerances.
    """
    bound = -math.inf
    for options in ({}, STRICT):
        answer = model.program.solve(budget, nodes, **options)
        if answer.values is not None:
            incumbent.offer(model.schedule(answer.values))
        if answer.bound < math.inf or options is STRICT:
            bound = max(bound, answer.bound)
        if incumbent.refutes(bound):
            bound = -math.inf
        if not answer.finished or incumbent.meets(bound):
            break
    return bound


def holding_bound(network: Network) -> float:
    """A weak lower bound: the holding cost if each row gets just its need, with free transport."""
    return sum(
        row.holding_cost * (sum(row.stock({})) + sum(least))
        for row, least in zip(network.rows, network.least_kg, strict=True)
    )


def call_bound(network: Network, budget: ProofBudget) -> float:
    """A weak lower bound: an inventory LP in which a visit costs its cheapest incoming arc."""
    program, sites = Program(), [*network.suppliers, *network.retailers]
    drops = {
        (r, t): [program.variable()] for r in range(len(network.rows)) for t in network.periods
    }
    visits = add_visits(program, network, add_stock(program, network, drops))
    for site in sites:
        legs = (
            truck.cost_per_km * network.km[a][site] + truck.cost_per_hour * network.hours[a][site]
            for truck in network.trucks
            for a in (*network.homes, *sites)
            if a != site
        )
        cheapest = min(legs, default=0.0)
        for period in network.periods:
            call = program.variable(cheapest)
            for row in network.rows_at[site]:
                program.require([(call, 1), (visits[row][period], -1)], least=0)
    return program.solve(budget, relaxed=True).bound
