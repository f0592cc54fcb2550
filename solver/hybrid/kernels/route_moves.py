"""Moves on whole routes: copying, moving, splitting, joining, reordering, and changing trucks."""

from cohaul.solver.compiling import inline, kernel
from cohaul.solver.hybrid.kernels.problem import NO_LIMIT, Problem
from cohaul.solver.hybrid.kernels.recreate import Span
from cohaul.solver.hybrid.kernels.routes import (
    add_stop,
    call_by,
    for_hire,
    is_driven,
    open_route,
    prune,
    remove_stop,
    renumber,
    touch,
)
from cohaul.solver.hybrid.kernels.ruin import remove_route, remove_row, remove_stretch
from cohaul.solver.hybrid.kernels.state import State, mark, members
from cohaul.solver.hybrid.kernels.vehicle_choice import set_vehicle
from cohaul.solver.hybrid.kernels.workspace import Workspace, below, chance, uniform


@kernel
def copy_route(problem: Problem, state: State, work: Workspace, k: int) -> None:
    """Copy or move route k to a nearby period, and remove its retailers' rows for reinsertion."""
    params, route = work.params[0], state.routes[k]
    t = route.period + (2 if chance(params, 0.3) else 1) * (1 if chance(params, 0.5) else -1)
    if not 0 <= t < problem.periods:
        return
    first, last = min(t, route.period) - below(params, 3), max(t, route.period) + below(params, 3)
    span = max(0, first), min(problem.periods - 1, last)
    site = state.stops[k, 1 + below(params, route.size - 2)].site
    rival = state.visits[site, t, below(params, state.calls[site, t])]
    if rival.position and chance(params, 0.5):
        remove_route(problem, state, work, rival.route, span)
    v = route.vehicle if chance(params, 0.7) else _any_truck(problem, work, route.vehicle)
    copy = open_route(problem, state, work.changes.routes, t, v)
    if copy < 0:
        return
    for stop in state.stops[k, 1 : route.size - 1]:
        for r in range(problem.sites[stop.site].first_row, problem.sites[stop.site].end_row):
            remove_row(problem, state, work, r, span)
        for visit in state.visits[stop.site, t, : state.calls[stop.site, t]]:
            if visit.position:
                touch(state, work.changes.routes, visit.route)
                remove_stop(problem, state, visit.route, visit.position)
        add_stop(problem, state, copy, state.routes[copy].size - 2, stop.site)
    if v == route.vehicle and chance(params, 0.6):
        remove_route(problem, state, work, k, span)
    elif for_hire(problem, state, route.period, v):
        touch(state, work.changes.routes, k)
        set_vehicle(problem, state, k, v)


@inline
def _any_truck(problem: Problem, work: Workspace, instead_of_a_tariff: int) -> int:
    v = below(work.params[0], len(problem.vehicles))
    return instead_of_a_tariff if problem.vehicles[v].is_tariff else v


@kernel
def change_vehicle(problem: Problem, state: State, work: Workspace, k: int, span: Span) -> None:
    """Put a route on another type, swapping with another route if none is free."""
    params, route = work.params[0], state.routes[k]
    t, v = route.period, below(params, len(problem.vehicles))
    if problem.vehicles[v].is_tariff:
        remove_route(problem, state, work, k, span)
        return
    if not for_hire(problem, state, t, v):
        other = t * state.block + below(params, state.ends[t] - t * state.block)
        if other == k or state.routes[other].size == 0 or not is_driven(problem, state, other):
            return
        v = state.routes[other].vehicle
        _put_on(problem, state, work, other, route.vehicle, span)
    _put_on(problem, state, work, k, v, span)


@kernel
def _put_on(problem: Problem, state: State, work: Workspace, k: int, v: int, span: Span) -> None:
    """Change route k's vehicle type to v, and remove from one end about what no longer fits."""
    route = state.routes[k]
    touch(state, work.changes.routes, k)
    set_vehicle(problem, state, k, v)
    if route.overload > 0:
        length = 1 + int((route.size - 3) * min(1.0, route.overload / route.peak))
        first = 1 if chance(work.params[0], 0.5) else route.size - 1 - length
        remove_stretch(problem, state, work, k, (first, first + length + 1), span)


@kernel
def regroup(problem: Problem, state: State, work: Workspace, r: int, t: int) -> None:
    """Ruin move: remove a supplier's goods or whole routes, and perhaps open a route for them.

    Small moves miss two savings: a trip to a distant supplier ends only when all its goods move,
    and a new truck is worth its cost only when it replaces many shipments or a whole route.
    """
    params, seed, most = work.params[0], problem.rows[r], problem.tuning.regrouped_rows
    if chance(params, 0.4):
        for other, row in enumerate(problem.rows):
            if row.supplier == seed.supplier and len(members(work.removed)) < most:
                remove_row(problem, state, work, other, (t, t))
    else:
        first, count = t * state.block, state.ends[t] - t * state.block
        start, share = below(params, count), 0.3 + uniform(params)
        for n in range(count):
            k = first + (start + n) % count
            if state.routes[k].size and len(members(work.removed)) < most and chance(params, share):
                remove_route(problem, state, work, k, (t, t))
    for k in members(work.changes.routes):
        prune(problem, state, k)
    params.consolidating = chance(params, 0.6)
    v = below(params, len(problem.vehicles))
    if work.removed.marked[r] and not problem.vehicles[v].is_tariff and chance(params, 0.8):
        k = open_route(problem, state, work.changes.routes, t, v)
        if k >= 0:
            _add_pickups(problem, state, work, k, r)


