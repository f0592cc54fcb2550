"""The ways in which one row's goods could reach their retailer in one period."""

import math

from cohaul.solver.compiling import inline, kernel
from cohaul.solver.hybrid.kernels.positions import best_positions, excess_cost
from cohaul.solver.hybrid.kernels.problem import NO_LIMIT, Problem
from cohaul.solver.hybrid.kernels.routes import for_hire, free_call, overtime_penalty, refresh
from cohaul.solver.hybrid.kernels.state import State, mark, members, unmark_all
from cohaul.solver.hybrid.kernels.workspace import Workspace

Amounts = tuple[float, float]  # the kg that options are judged on, and the most that is wanted


@kernel
def add_options(
    problem: Problem, state: State, work: Workspace, r: int, t: int, amounts: Amounts
) -> None:
    """Append the period's most promising options, from the best.

    One is left out if its fixed cost is above what another would ask for all that is wanted.
    """
    dials, site, options = work.dials[0], problem.rows[r].site, work.options
    typical, most = amounts
    first, keep = dials.options, problem.tuning.kept_routes + state.calls[site, t]
    may_call, cutoff = free_call(state, site, t) >= 0, NO_LIMIT
    _mark_routes(problem, state, work, site, t, may_call)
    for k in members(work.seen):
        if state.routes[k].stale:
            refresh(problem, state, k)
        place = dials.options
        option = options[place]
        option.period, option.route = t, k
        option.score = options[place - 1].score if place - first == keep else NO_LIMIT
        if best_positions(problem, state, dials, r, option, typical, cutoff):
            carrying = most * option.per_kg + excess_cost(dials, option, most - option.room)
            cutoff = min(cutoff, option.fixed + carrying)
            dials.options = min(place + 1, first + keep)
            while place > first and options[place].score < options[place - 1].score:
                options[-1] = options[place]
                options[place] = options[place - 1]
                options[place - 1] = options[-1]
                place -= 1
    unmark_all(work.seen)
    while dials.options > first + 1 and options[dials.options - 1].fixed > cutoff:
        dials.options -= 1
    if may_call:
        _add_new_routes(problem, state, work, r, t, amounts, cutoff)


@inline
def _mark_routes(
    problem: Problem, state: State, work: Workspace, site: int, t: int, may_call: bool
) -> None:
    """The routes to try: those that call at the site, then at its neighbours, then any."""
    nearby = work.dials[0].nearby
    few = state.ends[t] - t * state.block <= nearby
    for neighbour in problem.neighbours[site]:
        for call in range(state.calls[neighbour, t]):
            if state.visits[neighbour, t, call].position:
                mark(work.seen, state.visits[neighbour, t, call].route)
        if not may_call or len(members(work.seen)) >= nearby:
            return
        if few:
            break
    k = t * state.block
    while k < state.ends[t] and (few or len(members(work.seen)) < problem.tuning.kept_routes):
        if state.routes[k].size:
            mark(work.seen, k)
        k += 1


@inline
def _add_new_routes(
    problem: Problem, state: State, work: Workspace, r: int, t: int, amounts: Amounts, cutoff: float
) -> None:
    """Direct trips on each type: as many as the typical amount would fill."""
    dials, row, legs = work.dials[0], problem.rows[r], problem.legs
    typical, most = amounts
    out, to, back = legs[0, row.supplier], legs[row.supplier, row.site], legs[row.site, 0]
    km, arrival = out.km + to.km + back.km, out.hours + to.hours
    hours, late = arrival + back.hours, row.late_cost * max(0.0, arrival - row.soft_hours)
    for v, vehicle in enumerate(problem.vehicles):
        fixed = vehicle.fixed + vehicle.per_km * km + vehicle.per_hour * hours
        overtime = max(arrival - row.hard_hours, hours - vehicle.max_hours)
        fixed = fixed * dials.hiring_weight + overtime_penalty(dials, overtime)
        available, per_kg = for_hire(problem, state, t, v), vehicle.per_kg_km * to.km + late
        if fixed >= cutoff or not available:
            continue
        if vehicle.capacity >= most:
            cutoff = min(cutoff, fixed + most * per_kg)
        trucks = math.ceil(min(typical / vehicle.capacity, state.kg.shape[2]))
        for _ in range(min(max(trucks, 1), available)):
            option = work.options[dials.options]
            dials.options += 1
            option.period, option.route, option.vehicle = t, -1, v
            option.pickup_after = option.drop_after = 0
            option.fixed, option.per_kg, option.room = fixed, per_kg, vehicle.capacity
            option.upgrade, option.upgrade_cost, option.upgrade_room = -1, NO_LIMIT, 0.0
