"""The plan being searched, as arrays, and the log of changes by which a move is kept or undone."""

from typing import Any, NamedTuple

import numba
import numpy as np
from numpy.typing import NDArray

from cohaul.solver.compiling import inline, kernel
from cohaul.solver.hybrid.kernels.problem import Problem, Records, record

ROUTE = record(
    period=int,
    vehicle=int,
    size=int,  # stops, with its home at both ends; 0 where the route is not in use
    stale=bool,  # the figures below, and the stops', await `refresh`
    last_pickup=int,  # its position
    km=float,
    hours=float,
    kg_km=float,
    peak=float,  # kg
    peak_space=float,
    needs=int,  # of its goods, as bits
    ready=float,  # limits on leaving that its calls set, as in time_windows.py
    due=float,
    goods_cost=float,  # the holding and the lateness of what it delivers
    late_cost=float,  # the second of those
    tariff_cost=float,  # for its kg and pallets
    cost=float,
    overload=float,  # kg, and space
    overdue=float,  # hours past closing times and the products' hard_hours
    overtime=float,  # that, the hours past the truck's max_hours, and one if it lacks equipment
)
STOP = record(
    site=int,
    call=int,  # at a retailer, which of the period's calls there this is
    km=float,  # from home
    driven=float,  # the hours from leaving, if the truck never waits
    arrival=float,  # the same with its waiting, up to the beginning of the call
    kg=float,  # loaded or dropped here
    load=float,  # on leaving
    soft_slack=float,  # the delay that this and later stops can take before any is late
    hard_slack=float,  # the same, before any breaks its hard_hours
    space=float,  # in use on leaving
    ready=float,  # the latest of this and the earlier stops'
    due=float,  # the earliest of this and the later stops'
)
VISIT = record(route=int, position=int)  # position 0 where there is no such call


class State(NamedTuple):
    routes: Records  # [route] ROUTE, in equal blocks by period
    stops: Records  # [route, position] STOP
    pickups: NDArray[np.int64]  # [route, supplier's site] position, or 0
    visits: Records  # [site, period, call] VISIT
    calls: NDArray[np.int64]  # [site, period] one past the last call in use
    kg: NDArray[np.float64]  # [row, period, call]
    received: NDArray[np.float64]  # [row, period] kg up to and in the period
    shipped: NDArray[np.float64]  # [product, period] kg, kept only where the supply is limited
    hired: NDArray[np.int64]  # [period, type] trucks
    ends: NDArray[np.int64]  # [period] one past its last route in use
    block: int  # routes in a period's block


class Marks(NamedTuple):
    """A sparse set of small integers: listing and clearing take time in proportion to its size."""

    listed: NDArray[np.int64]  # how many there are, then the numbers
    marked: NDArray[np.bool_]  # [number]


class Changes(NamedTuple):
    routes: Marks
    rows: Marks


def empty_state(problem: Problem, block: int, calls: int, stops: int) -> State:
    """Allocate an empty plan. `block`, `calls` and `stops` are as in `local_search._sizes`."""
    periods, sites, rows = problem.periods, len(problem.sites), len(problem.rows)
    routes = np.zeros(periods * block, ROUTE)
    routes["period"] = np.arange(len(routes)) // block
    return State(
        routes=routes,
        stops=np.zeros((len(routes), stops), STOP),
        pickups=np.zeros((len(routes), problem.first_retailer), np.int64),
        visits=np.zeros((sites, periods, calls), VISIT),
        calls=np.zeros((sites, periods), np.int64),
        kg=np.zeros((rows, periods, calls)),
        received=np.zeros((rows, periods)),
        shipped=np.zeros(problem.supply.shape),
        hired=np.zeros(problem.fleet.shape, np.int64),
        ends=np.arange(periods, dtype=np.int64) * block,
        block=block,
    )


def no_marks(size: int) -> Marks:
    return Marks(np.zeros(size + 1, np.int64), np.zeros(size, np.bool_))


def no_changes(state: State) -> Changes:
    return Changes(no_marks(len(state.routes)), no_marks(len(state.kg)))


@inline
def mark(marks: Marks, number: int) -> None:
    if not marks.marked[number]:
        marks.marked[number] = True
        marks.listed[0] += 1
        marks.listed[marks.listed[0]] = number


@numba.njit(inline="always")  # type: ignore[untyped-decorator]  # a kernel cannot return a slice
def members(marks: Marks) -> NDArray[np.int64]:
    return marks.listed[1 : marks.listed[0] + 1]


@kernel
def unmark_all(marks: Marks) -> None:
    for number in members(marks):
        marks.marked[number] = False
    marks.listed[0] = 0


@inline
def count_hired(problem: Problem, state: State, route: Any, trucks: int) -> None:
    state.hired[route.period, problem.vehicles[route.vehicle].hired_as] += trucks


@kernel
def copy_changes(problem: Problem, source: State, target: State, changes: Changes) -> None:
    """Copy the parts listed in `changes` from `source` to `target`, then clear the list."""
    for k in members(changes.routes):
        route = target.routes[k]
        for position in range(1, route.size - 1):
            stop = target.stops[k, position]
            if stop.site < problem.first_retailer:
                target.pickups[k, stop.site] = 0
            else:
                target.visits[stop.site, route.period, stop.call].position = 0
                target.calls[stop.site, route.period] = source.calls[stop.site, route.period]
        if route.size:
            count_hired(problem, target, route, -1)
    for k in members(changes.routes):
        route = source.routes[k]
        target.routes[k] = route
        target.ends[route.period] = source.ends[route.period]
        for position in range(route.size):
            stop = source.stops[k, position]
            target.stops[k, position] = stop
            if stop.site >= problem.first_retailer:
                visit = target.visits[stop.site, route.period, stop.call]
                visit.route, visit.position = k, position
                target.calls[stop.site, route.period] = source.calls[stop.site, route.period]
            elif stop.site >= problem.first_supplier:
                target.pickups[k, stop.site] = position
        if route.size:
            count_hired(problem, target, route, 1)
    for r in members(changes.rows):
        row = problem.rows[r]
        for t in range(problem.periods):
            target.received[r, t] = source.received[r, t]
            target.shipped[row.product, t] = source.shipped[row.product, t]
            for call in range(source.kg.shape[2]):
                target.kg[r, t, call] = source.kg[r, t, call]
    unmark_all(changes.routes)
    unmark_all(changes.rows)
