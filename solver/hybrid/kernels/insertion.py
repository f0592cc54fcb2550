"""Cheapest insertion of one row's pickup and drop into one route."""

from typing import Any

from cohaul.solver.compiling import inline, kernel
from cohaul.solver.hybrid.kernels.problem import NO_LIMIT, Problem
from cohaul.solver.hybrid.kernels.routes import (
    call_by,
    fits,
    is_driven,
    may_carry,
    overtime_penalty,
    space_between,
    tariff_per_kg,
)
from cohaul.solver.hybrid.kernels.state import State
from cohaul.solver.hybrid.kernels.time_windows import Detour, overdue_with, timing_with
from cohaul.solver.hybrid.kernels.vehicle_choice import equipped_truck, note_upgrade
from cohaul.solver.hybrid.kernels.workspace import chance, uniform

Delay = tuple[int, float]  # a position, and the hours by which the stops after it are later


@kernel
def best_positions(
    problem: Problem, state: State, params: Any, r: int, option: Any, typical: float, cutoff: float
) -> bool:
    """Write row r's cheapest insertion in `option.route` to `option`, if it beats `option.score`.

    The pickup follows position i and the drop position j. Detours that reach `cutoff` are skipped.
    """
    k, row, legs = option.route, problem.rows[r], problem.legs
    route, stops = state.routes[k], state.stops[k]
    call = call_by(state, row.site, k)
    drop = state.visits[row.site, route.period, call].position if call >= 0 else 0
    pickup, moved = state.pickups[k, row.supplier], 0.0
    option.vehicle, option.change_cost = route.vehicle, 0.0
    params.work += 10
    if not is_driven(problem, state, k):
        return pickup > 0 and drop > 0 and _join_shipment(problem, row, option, typical)
    if problem.cargo_rules and not may_carry(problem.vehicles[route.vehicle], row):
        option.vehicle, option.change_cost = equipped_truck(problem, state, k, row)
    if 0 < drop < pickup:
        # The pickup has to come forward, and its goods with it.
        pickup, moved = 0, stops[pickup].kg
    if option.vehicle < 0 or route.size + (drop == 0) + (pickup == 0) > len(stops):
        return False
    vehicle = problem.vehicles[option.vehicle]
    weight = params.detour_weight * (1 + params.noise * (uniform(params) - 0.5))
    end, found, upgrade_known = drop or route.size - 1, False, False
    # No insertion costs less than its detours and this, as they may at best fill all the waiting.
    waiting = route.hours - stops[route.size - 1].driven
    floor = option.change_cost * params.hiring_weight - weight * vehicle.per_hour * waiting
    bound = min(cutoff, option.score) - floor
    if not (pickup or drop) and weight * _likely_drop_cost(problem, state, k, row.site) >= bound:
        return False
    for i in range(pickup, pickup + 1 if pickup else end):
        here, km, hours, load = stops[i].site, stops[i].km, stops[i].driven, stops[i].load
        pickup_km = pickup_delay = pickup_cost = 0.0
        if not pickup:
            pickup_km, pickup_delay = _detour(problem, here, row.supplier, stops[i + 1].site)
            pickup_cost = _cost(vehicle, pickup_km, pickup_delay, load)
            params.work += 1
            if weight * pickup_cost >= bound:
                continue
            to = legs[here, row.supplier]
            here, km, hours = row.supplier, km + to.km, hours + to.hours
        loading, loaded_at, peak = Detour(i, hours, pickup_delay), km, 0.0
        if problem.clocked:
            overdue = overdue_with(stops, stops[i].ready, problem.sites[here], loading)[2]
            if overtime_penalty(params, overdue) > max(0.0, bound):
                continue
        params.work += end - i
        for j in range(i, end):
            if j > i:
                here, load = stops[j].site, stops[j].load
                km, hours = stops[j].km + pickup_km, stops[j].driven + pickup_delay
            peak = max(peak, load)
            if j + 1 < drop:
                continue
            cost, delay = pickup_cost, 0.0
            if not drop:
                drop_km, delay = _detour(problem, here, row.site, stops[j + 1].site)
                cost += _cost(vehicle, drop_km, delay, load)
            cost *= weight
            if cost >= bound:
                continue
            to = legs[here, row.site]
            arrival, longer = hours + to.hours, pickup_delay + delay
            if problem.clocked:
                timing = timing_with(problem, state, k, row, loading, Detour(j, arrival, delay))
                arrival, longer = arrival + timing.waited, longer + timing.waiting - waiting
                cost += weight * vehicle.per_hour * timing.waiting
                cost += overtime_penalty(params, timing.overdue)
                params.work += 1
                if cost >= bound:
                    continue
            if not upgrade_known:
                note_upgrade(problem, state, row, typical, option)
                upgrade_known = True
            room = vehicle.capacity - moved - peak
            if problem.cargo_rules:
                room = fits(vehicle, row, moved + peak, space_between(state, k, i, j))
            cost, room = cost + floor, max(0.0, room)
            per_kg = vehicle.per_kg_km * (km + to.km - loaded_at)
            per_kg += row.late_cost * max(0.0, arrival - row.soft_hours)
            cargo = typical * per_kg + excess_cost(params, option, typical - room)
            if cost + cargo >= option.score:
                continue
            cost += overtime_penalty(params, arrival - row.hard_hours)
            if not (pickup and drop):
                sooner = min(pickup_delay, longer) if problem.clocked else pickup_delay
                cost += _delay_cost(problem, state, params, option, (i, sooner), (j, longer))
            if cost + cargo < option.score and not (found and chance(params, problem.tuning.blink)):
                found, option.score = True, cost + cargo
                option.fixed, option.per_kg, option.room = cost, per_kg, room
                option.pickup_after, option.drop_after = -1 if pickup else i, -1 if drop else j
                bound = min(cutoff, option.score) - floor
    return found


