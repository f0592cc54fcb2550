"""What a route's goods ask for besides kg: space, equipment, and a tariff's price."""

from typing import Any

from cohaul.solver.compiling import inline, kernel
from cohaul.solver.hybrid.kernels.problem import NO_LIMIT, Problem
from cohaul.solver.hybrid.kernels.state import State


@inline
def may_carry(vehicle: Any, row: Any) -> bool:
    return bool(not row.needs & ~vehicle.has and vehicle.shipper in (0, row.supplier))


@inline
def tariff_per_kg(vehicle: Any, row: Any) -> float:
    """Besides that for the distance. It is 0 for a truck."""
    return float(vehicle.per_kg + vehicle.per_pallet * row.pallets)


@inline
def fits(vehicle: Any, row: Any, kg: float, space: float) -> float:
    """How many more kg of a row a truck takes, on top of a load. It may be negative."""
    by_space = (vehicle.space - space) / row.space if vehicle.space < NO_LIMIT else NO_LIMIT
    return float(min(vehicle.capacity - kg, by_space))


@inline
def space_between(state: State, k: int, first: int, last: int) -> float:
    """The most space in use on leaving any of a run of stops. It rises only at pickups."""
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
