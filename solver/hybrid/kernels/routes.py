"""Editing one route, and working out its loads, times and cost."""

from typing import Any

from cohaul.solver.compiling import inline, kernel
from cohaul.solver.hybrid.kernels.problem import NO_LIMIT, TINY, Problem
from cohaul.solver.hybrid.kernels.state import Marks, State, count_hired, mark
from cohaul.solver.hybrid.kernels.time_windows import schedule_route

OUT_OF_ORDER = 1e18  # the overtime that stands for a drop before its pickup


@inline
def touch(state: State, touched: Marks, k: int) -> None:
    state.routes[k].stale = True
    mark(touched, k)


@inline
def driving_cost(vehicle: Any, route: Any) -> float:
    cost = vehicle.fixed + vehicle.per_km * route.km + vehicle.per_hour * route.hours
    return float(cost + vehicle.per_kg_km * route.kg_km)


@inline
def overtime_penalty(params: Any, hours: float) -> float:
    """Overtime's penalty: a step plus a slope, lest the search settle just past the limit."""
    return float(params.overtime_price * (0.1 + hours)) if hours > TINY else 0.0


@inline
def penalised(params: Any, route: Any) -> float:
    cost: float = route.cost + params.overload_price * route.overload
    return cost + overtime_penalty(params, route.overtime)


@inline
def is_infeasible(route: Any) -> bool:
    return bool(route.overload > TINY or route.overtime > TINY)


@kernel
def refresh(problem: Problem, state: State, k: int) -> None:
    """Recompute a route's loads, times, violations and cost from its stops and quantities."""
    route, stops = state.routes[k], state.stops[k]
    route.stale = False
    if route.size == 0:
        route.cost = route.overload = route.overtime = 0.0
        return
    km = hours = 0.0
    for position in range(1, route.size):
        stop = stops[position]
        leg = problem.legs[stops[position - 1].site, stop.site]
        km += leg.km
        hours += leg.hours
        stop.km, stop.driven, stop.arrival, stop.kg = km, hours, hours, 0.0
    vehicle, route.overdue = problem.vehicles[route.vehicle], 0.0
    if problem.tariffs and vehicle.is_tariff:
        for stop in stops[: route.size]:
            stop.arrival = 0.0
    elif problem.clocked:
        schedule_route(problem, state, k)
    t, route.last_pickup, overdue = route.period, 0, route.overdue
    load = peak = kg_km = holding = late = 0.0
    soft_slack = hard_slack = NO_LIMIT
    for position in range(route.size - 1, 0, -1):
        stop = stops[position]
        stop.load = load
        if stop.site < problem.first_retailer:
            peak = max(peak, load)
            if stop.site >= problem.first_supplier:
                route.last_pickup = max(route.last_pickup, position)
            load -= stop.kg
        site = problem.sites[stop.site]
        for r in range(site.first_row, site.end_row):
            kg = state.kg[r, t, stop.call]
            if kg == 0:
                continue
            row = problem.rows[r]
            pickup = state.pickups[k, row.supplier]
            if not 0 < pickup < position:
                overdue += OUT_OF_ORDER
                continue
            stop.kg += kg
            stops[pickup].kg += kg
            load += kg
            kg_km += kg * (stop.km - stops[pickup].km)
            holding += kg * row.holding
            late += kg * row.late_cost * max(0.0, stop.arrival - row.soft_hours)
            overdue += max(0.0, stop.arrival - row.hard_hours)
            soft_slack = min(soft_slack, row.soft_hours - stop.arrival)
            hard_slack = min(hard_slack, row.hard_hours - stop.arrival)
        stop.soft_slack, stop.hard_slack = soft_slack, hard_slack
    route.km, route.hours, route.kg_km, route.peak = km, stops[route.size - 1].arrival, kg_km, peak
    route.goods_cost, route.late_cost = holding * (problem.periods - t) + late, late
    route.overdue = overdue
    if problem.cargo_rules:
        measure_cargo(problem, state, k)
    price_route(vehicle, route)


@inline
def goods_cost_per_kg(row: Any, periods_held: int, arrival: float) -> float:
    cost: float = row.holding * periods_held + row.late_cost * max(0.0, arrival - row.soft_hours)
    return cost


@inline
def overload(vehicle: Any, route: Any) -> float:
    return float(
        max(0.0, route.peak - vehicle.capacity) + max(0.0, route.peak_space - vehicle.space)
    )


@inline
def price_route(vehicle: Any, route: Any) -> None:
    route.cost = route.goods_cost + route.tariff_cost + driving_cost(vehicle, route)
    route.overload = overload(vehicle, route)
    route.overtime = route.overdue + max(0.0, route.hours - vehicle.max_hours)
    if route.needs & ~vehicle.has:
        route.overtime += 1.0


@inline
def is_driven(problem: Problem, state: State, k: int) -> bool:
    """Whether route k is driven by a truck, rather than a two-stop shipment at a tariff."""
    return not (problem.tariffs and problem.vehicles[state.routes[k].vehicle].is_tariff)


@inline
def for_hire(problem: Problem, state: State, t: int, v: int) -> int:
    real = problem.vehicles[v].hired_as
    return int(max(0, problem.fleet[t, real] - state.hired[t, real]))