@inline
def _join_shipment(problem: Problem, row: Any, option: Any, typical: float) -> bool:
    """Set `option` to add the row to an existing tariff shipment, if cheaper. True if it did."""
    tariff = problem.vehicles[option.vehicle]
    per_kg = tariff_per_kg(tariff, row) + tariff.per_kg_km * problem.legs[row.supplier, row.site].km
    if not may_carry(tariff, row) or typical * per_kg >= option.score:
        return False
    option.fixed, option.per_kg, option.room, option.score = 0.0, per_kg, NO_LIMIT, typical * per_kg
    option.pickup_after = option.drop_after = option.upgrade = -1
    option.upgrade_cost, option.upgrade_room = NO_LIMIT, 0.0
    return True


@inline
def _likely_drop_cost(problem: Problem, state: State, k: int, site: int) -> float:
    """A low estimate of a drop's insertion cost, used to skip distant routes."""
    route, stops, least = state.routes[k], state.stops[k], NO_LIMIT
    for j in range(route.size - 1):
        km, hours = _detour(problem, stops[j].site, site, stops[j + 1].site)
        least = min(least, _cost(problem.vehicles[route.vehicle], km, hours, 0.0))
    return problem.tuning.drop_guess * least


@inline
def excess_cost(params: Any, option: Any, kg: float) -> float:
    """The cost of `kg` that do not fit: the lesser of an overload penalty and a larger truck."""
    if kg <= 0:
        return 0.0
    upgraded = option.upgrade_cost * params.hiring_weight
    upgraded += params.insertion_price * max(0.0, kg - option.upgrade_room)
    return float(min(params.insertion_price * kg, upgraded))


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
    problem: Problem, state: State, params: Any, option: Any, first: Delay, second: Delay
) -> float:
    """The lateness and overtime cost of two detours, each given as (position, hours added)."""
    (i, first_delay), (j, delay) = first, second
    route, stops = state.routes[option.route], state.stops[option.route]
    overtime = max(
        first_delay - stops[i + 1].hard_slack,
        delay - stops[j + 1].hard_slack,
        route.hours + delay - problem.vehicles[option.vehicle].max_hours,
    )
    cost = overtime_penalty(params, overtime)
    if first_delay <= stops[i + 1].soft_slack and delay <= stops[j + 1].soft_slack:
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
