"""Moves on whole routes: copying, moving, splitting, joining, reordering, and changing trucks."""

from cohaul.solver.compiling import inline, kernel
from cohaul.solver.hybrid.kernels.problem import NO_LIMIT, Problem
from cohaul.solver.hybrid.kernels.recreate import Span, lift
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
from cohaul.solver.hybrid.kernels.ruin import cut, cut_route
from cohaul.solver.hybrid.kernels.state import State, mark, members
from cohaul.solver.hybrid.kernels.vehicle_choice import set_vehicle
from cohaul.solver.hybrid.kernels.workspace import Workspace, below, chance, uniform


@kernel
def copy_route(problem: Problem, state: State, work: Workspace, k: int) -> None:
    """Drive a route in a nearby period too, or instead, and lift its retailers' rows."""
    dials, route = work.dials[0], state.routes[k]
    t = route.period + (2 if chance(dials, 0.3) else 1) * (1 if chance(dials, 0.5) else -1)
    if not 0 <= t < problem.periods:
        return
    first, last = min(t, route.period) - below(dials, 3), max(t, route.period) + below(dials, 3)
    span = max(0, first), min(problem.periods - 1, last)
    site = state.stops[k, 1 + below(dials, route.size - 2)].site
    rival = state.visits[site, t, below(dials, state.calls[site, t])]
    if rival.position and chance(dials, 0.5):
        cut_route(problem, state, work, rival.route, span)
    v = route.vehicle if chance(dials, 0.7) else _any_truck(problem, work, route.vehicle)
    copy = open_route(problem, state, work.changes.routes, t, v)
    if copy < 0:
        return
    for stop in state.stops[k, 1 : route.size - 1]:
        for r in range(problem.sites[stop.site].first_row, problem.sites[stop.site].end_row):
            lift(problem, state, work, r, span)
        for visit in state.visits[stop.site, t, : state.calls[stop.site, t]]:
            if visit.position:
                touch(state, work.changes.routes, visit.route)
                remove_stop(problem, state, visit.route, visit.position)
        add_stop(problem, state, copy, state.routes[copy].size - 2, stop.site)
    if v == route.vehicle and chance(dials, 0.6):
        cut_route(problem, state, work, k, span)
    elif for_hire(problem, state, route.period, v):
        touch(state, work.changes.routes, k)
        set_vehicle(problem, state, k, v)


@inline
def _any_truck(problem: Problem, work: Workspace, instead_of_a_tariff: int) -> int:
    v = below(work.dials[0], len(problem.vehicles))
    return instead_of_a_tariff if problem.vehicles[v].is_tariff else v


@kernel
def change_vehicle(problem: Problem, state: State, work: Workspace, k: int, span: Span) -> None:
    """Put a route on another type, swapping with another route if none is free."""
    dials, route = work.dials[0], state.routes[k]
    t, v = route.period, below(dials, len(problem.vehicles))
    if problem.vehicles[v].is_tariff:
        cut_route(problem, state, work, k, span)
        return
    if not for_hire(problem, state, t, v):
        other = t * state.block + below(dials, state.ends[t] - t * state.block)
        if other == k or state.routes[other].size == 0 or not is_driven(problem, state, other):
            return
        v = state.routes[other].vehicle
        _put_on(problem, state, work, other, route.vehicle, span)
    _put_on(problem, state, work, k, v, span)


@kernel
def _put_on(problem: Problem, state: State, work: Workspace, k: int, v: int, span: Span) -> None:
    """Change a route's type, and cut from one end about as much as no longer fits."""
    route = state.routes[k]
    touch(state, work.changes.routes, k)
    set_vehicle(problem, state, k, v)
    if route.overload > 0:
        length = 1 + int((route.size - 3) * min(1.0, route.overload / route.peak))
        first = 1 if chance(work.dials[0], 0.5) else route.size - 1 - length
        cut(problem, state, work, k, (first, first + length + 1), span)


