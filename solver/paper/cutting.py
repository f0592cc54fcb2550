"""The split procedure: cut a period's ordered drops into routes at least cost, by shortest path.

A route calls at its suppliers and then at its retailers, each in order of first appearance.
"""

import math
from typing import NamedTuple

from cohaul.solver.compiling import kernel
from cohaul.solver.paper.problem import DEPOT, SLACK, Floats, Ints, Problem
from cohaul.solver.paper.quantities import violation


class Drops(NamedTuple):
    row: Ints  # [drop]
    kg: Floats  # [drop]


class Cuts(NamedTuple):
    """Labels of the split algorithm: entry n describes the best routes for the first n drops."""

    score: Floats  # cost, penalties and surcharges
    cost: Floats
    violation: Floats
    start: Ints  # the last route's first drop
    vehicle: Ints  # the last route's type
    hired: Ints  # [n, vehicle type]


class Calls(NamedTuple):
    """The km and hours to each site on the route being built. A supplier's km count from the
    depot, and a retailer's km and hours from the first retailer, so that one more pickup
    changes none of them.
    """

    km: Floats  # negative where the route does not call
    hours: Floats


class Tour(NamedTuple):
    """A route's totals, which any vehicle type can be priced from."""

    kg: float
    km: float
    hours: float
    kg_km: float
    late_cost: float
    overdue_hours: float


@kernel
def cut(problem: Problem, drops: Drops, cuts: Cuts, calls: Calls, surcharge: float) -> None:
    """Split the ordered drops into routes by DP, in `cuts`. A `surcharge` favours fewer routes."""
    for n in range(len(drops.row) + 1):
        cuts.score[n] = math.inf if n else 0.0
    for start in range(len(drops.row)):
        if cuts.score[start] < math.inf:
            _grow(problem, drops, cuts, calls, start, surcharge)


@kernel
def _grow(
    problem: Problem, drops: Drops, cuts: Cuts, calls: Calls, start: int, surcharge: float
) -> None:
    """Try in `cuts` each route from drop `start`, until one more drop would break a limit."""
    rows, km, hours = problem.rows, problem.km, problem.hours
    first = last = rows.retailer[drops.row[start]]
    pickup, pickup_km, pickup_hours = DEPOT, 0.0, 0.0
    calls.km[first] = calls.hours[first] = 0.0
    kg = kg_km = late_cost = overdue = 0.0
    offered = on_time = False
    end = start
    while end < len(drops.row):
        row, timed = drops.row[end], end
        supplier, retailer = rows.supplier[row], rows.retailer[row]
        kg += drops.kg[end]
        if offered and kg > problem.fleet.capacity_kg[0] + SLACK:
            break
        if calls.km[supplier] < 0:
            pickup_km += km[pickup, supplier]
            pickup_hours += hours[pickup, supplier]
            pickup, calls.km[supplier] = supplier, pickup_km
            timed, late_cost, overdue = start, 0.0, 0.0  # every arrival moves
        if calls.km[retailer] < 0:
            calls.km[retailer] = calls.km[last] + km[last, retailer]
            calls.hours[retailer] = calls.hours[last] + hours[last, retailer]
            last = retailer
        kg_km += drops.kg[end] * (calls.km[retailer] - calls.km[supplier])
        lead_km, lead_hours = pickup_km + km[pickup, first], pickup_hours + hours[pickup, first]
        end += 1
        for drop in range(timed, end):
            row = drops.row[drop]
            arrival = lead_hours + calls.hours[rows.retailer[row]]
            late_cost += (
                drops.kg[drop] * rows.late_cost[row] * max(0.0, arrival - rows.soft_hours[row])
            )
            overdue = max(overdue, arrival - rows.hard_hours[row])
        if on_time and overdue > SLACK:
            break
        more_here = end < len(drops.row) and rows.retailer[drops.row[end]] == retailer
        if problem.split_deliveries or not more_here:
            route_km = lead_km + calls.km[last] + km[last, DEPOT]
            route_hours = lead_hours + calls.hours[last] + hours[last, DEPOT]
            tour = Tour(kg, route_km, route_hours, kg_km + kg * lead_km, late_cost, overdue)
            _offer(problem, tour, cuts, start, end, surcharge)
            offered, on_time = True, overdue <= SLACK
    for drop in range(start, end):
        calls.km[rows.supplier[drops.row[drop]]] = calls.km[rows.retailer[drops.row[drop]]] = -1.0


@kernel
def _offer(
    problem: Problem, tour: Tour, cuts: Cuts, start: int, end: int, surcharge: float
) -> None:
    """Record a route for drops `start` to `end` on its best type, if it improves label `end`."""
    fleet = problem.fleet
    truckload = fleet.capacity_kg[0]
    for vehicle in range(len(fleet.trucks)):
        cost = (
            fleet.fixed_cost[vehicle]
            + fleet.cost_per_km[vehicle] * tour.km
            + fleet.cost_per_hour[vehicle] * tour.hours
            + fleet.cost_per_kg_km[vehicle] * tour.kg_km
            + tour.late_cost
        )
        score = cuts.score[start] + cost + surcharge
        if score >= cuts.score[end]:
            continue
        broken = (
            violation(tour.kg - fleet.capacity_kg[vehicle], truckload)
            + violation(tour.hours - fleet.max_hours[vehicle], 1.0)
            + violation(tour.overdue_hours, 1.0)
        )
        if cuts.hired[start, vehicle] >= fleet.trucks[vehicle]:
            broken += violation(tour.kg + 2 * SLACK, truckload)
        score += problem.penalty * broken
        if score < cuts.score[end]:
            cuts.score[end], cuts.start[end], cuts.vehicle[end] = score, start, vehicle
            cuts.cost[end], cuts.violation[end] = (
                cuts.cost[start] + cost,
                cuts.violation[start] + broken,
            )
            for other in range(len(fleet.trucks)):
                cuts.hired[end, other] = cuts.hired[start, other] + (other == vehicle)
