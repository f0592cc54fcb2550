"""Choosing the vehicle type for a route, and pricing a change of type."""

from typing import Any

from cohaul.solver.compiling import inline, kernel
from cohaul.solver.hybrid.kernels.problem import NO_LIMIT, TINY, Problem
from cohaul.solver.hybrid.kernels.routes import (
    driving_cost,
    fits,
    for_hire,
    overload,
    penalised,
    price_route,
    refresh,
)
from cohaul.solver.hybrid.kernels.state import State, count_hired
from cohaul.solver.hybrid.kernels.time_windows import timing_on


@inline
def may_change(problem: Problem, state: State, route: Any, v: int) -> bool:
    """Whether a route may switch to type v. Tariff shipments never do; reinsertion covers them."""
    own, other = problem.vehicles[route.vehicle], problem.vehicles[v]
    if own.is_tariff or other.is_tariff:
        return False
    return bool(other.hired_as == own.hired_as or for_hire(problem, state, route.period, v))


@inline
def _same_times(one: Any, other: Any) -> bool:
    same_shift = one.shift_starts == other.shift_starts and one.shift_ends == other.shift_ends
    return bool(same_shift and one.home == other.home)


@kernel
def set_vehicle(problem: Problem, state: State, k: int, v: int) -> None:
    route, vehicle = state.routes[k], problem.vehicles[v]
    same_times = _same_times(vehicle, problem.vehicles[route.vehicle])
    count_hired(problem, state, route, -1)
    route.vehicle = v
    count_hired(problem, state, route, 1)
    if same_times:
        price_route(vehicle, route)
    else:
        state.stops[k, 0].site = state.stops[k, route.size - 1].site = vehicle.home
        refresh(problem, state, k)


@kernel
def choose_vehicle(problem: Problem, state: State, params: Any, k: int) -> None:
    """Put a route, which must not be stale, on the cheapest type that can be hired."""
    route = state.routes[k]
    best, least = route.vehicle, penalised(params, route)
    for v, other in enumerate(problem.vehicles):
        if v == route.vehicle or not may_change(problem, state, route, v):
            continue
        own = problem.vehicles[route.vehicle]
        if _same_times(own, other):
            price_route(other, route)
        elif _may_pay(problem, state, params, k, v, least):
            set_vehicle(problem, state, k, v)
        else:
            continue
        if penalised(params, route) < least:
            best, least = v, penalised(params, route)
    if best == route.vehicle:
        price_route(problem.vehicles[best], route)
    else:
        set_vehicle(problem, state, k, best)


@inline
def _may_pay(problem: Problem, state: State, params: Any, k: int, v: int, least: float) -> bool:
    """Whether type v might run route k for under `least`: a quick test before a full pricing."""
    route, other = state.routes[k], problem.vehicles[v]
    cost = _cost_on(problem, state, k, v, route.needs)
    cost += route.goods_cost - route.late_cost + params.overload_price * overload(other, route)
    return bool(cost < least)


@inline
def _cost_on(problem: Problem, state: State, k: int, v: int, needs: int) -> float:
    """The cost of driving a route with type v, or NO_LIMIT if that type cannot drive it."""
    route, other = state.routes[k], problem.vehicles[v]
    if needs & ~other.has:
        return NO_LIMIT
    if route.size > 2 and not _same_times(problem.vehicles[route.vehicle], other):
        return _cost_from_its_home(problem, state, k, v)
    return driving_cost(other, route) if route.hours <= other.max_hours + TINY else NO_LIMIT


@kernel
def _cost_from_its_home(problem: Problem, state: State, k: int, v: int) -> float:
    route, stops, legs = state.routes[k], state.stops[k], problem.legs
    own, other = problem.vehicles[route.vehicle], problem.vehicles[v]
    first, last = stops[1].site, stops[route.size - 2].site
    out, back = legs[other.home, first], legs[last, other.home]
    own_out, own_back = legs[own.home, first], legs[last, own.home]
    later = out.hours - own_out.hours
    hours = stops[route.size - 1].driven + later + back.hours - own_back.hours
    if problem.clocked:
        timing = timing_on(other, route, later, hours)
        if timing.overdue > TINY:
            return NO_LIMIT
        hours += timing.waiting
    cost = driving_cost(other, route) + other.per_hour * (hours - route.hours)
    cost += other.per_km * (out.km + back.km - own_out.km - own_back.km)
    return float(cost) if hours <= other.max_hours + TINY else NO_LIMIT


@kernel
def equipped_truck(problem: Problem, state: State, k: int, row: Any) -> tuple[int, float]:
    """The cheapest type that could take a route with a row added, and what changing to it costs."""
    route, best, least = state.routes[k], -1, NO_LIMIT
    for v, other in enumerate(problem.vehicles):
        if may_change(problem, state, route, v) and overload(other, route) <= route.overload:
            cost = _cost_on(problem, state, k, v, route.needs | row.needs)
            if cost < least:
                best, least = v, cost
    return best, least - driving_cost(problem.vehicles[route.vehicle], route)


@inline
def note_upgrade(problem: Problem, state: State, row: Any, typical: float, option: Any) -> None:
    """Record in `option` the cheapest larger truck that fits `typical` kg, or else the largest."""
    k, own = option.route, problem.vehicles[option.vehicle]
    route = state.routes[k]
    has_room = fits(own, row, route.peak, route.peak_space)
    option.upgrade, option.upgrade_cost, option.upgrade_room = -1, NO_LIMIT, 0.0
    for v, other in enumerate(problem.vehicles):
        room = fits(other, row, route.peak, route.peak_space) - has_room
        if room <= 0 or not may_change(problem, state, route, v):
            continue
        cost = _cost_on(problem, state, k, v, route.needs | row.needs)
        if cost == NO_LIMIT:
            continue
        cost -= driving_cost(problem.vehicles[route.vehicle], route) + option.change_cost
        if option.upgrade < 0 or option.upgrade_room < typical - has_room:
            better = room > option.upgrade_room
        else:
            better = room >= typical - has_room and cost < option.upgrade_cost
        if better:
            option.upgrade, option.upgrade_cost, option.upgrade_room = v, cost, room