@kernel
def regroup(problem: Problem, state: State, work: Workspace, r: int, t: int) -> None:
    """Lift all of a supplier's goods, or whole routes, and perhaps send another truck for them.

    A trip to a far yard is saved only when its last kg goes, and a truck pays only once it takes
    over many shipments or a whole route. No move of a few rows gets there.
    """
    dials, seed, most = work.dials[0], problem.rows[r], problem.tuning.regrouped_rows
    if chance(dials, 0.4):
        for other, row in enumerate(problem.rows):
            if row.supplier == seed.supplier and len(members(work.lifted)) < most:
                lift(problem, state, work, other, (t, t))
    else:
        first, count = t * state.block, state.ends[t] - t * state.block
        start, share = below(dials, count), 0.3 + uniform(dials)
        for n in range(count):
            k = first + (start + n) % count
            if state.routes[k].size and len(members(work.lifted)) < most and chance(dials, share):
                cut_route(problem, state, work, k, (t, t))
    for k in members(work.changes.routes):
        prune(problem, state, k)
    dials.consolidating = chance(dials, 0.6)
    v = below(dials, len(problem.vehicles))
    if work.lifted.marked[r] and not problem.vehicles[v].is_tariff and chance(dials, 0.8):
        k = open_route(problem, state, work.changes.routes, t, v)
        if k >= 0:
            _lay_pickups(problem, state, work, k, r)


@kernel
def _lay_pickups(problem: Problem, state: State, work: Workspace, k: int, r: int) -> None:
    """Send an empty route to a row's supplier and retailer, and perhaps to the other suppliers.

    Each of those goes in where it adds the fewest km. Stops that stay empty are pruned later.
    """
    dials, lifted, km = work.dials[0], members(work.lifted), problem.legs
    add_stop(problem, state, k, 0, problem.rows[r].supplier)
    add_stop(problem, state, k, 1, problem.rows[r].site)
    if not chance(dials, problem.tuning.all_pickups):
        return
    first = below(dials, len(lifted))
    for n in range(len(lifted)):
        row, stops = problem.rows[lifted[(first + n) % len(lifted)]], state.stops[k]
        if state.pickups[k, row.supplier] == 0:
            best, least = 0, NO_LIMIT
            for after in range(state.routes[k].size - 2):
                a, b = stops[after].site, stops[after + 1].site
                detour = km[a, row.supplier].km + km[row.supplier, b].km - km[a, b].km
                detour *= 1 + uniform(dials)
                if detour < least:
                    best, least = after, detour
            add_stop(problem, state, k, best, row.supplier)


@kernel
def reorder(problem: Problem, state: State, work: Workspace, k: int) -> None:
    """Reverse a stretch of a route, or exchange two stretches that lie next to each other."""
    dials, size = work.dials[0], state.routes[k].size
    first = 1 + below(dials, size - 3)
    end = first + 2 + below(dials, size - 2 - first)
    if chance(dials, 0.2):
        first, end = 1, size - 1
        while state.stops[k, first].site < problem.first_retailer:
            first += 1
    if end - first > 1 and chance(dials, 0.6):
        middle = first + 1 + below(dials, end - first - 1)
        if chance(dials, 0.7):
            _reverse(state, k, first, middle)
        if chance(dials, 0.7):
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
    """Exchange a route's tail with a neighbouring route's, which may join them, or split it off."""
    dials, t, site = work.dials[0], state.routes[k].period, state.stops[k, position].site
    neighbour = problem.neighbours[site, below(dials, min(10, problem.neighbours.shape[1]))]
    visit = state.visits[neighbour, t, below(dials, state.calls[neighbour, t])]
    other, joint = visit.route, visit.position
    if other == k or joint == 0 or not is_driven(problem, state, other):
        v = _any_truck(problem, work, state.routes[k].vehicle)
        other = open_route(problem, state, work.changes.routes, t, v) if chance(dials, 0.3) else -1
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
                    lift(problem, state, work, r, (t, t))
