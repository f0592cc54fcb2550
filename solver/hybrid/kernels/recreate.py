"""The recreate step of ruin and recreate: greedily reinsert the removed rows, one by one."""

from typing import Any

from cohaul.solver.compiling import inline, kernel
from cohaul.solver.hybrid.kernels.lot_sizing import choose_lots
from cohaul.solver.hybrid.kernels.problem import TINY, Problem
from cohaul.solver.hybrid.kernels.routes import add_stop, call_by, open_route, remove_stop, touch
from cohaul.solver.hybrid.kernels.state import State, members, unmark_all
from cohaul.solver.hybrid.kernels.vehicle_choice import may_change, set_vehicle
from cohaul.solver.hybrid.kernels.workspace import Workspace, below, chance, uniform
from cohaul.solver.hybrid.tuning import Moves

Span = tuple[int, int]  # the first and the last period


@kernel
def recreate(problem: Problem, state: State, work: Workspace) -> bool:
    """Reinsert every removed row. On False, one fits nowhere and the move must be undone."""
    params, rows = work.params[0], members(work.removed)
    _sort_removed(problem, work)
    detour_discount, hiring_discount = _draw_params(problem.tuning, params)
    params.shun_tariffs = (
        problem.tariffs and not problem.split and chance(params, problem.tuning.shun_tariffs)
    )
    # Where all give up their claims at once, two rows can exchange their turns at a short supply.
    first_come = len(rows) < 20 and chance(params, problem.tuning.first_come)
    if first_come:
        for r in rows:
            ship(problem, state, r, (work.spans[r].first, work.spans[r].last), -1.0)
    inserted = True
    for done, r in enumerate(rows):
        to_come = (len(rows) - 1 - done) / max(1, len(rows) - 1)
        params.detour_weight = 1 - detour_discount * to_come
        params.hiring_weight = 1 - hiring_discount * to_come
        if params.consolidating:
            params.hiring_weight = problem.tuning.truck_markup
        span = work.spans[r].first, work.spans[r].last
        if not first_come:
            ship(problem, state, r, span, -1.0)
        inserted = _insert_row(problem, state, work, r)
        if not inserted:
            break
        count_received(problem, state, r, span)
        ship(problem, state, r, span, 1.0)
    unmark_all(work.removed)
    return inserted


@inline
def _draw_params(tuning: Moves, params: Any) -> tuple[float, float]:
    """Draw this move's insertion parameters. Returns the discounts on detours and on trucks.

    Later rows may share a detour or a truck, so the rows inserted first pay only part of its cost.
    """
    params.noise = tuning.noise * uniform(params) if chance(params, 0.5) else 0.0
    params.insertion_price = params.overload_price
    if chance(params, tuning.cheap_overloads):
        params.insertion_price *= uniform(params) ** 2
    more = (tuning.most_nearby + 1 - tuning.least_nearby) * uniform(params) ** 2
    params.nearby = tuning.least_nearby + int(more)
    detours = tuning.detour_discount * uniform(params) * chance(params, tuning.discounting_detours)
    return detours, max(detours, uniform(params) * chance(params, tuning.discounting_trucks))


@inline
def _sort_removed(problem: Problem, work: Workspace) -> None:
    """Order the rows: by retailer at random, the largest first, the farthest or the nearest."""
    params, rows = work.params[0], members(work.removed)
    order, salt = below(params, 11), 1 + 1000 * uniform(params)
    for done in range(len(rows)):
        r = rows[done]
        row = problem.rows[r]
        km = problem.legs[0, row.site].km
        if order < 4:
            rank = row.site * row.site * salt % 1.0
        elif order < 8:
            rank = -row.typical_kg * (1 + 0.3 * uniform(params))
        else:
            rank = -km if order < 10 else km
        work.spans[r].rank = rank + 1e-9 * uniform(params)
        while done and work.spans[rows[done - 1]].rank > work.spans[r].rank:
            rows[done] = rows[done - 1]
            done -= 1
        rows[done] = r


@kernel
def ship(problem: Problem, state: State, r: int, span: Span, sign: float) -> None:
    """Add row r's deliveries in `span` to the supply used, or with `sign` -1 subtract them."""
    if problem.rows[r].limited:
        for t in range(span[0], span[1] + 1):
            kg = state.received[r, t] - (state.received[r, t - 1] if t else 0.0)
            state.shipped[problem.rows[r].product, t] += sign * kg


@inline
def count_received(problem: Problem, state: State, r: int, span: Span) -> None:
    total = state.received[r, span[0] - 1] if span[0] else 0.0
    for t in range(span[0], span[1] + 1):
        for call in range(state.calls[problem.rows[r].site, t]):
            total += state.kg[r, t, call]
        state.received[r, t] = total


@inline
def _insert_row(problem: Problem, state: State, work: Workspace, r: int) -> bool:
    i = choose_lots(problem, state, work, r)
    while i >= 0 and work.labels[i].option >= 0:
        label = work.labels[i]
        if not _deliver(problem, state, work, r, work.options[label.option], label.kg):
            return False
        i = label.parent
    return i >= 0


@kernel
def _deliver(
    problem: Problem, state: State, work: Workspace, r: int, option: Any, kg: float
) -> bool:
    """Apply an option to the plan. Returns False if the call or truck that it needs has gone."""
    params, row, k, t = work.params[0], problem.rows[r], option.route, option.period
    if k < 0:
        k = open_route(problem, state, work.changes.routes, t, option.vehicle)
        if k < 0:
            return False
    touch(state, work.changes.routes, k)
    if option.drop_after >= 0:
        call = add_stop(problem, state, k, option.drop_after, row.site)
    else:
        call = call_by(state, row.site, k)
    if call < 0:
        return False
    if option.pickup_after >= 0:
        if state.pickups[k, row.supplier]:
            remove_stop(problem, state, k, state.pickups[k, row.supplier])
        add_stop(problem, state, k, option.pickup_after, row.supplier)
    state.kg[r, t, call] = kg
    overloading = params.insertion_price * (kg - option.room)
    worth_it = kg > option.room + TINY and option.upgrade_cost * params.hiring_weight < overloading
    v = option.upgrade if worth_it and option.upgrade >= 0 else option.vehicle
    if v != state.routes[k].vehicle and may_change(problem, state, state.routes[k], v):
        set_vehicle(problem, state, k, v)
    return True
