"""Time windows: opening hours and shifts. `solver/timing.py` is the definition.

Each call limits the time at which the truck may leave: before `ready` it would wait there, and
after `due` it would be late. A detour only shifts those limits, so it is checked in constant time.
"""

from typing import Any, NamedTuple

from cohaul.solver.compiling import inline, kernel
from cohaul.solver.hybrid.kernels.problem import NO_LIMIT, Problem
from cohaul.solver.hybrid.kernels.state import State


class Detour(NamedTuple):
    """An extra stop to be inserted in a route."""

    after: int  # the position that it follows
    driven: float  # the hours to it, if the truck never waits
    delay: float  # the hours that it adds


class Timing(NamedTuple):
    """A route's waiting and its time-window violation, in hours, after a proposed change."""

    waited: float  # hours, up to the beginning of the drop
    waiting: float  # in all
    overdue: float  # the most by which a closing time is missed


@kernel
def schedule_route(problem: Problem, state: State, k: int) -> None:
    """Add the waiting to a route's arrivals, and note by how much it misses closing times."""
    route, stops = state.routes[k], state.stops[k]
    vehicle, last = problem.vehicles[route.vehicle], route.size - 1
    route.ready, route.due, route.overdue = -NO_LIMIT, NO_LIMIT, 0.0
    stops[0].ready = vehicle.shift_starts
    for position in range(1, last):
        stop = stops[position]
        site = problem.sites[stop.site]
        stop.due = site.closes - stop.driven
        route.ready = max(route.ready, site.opens - stop.driven)
        route.due = min(route.due, stop.due)
        stop.ready = max(vehicle.shift_starts, route.ready)
        route.overdue += max(0.0, stop.ready - stop.due)
    end = stops[last]
    end.ready, end.due = stops[last - 1].ready, vehicle.shift_ends - end.driven
    route.overdue += max(0.0, end.ready - end.due)
    leaves = _leaves(vehicle, end.ready, min(route.due, end.due))
    for position in range(last, 0, -1):
        stop = stops[position]
        stop.arrival = stop.driven + max(0.0, stop.ready - leaves)
        stop.due = min(stop.due, stops[min(position + 1, last)].due)


@inline
def _leaves(vehicle: Any, ready: float, due: float) -> float:
    return float(max(vehicle.shift_starts, min(ready, due)))


@inline
def overdue_with(stops: Any, ready: float, site: Any, call: Detour) -> tuple[float, float, float]:
    """Limits on a truck's departure with `call` added: (ready, due, hours by which they clash)."""
    ready = max(ready, site.opens - call.driven)
    due = min(site.closes - call.driven, stops[call.after + 1].due - call.delay)
    return ready, due, ready - due


@inline
def timing_with(
    problem: Problem, state: State, k: int, row: Any, pickup: Detour, drop: Detour
) -> Timing:
    """The timing after inserting a pickup and a drop. It is exact unless a detour saves time."""
    route, stops = state.routes[k], state.stops[k]
    ready, due, overdue = overdue_with(
        stops, stops[pickup.after].ready, problem.sites[row.supplier], pickup
    )
    ready = max(ready, stops[drop.after].ready - pickup.delay)
    both = Detour(drop.after, drop.driven, pickup.delay + drop.delay)
    ready, later_due, later_overdue = overdue_with(stops, ready, problem.sites[row.site], both)
    last_ready = max(ready, route.ready - both.delay)
    leaves = _leaves(problem.vehicles[route.vehicle], last_ready, min(route.due, due, later_due))
    return Timing(
        max(0.0, ready - leaves), max(0.0, last_ready - leaves), max(overdue, later_overdue)
    )


@inline
def direct_timing(problem: Problem, vehicle: Any, row: Any) -> Timing:
    """Waiting and time-window violation on a direct trip from a row's supplier to its retailer."""
    supplier, retailer, legs = problem.sites[row.supplier], problem.sites[row.site], problem.legs
    loading = legs[vehicle.home, row.supplier].hours
    dropping = loading + legs[row.supplier, row.site].hours
    back = dropping + legs[row.site, vehicle.home].hours
    loaded = max(vehicle.shift_starts, supplier.opens - loading)
    ready = max(loaded, retailer.opens - dropping)
    due, later_due = (
        supplier.closes - loading,
        min(retailer.closes - dropping, vehicle.shift_ends - back),
    )
    waiting = max(0.0, ready - _leaves(vehicle, ready, min(due, later_due)))
    return Timing(waiting, waiting, max(loaded - due, ready - later_due))


@inline
def timing_on(vehicle: Any, route: Any, later: float, driven: float) -> Timing:
    """A route's timing on another truck, which reaches the first stop `later` hours later.

    `driven` is the route's hours on that truck, apart from waiting.
    """
    ready, due = route.ready - later, route.due - later
    last_due = vehicle.shift_ends - driven
    waiting = max(0.0, ready - _leaves(vehicle, ready, min(due, last_due)))
    overdue = max(vehicle.shift_starts - min(due, last_due), ready - last_due)
    return Timing(waiting, waiting, overdue)
