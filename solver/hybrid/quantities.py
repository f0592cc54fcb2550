"""The cheapest quantities for fixed routes, by linear programming."""

from collections.abc import Callable, Iterator
from functools import lru_cache

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from cohaul.scenarios import Scenario
from cohaul.solver.hybrid.genome import GENE, Genome, genome_of_plan, plan_of_genome
from cohaul.solver.hybrid.kernels.problem import NO_LIMIT, TINY, Problem, Records, compile_problem
from cohaul.solver.plan import Plan, Route, Stop, restricted


def refilled(scenario: Scenario, plan: Plan) -> Plan | None:
    """The plan's routes with quantities reoptimised by LP for `scenario`, or None if none fit."""
    wanted: dict[str, dict[str, float]] = {}
    for row in scenario.demand:
        wanted.setdefault(row.retailer, {})[row.product] = 0.0
    routes = (
        Route(r.period, r.vehicle, tuple(Stop(s.site, wanted.get(s.site, {})) for s in r.stops))
        for r in restricted(plan, scenario).routes
    )
    genome = genome_of_plan(scenario, Plan(tuple(routes)))
    if not len(genome):
        return None
    reset = with_best_quantities(compile_problem(scenario, base_cost=0.0), genome)
    return None if reset is None else plan_of_genome(scenario, reset)


def remembering_best_quantities(problem: Problem) -> Callable[[Genome], Genome | None]:
    """`with_best_quantities`, memoised, as a small search often finds the same routes again."""

    @lru_cache(maxsize=32)
    def of_routes(routes: bytes) -> Genome | None:
        return with_best_quantities(problem, np.frombuffer(routes, GENE))

    def of_genome(genome: Genome) -> Genome | None:
        routes = genome.copy()
        routes["kg"] = 0
        return of_routes(routes.tobytes())

    return of_genome


def leaves_a_choice(problem: Problem, genome: Genome) -> bool:
    """Whether the routes leave any quantity free, so that the linear program could gain."""
    calls = np.bincount(genome["row"][genome["row"] >= 0])
    return bool(calls.max(initial=0) > 1 or (problem.rows["holding"] < 0).any())


def with_best_quantities(problem: Problem, genome: Genome) -> Genome | None:
    """The genome with its routes fixed and its quantities optimised by LP; None if infeasible."""
    drop, pickup, cost = _possible_drops(problem, genome)
    if not len(drop):
        return None
    genes = genome[drop]
    constraints = [
        *_capacities(problem, genome, drop, pickup),
        _needs(problem, genes),
        _supply(problem, genes),
    ]
    result = milp(
        cost, bounds=Bounds(0, np.inf), constraints=constraints, options={"presolve": False}
    )
    if not result.success:
        return None
    reset = genome.copy()
    reset["kg"] = 0
    reset["kg"][drop] = np.where(result.x > TINY, result.x, 0)
    return reset


def _possible_drops(problem: Problem, genome: Genome) -> tuple[Records, Records, Records]:
    """A plan's stops at which goods can be dropped, each with its pickup and cost of carrying."""
    route, site = genome["route"], genome["site"]
    starts = np.diff(route, prepend=-1) != 0
    number = np.cumsum(starts) - 1
    vehicles = problem.vehicles[genome["vehicle"]]
    previous = np.where(starts, vehicles["home"], np.roll(site, 1))
    legs = problem.legs[previous, site]
    km, hours = (np.cumsum(np.where(previous == site, 0, legs[unit])) for unit in ("km", "hours"))
    arrival = hours - (hours - legs["hours"])[starts][number]
    if problem.clocked:
        for its in np.split(np.arange(len(genome)), np.flatnonzero(starts)[1:]):
            arrival[its] += _waited(problem, vehicles[its[0]], site[its], arrival[its])
    arrival[vehicles["is_tariff"]] = 0
    pickups = np.full((starts.sum(), problem.first_retailer), len(genome))
    loads = np.flatnonzero(genome["row"] < 0)
    pickups[number[loads], site[loads]] = loads
    rows = problem.rows[genome["row"]]
    pickup = pickups[number, rows["supplier"]]
    allowed = (arrival <= rows["hard_hours"] + TINY) & (rows["needs"] & ~vehicles["has"] == 0)
    drop = np.flatnonzero((genome["row"] >= 0) & (pickup < np.arange(len(genome))) & allowed)
    rows, genes, pickup, vehicles = rows[drop], genome[drop], pickup[drop], vehicles[drop]
    cost = rows["holding"] * (problem.periods - genes["period"])
    cost += rows["late_cost"] * np.maximum(0, arrival[drop] - rows["soft_hours"])
    cost += vehicles["per_kg_km"] * (km[drop] - km[pickup])
    cost += vehicles["per_kg"] + vehicles["per_pallet"] * rows["pallets"]
    return drop, pickup, cost


def _waited(problem: Problem, vehicle: Records, sites: Records, driven: Records) -> Records:
    """The hours that one truck has waited by each of its calls."""
    ready = np.maximum.accumulate(problem.sites["opens"][sites] - driven)
    back = driven[-1] + problem.legs["hours"][sites[-1], vehicle["home"]]
    due = min((problem.sites["closes"][sites] - driven).min(), vehicle["shift_ends"] - back)
    return np.asarray(np.maximum(0, ready - max(vehicle["shift_starts"], min(ready[-1], due))))


def _ranges(first: Records, end: Records, height: int) -> sparse.csc_array:
    """A matrix in which each column has ones from its `first` row up to, but without, its `end`."""
    pointers = np.concatenate([[0], np.cumsum(end - first)])
    rows = np.arange(pointers[-1]) + np.repeat(first - pointers[:-1], end - first)
    return sparse.csc_array((np.ones(len(rows)), rows, pointers), shape=(height, len(first)))


def _capacities(
    problem: Problem, genome: Genome, drop: Records, pickup: Records
) -> Iterator[LinearConstraint]:
    """Capacity constraints where the load peaks: after each run of consecutive pickups."""
    peaks = np.flatnonzero((genome["row"] < 0) & (np.roll(genome["row"], -1) >= 0))
    matrix = _ranges(np.searchsorted(peaks, pickup), np.searchsorted(peaks, drop), len(peaks))
    vehicles = problem.vehicles[genome["vehicle"][peaks]]
    yield LinearConstraint(matrix, ub=_unbounded(vehicles["capacity"]))
    if (vehicles["space"] < NO_LIMIT).any():
        space = sparse.diags_array(problem.rows["space"][genome["row"][drop]])
        yield LinearConstraint(matrix @ space, ub=_unbounded(vehicles["space"]))


def _needs(problem: Problem, genes: Genome) -> LinearConstraint:
    start, needs = genes["row"] * problem.periods, problem.needs.ravel()
    matrix = _ranges(start + genes["period"], start + problem.periods, len(needs))
    return LinearConstraint(matrix, needs["least"], _unbounded(needs["most"]))


def _supply(problem: Problem, genes: Genome) -> LinearConstraint:
    carries = np.zeros(len(problem.supply), bool)
    carries[problem.rows["product"]] = problem.rows["carries"]
    supply = np.where(carries[:, None], problem.supply.cumsum(axis=1), problem.supply)
    product = problem.rows["product"][genes["row"]]
    first = product * problem.periods + genes["period"]
    end = np.where(carries[product], (product + 1) * problem.periods, first + 1)
    return LinearConstraint(_ranges(first, end, supply.size), ub=_unbounded(supply.ravel()))


def _unbounded(limits: Records) -> Records:
    return np.where(limits >= NO_LIMIT, np.inf, limits)