@kernel
def _add_pickups(problem: Problem, state: State, work: Workspace, k: int, r: int) -> None:
    """Send an empty route to a row's supplier and retailer, and perhaps to the other suppliers.

    Each of those goes in where it adds the fewest km. Stops that stay empty are pruned later.
    """
    params, removed, km = work.params[0], members(work.removed), problem.legs
    add_stop(problem, state, k, 0, problem.rows[r].supplier)
    add_stop(problem, state, k, 1, problem.rows[r].site)
    if not chance(params, problem.tuning.all_pickups):
        return
    first = below(params, len(removed))
    for n in range(len(removed)):
        row, stops = problem.rows[removed[(first + n) % len(removed)]], state.stops[k]
        if state.pickups[k, row.supplier] == 0:
            best, least = 0, NO_LIMIT
            for after in range(state.routes[k].size - 2):
                a, b = stops[after].site, stops[after + 1].site
                detour = km[a, row.supplier].km + km[row.supplier, b].km - km[a, b].km
                detour *= 1 + uniform(params)
                if detour < least:
                    best, least = after, detour
            add_stop(problem, state, k, best, row.supplier)


@kernel
def reorder(problem: Problem, state: State, work: Workspace, k: int) -> None:
    """2-opt or or-opt: reverse a stretch of a route, or exchange two adjacent stretches."""
    params, size = work.params[0], state.routes[k].size
    first = 1 + below(params, size - 3)
    end = first + 2 + below(params, size - 2 - first)
    if chance(params, 0.2):
        first, end = 1, size - 1
        while state.stops[k, first].site < problem.first_retailer:
            first += 1
    if end - first > 1 and chance(params, 0.6):
        middle = first + 1 + below(params, end - first - 1)
        if chance(params, 0.7):
            _reverse(state, k, first, middle)
        if chance(params, 0.7):
            _reverse(state, k, middle, end)
    _reverse(state, k, first, end)
    renumber(problem, state, k, first)
    touch(state, work.changes.routes, k)


@inline
def _reverse(state: State, k: int, first: int, end: int) -> None:
    for i in range((end - first) // 2):
        a, b = state.stops[k, first + i], state.stops[k, end - 1 - i]
        a.site, b.site = b.site, a.site
        a.call, b.call = b.call, a.call


@kernel
def swap_tails(problem: Problem, state: State, work: Workspace, k: int, position: int) -> None:
    """2-opt*: exchange tails with a nearby route, which may join the two, or with a new one."""
    params, t, site = work.params[0], state.routes[k].period, state.stops[k, position].site
    neighbour = problem.neighbours[site, below(params, min(10, problem.neighbours.shape[1]))]
    visit = state.visits[neighbour, t, below(params, state.calls[neighbour, t])]
    other, joint = visit.route, visit.position
    if other == k or joint == 0 or not is_driven(problem, state, other):
        v = _any_truck(problem, work, state.routes[k].vehicle)
        other = open_route(problem, state, work.changes.routes, t, v) if chance(params, 0.3) else -1
        if other < 0:
            return
        for stop in state.stops[k, 1 : state.routes[k].size - 1]:
            if stop.site < problem.first_retailer:
                add_stop(problem, state, other, state.routes[other].size - 2, stop.site)
        joint = state.routes[other].size - 1
    tail, other_tail = (
        (position + 1, state.routes[k].size - 1),
        (joint, state.routes[other].size - 1),
    )
    touch(state, work.changes.routes, k)
    touch(state, work.changes.routes, other)
    _hand_over(problem, state, work, k, tail, other)
    _hand_over(problem, state, work, other, other_tail, k)


@kernel
def _hand_over(
    problem: Problem, state: State, work: Workspace, k: int, stretch: tuple[int, int], taker: int
) -> None:
    """Move the retailers in a stretch to the end of another route, with the goods it can load."""
    t, position = state.routes[k].period, stretch[0]
    for _ in range(*stretch):
        site, call = state.stops[k, position].site, state.stops[k, position].call
        full = state.routes[taker].size == state.stops.shape[1]
        if site < problem.first_retailer or full or call_by(state, site, taker) >= 0:
            position += 1
            continue
        remove_stop(problem, state, k, position)
        new_call = add_stop(problem, state, taker, state.routes[taker].size - 2, site)
        for r in range(problem.sites[site].first_row, problem.sites[site].end_row):
            kg = state.kg[r, t, call]
            if kg:
                mark(work.changes.rows, r)
                state.kg[r, t, call] = 0.0
                state.kg[r, t, new_call] = kg
                if state.pickups[taker, problem.rows[r].supplier] == 0:
                    remove_row(problem, state, work, r, (t, t))