@kernel
def open_route(problem: Problem, state: State, touched: Marks, t: int, v: int) -> int:
    """Open an empty route on type v. Returns its index, or -1 if no truck is free."""
    if not for_hire(problem, state, t, v):
        return -1
    for k in range(t * state.block, (t + 1) * state.block):
        route = state.routes[k]
        if route.size == 0:
            route.vehicle, route.size = v, 2
            state.stops[k, 0].site = state.stops[k, 1].site = problem.vehicles[v].home
            count_hired(problem, state, route, 1)
            state.ends[t] = max(state.ends[t], k + 1)
            touch(state, touched, k)
            return k
    return -1


@inline
def free_call(state: State, site: int, t: int) -> int:
    """The first unused slot for a call at a retailer in a period, or -1."""
    for call in range(state.visits.shape[2]):
        if state.visits[site, t, call].position == 0:
            return call
    return -1


@inline
def call_by(state: State, site: int, k: int) -> int:
    """The index of route k's call among the calls at a retailer in that period, or -1."""
    t = state.routes[k].period
    for call in range(state.calls[site, t]):
        if state.visits[site, t, call].position and state.visits[site, t, call].route == k:
            return call
    return -1


@inline
def renumber(problem: Problem, state: State, k: int, first: int) -> None:
    """Update the index from sites to their positions on route k, from position `first` on."""
    route = state.routes[k]
    for position in range(first, route.size - 1):
        stop = state.stops[k, position]
        if stop.site < problem.first_retailer:
            state.pickups[k, stop.site] = position
        else:
            visit = state.visits[stop.site, route.period, stop.call]
            visit.route, visit.position = k, position


@kernel
def add_stop(problem: Problem, state: State, k: int, after: int, site: int) -> int:
    """Call at a site, with nothing to load or drop yet. Returns the call, or -1 for no room."""
    route, stops = state.routes[k], state.stops[k]
    call = 0 if site < problem.first_retailer else free_call(state, site, route.period)
    if call < 0 or route.size == len(stops):
        return -1
    for position in range(route.size, after + 1, -1):
        stops[position].site, stops[position].call = (
            stops[position - 1].site,
            stops[position - 1].call,
        )
    stops[after + 1].site, stops[after + 1].call = site, call
    route.size += 1
    route.stale = True
    if site >= problem.first_retailer:
        state.calls[site, route.period] = max(state.calls[site, route.period], call + 1)
    renumber(problem, state, k, after + 1)
    return call


@kernel
def remove_stop(problem: Problem, state: State, k: int, position: int) -> None:
    """Take out a stop. If it is at a retailer, its goods must be off the truck."""
    route, stops = state.routes[k], state.stops[k]
    site, t = stops[position].site, route.period
    if site < problem.first_retailer:
        state.pickups[k, site] = 0
    else:
        state.visits[site, t, stops[position].call].position = 0
        while state.calls[site, t] and not state.visits[site, t, state.calls[site, t] - 1].position:
            state.calls[site, t] -= 1
    route.size -= 1
    route.stale = True
    for later in range(position, route.size):
        stops[later].site, stops[later].call = stops[later + 1].site, stops[later + 1].call
    renumber(problem, state, k, position)


@kernel
def prune(problem: Problem, state: State, k: int) -> None:
    """Take out the stops where nothing is loaded or dropped, and give up a truck with none."""
    route = state.routes[k]
    if route.stale:
        refresh(problem, state, k)
    for position in range(route.size - 2, 0, -1):
        if state.stops[k, position].kg == 0:
            remove_stop(problem, state, k, position)
    if route.size == 2:
        t = route.period
        route.size, route.stale = 0, True
        count_hired(problem, state, route, -1)
        while state.ends[t] > t * state.block and state.routes[state.ends[t] - 1].size == 0:
            state.ends[t] -= 1
    if route.stale:
        refresh(problem, state, k)


@inline
def may_carry(vehicle: Any, row: Any) -> bool:
    return bool(not row.needs & ~vehicle.has and vehicle.shipper in (0, row.supplier))


@inline
def tariff_per_kg(vehicle: Any, row: Any) -> float:
    """A tariff's charge per kg of a row, apart from distance. It is 0 for a truck."""
    return float(vehicle.per_kg + vehicle.per_pallet * row.pallets)


@inline
def fits(vehicle: Any, row: Any, kg: float, space: float) -> float:
    """How many more kg of a row a truck takes, on top of a load. It may be negative."""
    by_space = (vehicle.space - space) / row.space if vehicle.space < NO_LIMIT else NO_LIMIT
    return float(min(vehicle.capacity - kg, by_space))


@inline
def space_between(state: State, k: int, first: int, last: int) -> float:
    """The peak space in use on leaving stops `first` to `last`. It rises only at pickups."""
    space = state.stops[k, first].space
    for position in range(first + 1, min(last, state.routes[k].last_pickup) + 1):
        space = max(space, state.stops[k, position].space)
    return float(space)


@kernel
def measure_cargo(problem: Problem, state: State, k: int) -> None:
    route, stops = state.routes[k], state.stops[k]
    route.needs, route.peak_space, route.tariff_cost = 0, 0.0, 0.0
    for stop in stops[: route.size]:
        stop.space = 0.0
    for stop in stops[1 : route.size - 1]:
        for r in range(problem.sites[stop.site].first_row, problem.sites[stop.site].end_row):
            row, kg = problem.rows[r], state.kg[r, route.period, stop.call]
            if kg:
                stops[state.pickups[k, row.supplier]].space += kg * row.space
                stop.space -= kg * row.space
                route.needs |= row.needs
                route.tariff_cost += kg * tariff_per_kg(problem.vehicles[route.vehicle], row)
    for position in range(1, route.size):
        stops[position].space += stops[position - 1].space
        route.peak_space = max(route.peak_space, stops[position].space)
