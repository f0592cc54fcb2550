"""Lifting rows off the trucks, and placing them again one by one."""

from typing import Any

from cohaul.solver.compiling import inline, kernel
from cohaul.solver.hybrid.kernels.lot_sizing import choose_lots
from cohaul.solver.hybrid.kernels.problem import TINY, Problem
from cohaul.solver.hybrid.kernels.routes import add_stop, call_by, open_route, remove_stop, touch
from cohaul.solver.hybrid.kernels.state import State, mark, members, unmark_all
from cohaul.solver.hybrid.kernels.vehicle_choice import may_change, set_vehicle
from cohaul.solver.hybrid.kernels.workspace import Workspace, below, chance, uniform
from cohaul.solver.hybrid.tuning import Moves

Span = tuple[int, int]  # the first and the last period


@kernel
def lift(problem: Problem, state: State, work: Workspace, r: int, span: Span) -> None:
    """Take a row's goods off the trucks in a span of periods. It keeps its claim on the supply."""
    (first, last), lifted, site = span, work.spans[r], problem.rows[r].site
    if work.lifted.marked[r]:
        first, last = min(first, lifted.first), max(last, lifted.last)
    lifted.first, lifted.last = first, last
    mark(work.lifted, r)
    mark(work.changes.rows, r)
    for t in range(first, last + 1):
        for call in range(state.calls[site, t]):
            if state.kg[r, t, call]:
                state.kg[r, t, call] = 0.0
                touch(state, work.changes.routes, state.visits[site, t, call].route)


@kernel
def place_lifted(problem: Problem, state: State, work: Workspace) -> bool:
    """Place every lifted row. Returns False, with the state in pieces, if one has no place."""
    dials, rows = work.dials[0], members(work.lifted)
    _sort_lifted(problem, work)
    detour_discount, hiring_discount = _draw_manner(problem.tuning, dials)
    dials.wary = problem.tariffs and not problem.split and chance(dials, problem.tuning.wary)
    # Where all give up their claims at once, two rows can exchange their turns at a short supply.
    first_come = len(rows) < 20 and chance(dials, problem.tuning.first_come)
    for r in rows[: len(rows) * first_come]:
        ship(problem, state, r, (work.spans[r].first, work.spans[r].last), -1.0)
    placed = True
    for done, r in enumerate(rows):
        to_come = (len(rows) - 1 - done) / max(1, len(rows) - 1)
        dials.detour_weight = 1 - detour_discount * to_come
        dials.hiring_weight = 1 - hiring_discount * to_come
        if dials.consolidating:
            dials.hiring_weight = problem.tuning.reluctance
        span = work.spans[r].first, work.spans[r].last
        if not first_come:
            ship(problem, state, r, span, -1.0)
        placed = _place(problem, state, work, r)
        if not placed:
            break
        count_received(problem, state, r, span)
        ship(problem, state, r, span, 1.0)
    unmark_all(work.lifted)
    return placed


@inline
def _draw_manner(tuning: Moves, dials: Any) -> tuple[float, float]:
    """Draw how this move places its rows. Returns the discounts on detours and on trucks.

    A detour or a truck may be shared with rows still to come, so the first pay only a part.
    """
    dials.noise = tuning.noise * uniform(dials) if chance(dials, 0.5) else 0.0
    dials.tempting_price = dials.overload_price
    if chance(dials, tuning.tempting):
        dials.tempting_price *= uniform(dials) ** 2
    more = (tuning.most_nearby + 1 - tuning.least_nearby) * uniform(dials) ** 2
    dials.nearby = tuning.least_nearby + int(more)
    detours = tuning.detour_discount * uniform(dials) * chance(dials, tuning.discounting_detours)
    return detours, max(detours, uniform(dials) * chance(dials, tuning.discounting_trucks))


@inline
def _sort_lifted(problem: Problem, work: Workspace) -> None:
    """Order the rows: by retailer at random, the largest first, the farthest or the nearest."""
    dials, rows = work.dials[0], members(work.lifted)
    order, salt = below(dials, 11), 1 + 1000 * uniform(dials)
    for done in range(len(rows)):
        r = rows[done]
        row = problem.rows[r]
        km = problem.legs[0, row.site].km
        if order < 4:
            rank = row.site * row.site * salt % 1.0
        elif order < 8:
            rank = -row.typical_kg * (1 + 0.3 * uniform(dials))
        else:
            rank = -km if order < 10 else km
        work.spans[r].rank = rank + 1e-9 * uniform(dials)
        while done and work.spans[rows[done - 1]].rank > work.spans[r].rank:
            rows[done] = rows[done - 1]
            done -= 1
        rows[done] = r


@kernel
def ship(problem: Problem, state: State, r: int, span: Span, sign: float) -> None:
    """Count what a row receives in a span against the supply, or with a sign of -1 release it."""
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
def _place(problem: Problem, state: State, work: Workspace, r: int) -> bool:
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
    """Take an option. It fails if others taken with it have used the last call or truck."""
    dials, row, k, t = work.dials[0], problem.rows[r], option.route, option.period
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
    overloading = dials.tempting_price * (kg - option.room)
    worth_it = kg > option.room + TINY and option.upgrade_cost * dials.hiring_weight < overloading
    v = option.upgrade if worth_it and option.upgrade >= 0 else option.vehicle
    if v != state.routes[k].vehicle and may_change(problem, state, state.routes[k], v):
        set_vehicle(problem, state, k, v)
    return True
