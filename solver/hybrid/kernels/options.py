"""Insertion options: the routes, in use or new, that could bring one row's goods in one period."""

import math
from typing import Any

from cohaul.solver.compiling import inline, kernel
from cohaul.solver.hybrid.kernels.insertion import best_positions, excess_cost
from cohaul.solver.hybrid.kernels.problem import NO_LIMIT, TINY, Problem
from cohaul.solver.hybrid.kernels.routes import (
    fits,
    for_hire,
    free_call,
    is_driven,
    may_carry,
    overtime_penalty,
    refresh,
    tariff_per_kg,
)
from cohaul.solver.hybrid.kernels.state import State, mark, members, unmark_all
from cohaul.solver.hybrid.kernels.time_windows import direct_timing
from cohaul.solver.hybrid.kernels.workspace import Workspace

Amounts = tuple[float, float]  # the kg that options are judged on, and the most that is wanted


@kernel
def add_options(
    problem: Problem, state: State, work: Workspace, r: int, t: int, amounts: Amounts
) -> None:
    """Append the best ways to deliver row r in period t to `work.options`, best first.

    An option is left out if its fixed cost alone exceeds another's cost for the whole amount.
    """
    params, site, options = work.params[0], problem.rows[r].site, work.options
    if problem.needs[r, t].closed:
        return
    typical, most = amounts
    first, keep = params.options, problem.tuning.kept_routes + state.calls[site, t]
    may_call, cutoff = free_call(state, site, t) >= 0, NO_LIMIT
    if problem.clocked and params.on_time:
        cutoff = overtime_penalty(params, 2 * TINY) / 2
    _mark_routes(problem, state, work, site, t, may_call)
    for k in members(work.seen):
        if state.routes[k].stale:
            refresh(problem, state, k)
        place = params.options
        option = options[place]
        option.period, option.route = t, k
        option.score = options[place - 1].score if place - first == keep else NO_LIMIT
        if best_positions(problem, state, params, r, option, typical, cutoff):
            carrying = most * option.per_kg + excess_cost(params, option, most - option.room)
            cutoff = min(cutoff, option.fixed + carrying)
            params.options = min(place + 1, first + keep)
            while place > first and options[place].score < options[place - 1].score:
                options[-1] = options[place]
                options[place] = options[place - 1]
                options[place - 1] = options[-1]
                place -= 1
    unmark_all(work.seen)
    while params.options > first + 1 and options[params.options - 1].fixed > cutoff:
        params.options -= 1
    if may_call:
        _add_new_routes(problem, state, work, r, t, amounts, cutoff)


@inline
def _mark_routes(
    problem: Problem, state: State, work: Workspace, site: int, t: int, may_call: bool
) -> None:
    """Mark in `work.seen` the routes to try for a delivery, preferring those at or near `site`."""
    nearby = work.params[0].nearby
    few = state.ends[t] - t * state.block <= nearby
    for neighbour in problem.neighbours[site]:
        for call in range(state.calls[neighbour, t]):
            visit = state.visits[neighbour, t, call]
            if visit.position and (neighbour == site or is_driven(problem, state, visit.route)):
                mark(work.seen, visit.route)
        if not may_call or len(members(work.seen)) >= nearby:
            return
        if few:
            break
    k = t * state.block
    while k < state.ends[t] and (few or len(members(work.seen)) < problem.tuning.kept_routes):
        if state.routes[k].size and is_driven(problem, state, k):
            mark(work.seen, k)
        k += 1


@inline
def _add_new_routes(
    problem: Problem, state: State, work: Workspace, r: int, t: int, amounts: Amounts, cutoff: float
) -> None:
    """Add options for new direct trips: of each vehicle type, enough for a typical delivery."""
    params, row = work.params[0], problem.rows[r]
    typical, most = amounts
    for v, vehicle in enumerate(problem.vehicles):
        available = for_hire(problem, state, t, v)
        if not (available and may_carry(vehicle, row)) or (
            vehicle.is_tariff and params.consolidating
        ):
            continue
        fixed, per_kg = _direct_trip(problem, params, vehicle, row)
        if fixed >= cutoff:
            continue
        room = fits(vehicle, row, 0.0, 0.0)
        if room >= most:
            cutoff = min(cutoff, fixed + most * per_kg)
        trucks = math.ceil(min(typical / room, state.kg.shape[2]))
        for _ in range(min(max(trucks, 1), available)):
            option = work.options[params.options]
            params.options += 1
            option.period, option.route, option.vehicle = t, -1, v
            option.pickup_after = option.drop_after = 0
            option.fixed, option.per_kg, option.room = fixed, per_kg, room
            option.upgrade, option.upgrade_cost, option.upgrade_room = -1, NO_LIMIT, 0.0


@inline
def _direct_trip(problem: Problem, params: Any, vehicle: Any, row: Any) -> tuple[float, float]:
    """A new direct trip's fixed cost, with the search's weight and penalties, and cost per kg."""
    out, to = problem.legs[vehicle.home, row.supplier], problem.legs[row.supplier, row.site]
    back, per_kg = problem.legs[row.site, vehicle.home], vehicle.per_kg_km * to.km
    if vehicle.is_tariff:
        shunned = params.shun_tariffs and _shuts_out(problem, vehicle, row)
        fixed = vehicle.fixed + shunned * overtime_penalty(params, 2 * TINY) / 10
        return fixed, per_kg + tariff_per_kg(vehicle, row)
    arrival, overdue = out.hours + to.hours, 0.0
    if problem.clocked:
        timing = direct_timing(problem, vehicle, row)
        arrival, overdue = arrival + timing.waited, timing.overdue
    km, hours = out.km + to.km + back.km, arrival + back.hours
    fixed = vehicle.fixed + vehicle.per_km * km + vehicle.per_hour * hours
    overtime = max(overdue, arrival - row.hard_hours, hours - vehicle.max_hours)
    return (
        fixed * params.hiring_weight + overtime_penalty(params, overtime),
        per_kg + row.late_cost * max(0.0, arrival - row.soft_hours),
    )


@inline
def _shuts_out(problem: Problem, tariff: Any, row: Any) -> bool:
    """Whether a shipment would take the only call at a retailer that needs other goods too."""
    site = problem.sites[row.site]
    for other in problem.rows[site.first_row : site.end_row]:
        if other.supplier != row.supplier or not may_carry(tariff, other):
            return True
    return False
