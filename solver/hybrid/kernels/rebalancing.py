"""Moving kg between the calls that trucks already make, to relieve overloads and use spare room."""

from typing import NamedTuple

from cohaul.solver.compiling import inline, kernel
from cohaul.solver.hybrid.kernels.problem import NO_LIMIT, TINY, Problem
from cohaul.solver.hybrid.kernels.routes import (
    fits,
    goods_cost_per_kg,
    is_driven,
    may_carry,
    refresh,
    space_between,
    tariff_per_kg,
)
from cohaul.solver.hybrid.kernels.state import State, mark, members, unmark_all
from cohaul.solver.hybrid.kernels.workspace import Workspace

SHIFTS = 30  # the most for one route in one go


class Shift(NamedTuple):
    """A transfer of a demand row's kg between one stop and another delivery of that row.

    The period after the last stands for the supplier, who keeps what is not delivered.
    """

    gain: float  # per kg
    row: int
    position: int
    other_period: int
    other_call: int
    kg: float  # negative if it goes


@kernel
def rebalance(problem: Problem, state: State, work: Workspace) -> None:
    """Greedily shift kg between calls, starting at the changed routes. No route may be stale."""
    waiting = work.seen
    for k in members(work.changes.routes):
        mark(waiting, k)
    for _ in range(4 * len(members(waiting)) + 8):
        if waiting.listed[0] == 0:
            break
        k = waiting.listed[waiting.listed[0]]
        waiting.listed[0] -= 1
        for _ in range(SHIFTS):
            if not _make_best_shift(problem, state, work, k):
                break
        waiting.marked[k] = False
    unmark_all(waiting)


@kernel
def _make_best_shift(problem: Problem, state: State, work: Workspace, k: int) -> bool:
    best = Shift(1e-9 * work.params[0].overload_price, -1, 0, 0, 0, 0.0)
    work.params[0].work += 3 * state.routes[k].size
    for position in range(2, state.routes[k].size - 1):
        site = problem.sites[state.stops[k, position].site]
        for r in range(site.first_row, site.end_row):
            best = _better_shift(problem, state, work, r, k, position, best)
    if best.row < 0:
        return False
    call = state.stops[k, best.position].call
    _add_kg(problem, state, work, best.row, state.routes[k].period, call, best.kg)
    if best.other_period < problem.periods:
        _add_kg(problem, state, work, best.row, best.other_period, best.other_call, -best.kg)
    return True


@inline
def _better_shift(
    problem: Problem, state: State, work: Workspace, r: int, k: int, position: int, best: Shift
) -> Shift:
    """The shift for a row at a stop that gains most for each kg, if it beats the best so far."""
    params, site, t, end = (
        work.params[0],
        problem.rows[r].site,
        state.routes[k].period,
        problem.periods,
    )
    cost, room, spare = _marginal_cost(problem, state, params.overload_price, r, k, position)
    if cost == NO_LIMIT:
        return best
    least_gain, last = 0.0, end
    if room > 0 or state.routes[k].overload == 0:
        least_gain = problem.tuning.least_gain * params.temperature
        if not params.thorough and is_driven(problem, state, k):
            # A truck that fits only takes kg on. One that wants its kg will come for them.
            if room <= TINY:
                return best
            spare, last = 0.0, end if problem.rows[r].holding < 0 or problem.tariffs else t
    for step in (-1, 1):
        # The stock limits on the way let so many kg come from period u, or go to it.
        may_come, may_go, u = room, spare, t if step == 1 else t - 1
        while 0 <= u <= last:
            if u != t:
                between = u if step == -1 else u - 1
                need, received = problem.needs[r, between], state.received[r, between]
                later, sooner = received - need.least, need.most - received
                may_come = min(may_come, later if step == -1 else sooner)
                may_go = min(may_go, sooner if step == -1 else later)
            if may_come <= TINY and may_go <= TINY:
                break
            params.work += 2
            for call in range(state.calls[site, u] if u < end else 1):
                other_cost, other_room, other_spare = 0.0, NO_LIMIT, NO_LIMIT
                if u < end:
                    visit = state.visits[site, u, call]
                    if visit.position == 0 or visit.route == k:
                        continue
                    other_cost, other_room, other_spare = _marginal_cost(
                        problem, state, params.overload_price, r, visit.route, visit.position
                    )
                gain, kg = other_cost - cost, 0.0
                if gain > best.gain and min(may_come, other_spare) > TINY:
                    kg = min(may_come, other_spare, _supply_room(problem, state, r, u, t))
                elif -gain > best.gain and min(may_go, other_room) > TINY:
                    kg = min(may_go, other_room, _supply_room(problem, state, r, t, u))
                if kg > TINY and abs(gain) * kg > least_gain:
                    best = Shift(abs(gain), r, position, u, call, kg if gain > 0 else -kg)
            u += step
    return best


@inline
def _marginal_cost(
    problem: Problem, state: State, overload_price: float, r: int, k: int, position: int
) -> tuple[float, float, float]:
    """The cost of a kg of a row at a stop, and how many kg more and fewer that rate holds for."""
    row, route, stop = problem.rows[r], state.routes[k], state.stops[k, position]
    pickup = state.pickups[k, row.supplier]
    if not 0 < pickup < position or stop.arrival > row.hard_hours + TINY:
        return NO_LIMIT, 0.0, 0.0
    vehicle, kg = problem.vehicles[route.vehicle], state.kg[r, route.period, stop.call]
    cost = goods_cost_per_kg(row, problem.periods - route.period, stop.arrival)
    cost += vehicle.per_kg_km * (stop.km - state.stops[k, pickup].km)
    load = 0.0
    for passed in range(pickup, min(position, route.last_pickup + 1)):
        load = max(load, state.stops[k, passed].load)
    room = vehicle.capacity - load
    if room < -TINY:
        cost, kg = cost + overload_price, min(kg, -room)
    if problem.cargo_rules:
        if not may_carry(vehicle, row):
            return NO_LIMIT, 0.0, 0.0
        space = space_between(state, k, pickup, position - 1)
        cost, room = cost + tariff_per_kg(vehicle, row), fits(vehicle, row, load, space)
        if space > vehicle.space + TINY:
            cost, kg = (
                cost + overload_price * row.space,
                min(kg, (space - vehicle.space) / row.space),
            )
    return cost, max(0.0, room), kg


@inline
def _supply_room(problem: Problem, state: State, r: int, source: int, target: int) -> float:
    """The kg that the supply lets a row take in the target period instead of the source."""
    row = problem.rows[r]
    if not row.limited or source == target or target == problem.periods:
        return NO_LIMIT
    supply, shipped = problem.supply[row.product], state.shipped[row.product]
    if not row.carries:
        return float(supply[target] - shipped[target])
    room, stock = NO_LIMIT, 0.0
    for t in range(source):
        stock += supply[t] - shipped[t]
        if t >= target:
            room = min(room, stock)
    return room


@kernel
def _add_kg(
    problem: Problem, state: State, work: Workspace, r: int, t: int, call: int, kg: float
) -> None:
    row = problem.rows[r]
    if state.kg[r, t, call] + kg <= TINY:
        kg = -state.kg[r, t, call]
    state.kg[r, t, call] += kg
    state.shipped[row.product, t] += kg if row.limited else 0.0
    for later in range(t, problem.periods):
        state.received[r, later] += kg
    k = state.visits[row.site, t, call].route
    mark(work.changes.rows, r)
    mark(work.changes.routes, k)
    mark(work.seen, k)
    refresh(problem, state, k)
    work.params[0].work += 2 * state.routes[k].size
