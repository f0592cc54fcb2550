"""Where on one route a row's goods could best be picked up and dropped, and at what cost."""

from typing import Any

from cohaul.solver.compiling import inline, kernel
from cohaul.solver.hybrid.kernels.problem import NO_LIMIT, Problem
from cohaul.solver.hybrid.kernels.routes import call_by, driving_cost, may_change, overtime_penalty
from cohaul.solver.hybrid.kernels.state import State
from cohaul.solver.hybrid.kernels.workspace import chance, uniform

Detour = tuple[int, float]  # the position that it follows, and the hours that it adds


@kernel
def best_positions(
    problem: Problem, state: State, dials: Any, r: int, option: Any, typical: float, cutoff: float
) -> bool:
    """Fill in an option on its route, if some pickup and drop beat the score that it holds.

    The pickup follows position i and the drop position j. Detours that cost `cutoff` are no use.
    """
    k, row, legs = option.route, problem.rows[r], problem.legs
    route, stops = state.routes[k], state.stops[k]
    vehicle, call = problem.vehicles[route.vehicle], call_by(state, row.site, k)
    drop = state.visits[row.site, route.period, call].position if call >= 0 else 0
    pickup, capacity = state.pickups[k, row.supplier], vehicle.capacity
    if 0 < drop < pickup:
        # The pickup has to come forward, and its goods with it.
        pickup, capacity = 0, capacity - stops[pickup].kg
    if route.size + (drop == 0) + (pickup == 0) > len(stops):
        return False
    weight = dials.detour_weight * (1 + dials.noise * (uniform(dials) - 0.5))
    end, found, upgrade_known = drop or route.size - 1, False, False
    dials.work += 10
    least_drop = 0.0 if pickup or drop else _likely_drop_cost(problem, state, k, row.site)
    if weight * least_drop >= min(cutoff, option.score):
        return False
    for i in range(pickup, pickup + 1 if pickup else end):
        here, km, hours, load = stops[i].site, stops[i].km, stops[i].arrival, stops[i].load
        pickup_km = pickup_delay = pickup_cost = 0.0
        if not pickup:
            pickup_km, pickup_delay = _detour(problem, here, row.supplier, stops[i + 1].site)
            pickup_cost = _cost(vehicle, pickup_km, pickup_delay, load)
            dials.work += 1
            if weight * pickup_cost >= min(cutoff, option.score):
                continue
            to = legs[here, row.supplier]
            here, km, hours = row.supplier, km + to.km, hours + to.hours
        loaded_at, peak = km, 0.0
        dials.work += end - i
        for j in range(i, end):
            if j > i:
                here, load = stops[j].site, stops[j].load
                km, hours = stops[j].km + pickup_km, stops[j].arrival + pickup_delay
            peak = max(peak, load)
            if j + 1 < drop:
                continue
            cost, delay = pickup_cost, 0.0
            if not drop:
                drop_km, delay = _detour(problem, here, row.site, stops[j + 1].site)
                cost += _cost(vehicle, drop_km, delay, load)
            cost *= weight
            if cost >= min(cutoff, option.score):
                continue
            if not upgrade_known:
                upgrade_known = _note_upgrade(problem, state, route, typical, option)
            to = legs[here, row.site]
            arrival, room = hours + to.hours, max(0.0, capacity - peak)
            per_kg = vehicle.per_kg_km * (km + to.km - loaded_at)
            per_kg += row.late_cost * max(0.0, arrival - row.soft_hours)
            cargo = typical * per_kg + excess_cost(dials, option, typical - room)
            if cost + cargo >= option.score:
                continue
            cost += overtime_penalty(dials, arrival - row.hard_hours)
            if not (pickup and drop):
                cost += _delay_cost(problem, state, dials, k, (i, pickup_delay), (j, delay))
            if cost + cargo < option.score and not (found and chance(dials, problem.tuning.blink)):
                found, option.score = True, cost + cargo
                option.fixed, option.per_kg, option.room = cost, per_kg, room
                option.pickup_after, option.drop_after = -1 if pickup else i, -1 if drop else j
    return found


@inline
def _likely_drop_cost(problem: Problem, state: State, k: int, site: int) -> float:
    """A quick guess, on the low side, which spares trying every pickup on a route far away."""
    route, stops, least = state.routes[k], state.stops[k], NO_LIMIT
    for j in range(route.size - 1):
        km, hours = _detour(problem, stops[j].site, site, stops[j + 1].site)
        least = min(least, _cost(problem.vehicles[route.vehicle], km, hours, 0.0))
    return problem.tuning.drop_guess * least


@inline
def excess_cost(dials: Any, option: Any, kg: float) -> float:
    """The cost of so many kg beyond an option's room: by overloading, or on a larger truck."""
    if kg <= 0:
        return 0.0
    upgraded = option.upgrade_cost * dials.hiring_weight
    upgraded += dials.tempting_price * max(0.0, kg - option.upgrade_room)
    return float(min(dials.tempting_price * kg, upgraded))


@inline
def _detour(problem: Problem, origin: int, site: int, to: int) -> tuple[float, float]:
    """The km and hours that going by way of a site adds to a leg."""
    out, on, direct = problem.legs[origin, site], problem.legs[site, to], problem.legs[origin, to]
    return out.km + on.km - direct.km, out.hours + on.hours - direct.hours


@inline
def _cost(vehicle: Any, km: float, hours: float, load: float) -> float:
    return float(km * (vehicle.per_km + vehicle.per_kg_km * load) + hours * vehicle.per_hour)


@inline
def _delay_cost(
    problem: Problem, state: State, dials: Any, k: int, first: Detour, second: Detour
) -> float:
    """What two detours cost the route's other goods in lateness, and the route in overtime."""
    (i, first_delay), (j, second_delay) = first, second
    route, stops, delay = state.routes[k], state.stops[k], first_delay + second_delay
    overtime = max(
        first_delay - stops[i + 1].leeway,
        delay - stops[j + 1].leeway,
        route.hours + delay - problem.vehicles[route.vehicle].max_hours,
    )
    cost = overtime_penalty(dials, overtime)
    if first_delay <= stops[i + 1].grace and delay <= stops[j + 1].grace:
        return cost
    for position in range(i + 1 if first_delay else j + 1, route.size - 1):
        stop = stops[position]
        arrival = stop.arrival + (delay if position > j else first_delay)
        for r in range(problem.sites[stop.site].first_row, problem.sites[stop.site].end_row):
            row = problem.rows[r]
            if arrival > row.soft_hours:
                late = arrival - max(row.soft_hours, stop.arrival)
                cost += row.late_cost * late * state.kg[r, route.period, stop.call]
    return cost


@inline
def _note_upgrade(problem: Problem, state: State, route: Any, typical: float, option: Any) -> bool:
    """Find the cheapest larger truck with room for a typical amount, or else the largest."""
    own = problem.vehicles[route.vehicle]
    wanted = route.peak + typical - own.capacity
    option.upgrade, option.upgrade_cost, option.upgrade_room = -1, NO_LIMIT, 0.0
    for v, other in enumerate(problem.vehicles):
        room = other.capacity - own.capacity
        if room > 0 and route.hours <= other.max_hours and may_change(problem, state, route, v):
            cost = driving_cost(other, route) - driving_cost(own, route)
            if option.upgrade < 0 or option.upgrade_room < wanted:
                better = room > option.upgrade_room
            else:
                better = room >= wanted and cost < option.upgrade_cost
            if better:
                option.upgrade, option.upgrade_cost, option.upgrade_room = v, cost, room
    return True
