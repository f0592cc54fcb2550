"""A scenario's roads and its limits on deliveries, as arrays."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from cohaul.scenarios.model import Scenario, Site
from cohaul.scenarios.roads import EARTH_RADIUS_KM, tabled_legs
from cohaul.solver.search import NoFeasiblePlan
from cohaul.solver.stock import Row, supply_left
from cohaul.solver.trucks import numbered_sites

Matrix = NDArray[np.float64]


def road_matrices(scenario: Scenario) -> tuple[Matrix, Matrix]:
    """The km and hours between `numbered_sites`. The hours include the call at the leg's origin."""
    sites = numbered_sites(scenario)
    if scenario.distances:
        km, hours = tabled_legs(scenario, [site.name for site in sites])
    else:
        km = scenario.road_factor * _direct_km(sites)
        hours = km / scenario.speed_kmh
    calls = [scenario.stop_hours(site) for site in scenario.premises.values()]
    hours[len(sites) - len(calls) :] += np.array(calls)[:, None]
    return km, hours


def _direct_km(sites: Sequence[Site]) -> Matrix:
    if sites[0].x is not None:
        x, y = np.array([(site.x, site.y) for site in sites], float).T
        return np.asarray(np.hypot(x - x[:, None], y - y[:, None]))
    lat, lon = np.radians(np.array([(site.lat, site.lon) for site in sites], float)).T
    north, east = (np.sin((angle - angle[:, None]) / 2) ** 2 for angle in (lat, lon))
    haversine = north + np.outer(np.cos(lat), np.cos(lat)) * east
    return np.asarray(2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(1, np.sqrt(haversine))))


def delivery_limits(rows: Sequence[Row]) -> tuple[Matrix, Matrix]:
    """Lower and upper bounds on cumulative deliveries, by row and period. Neither decreases."""
    least = np.maximum.accumulate(np.maximum([row.due_kg for row in rows], 0), axis=1)
    most = np.minimum.accumulate(np.array([row.most_kg for row in rows])[:, ::-1], axis=1)[:, ::-1]
    for row, t in np.argwhere([row.closed for row in rows]):
        most[row, t] = most[row, t - 1] if t else 0.0
    return least, np.maximum(most, least)


def supply_schedule(rows: Sequence[Row]) -> Matrix:
    """Cumulative deliveries by row and period, if each comes as late as the supply allows."""
    schedule, most = delivery_limits(rows)
    by_product: dict[str, list[int]] = {}
    for i, row in enumerate(rows):
        by_product.setdefault(row.product.name, []).append(i)
    for chosen in by_product.values():
        product = rows[chosen[0]].product
        shipped = np.diff(schedule[chosen].sum(axis=0), prepend=0)
        if min(supply_left(product, shipped.tolist())) >= -1e-7:
            continue
        # Supply that carries over is never helped by shipping sooner.
        earlier = None
        if product.stock_kg is None and product.supply_kg is not None:
            room = np.where([rows[i].closed for i in chosen], 0, np.inf)
            earlier = _shipped_ahead(schedule[chosen], most[chosen], room, product.supply_kg)
        if earlier is None:
            raise NoFeasiblePlan(_short_supply([rows[i] for i in chosen], schedule[chosen]))
        schedule[chosen] = earlier
    return schedule


def _shipped_ahead(
    least: Matrix, most: Matrix, room: Matrix, supply: Sequence[float]
) -> Matrix | None:
    rows, periods = least.shape
    step = sparse.eye(periods) - sparse.eye(periods, k=-1)
    result = milp(
        np.ones(least.size),
        bounds=Bounds(least.ravel(), most.ravel()),
        constraints=[
            LinearConstraint(sparse.kron(sparse.eye(rows), step), lb=0, ub=room.ravel()),
            LinearConstraint(sparse.kron(np.ones((1, rows)), step), ub=supply),
        ],
    )
    return np.maximum.accumulate(result.x.reshape(least.shape), axis=1) if result.success else None


def _short_supply(rows: Sequence[Row], least: Matrix) -> str:
    product = rows[0].product
    needed = least.sum(axis=0)
    made = np.cumsum(product.supply_kg or ()) + (product.stock_kg or 0)
    names = ", ".join(row.retailer for row in rows[:5]) + (" and others" if len(rows) > 5 else "")
    if (short := np.flatnonzero(needed > made + 1e-7)).size:
        t = short[0]
        return (
            f"No feasible plan: {names} must have {needed[t]:,.6g} kg of {product.name} by period "
            f"{t + 1}, and {product.supplier} can supply {made[t]:,.6g} kg by then. Raise "
            "supply_kg, stock_kg or initial_kg."
        )
    limits = {
        "storage_kg": any(math.isfinite(row.storage_kg) for row in rows),
        "shelf_periods": any(row.shelf_periods for row in rows),
        "closed": any(any(row.closed) for row in rows),
    }
    return (
        f"No feasible plan: {product.supplier} cannot supply {product.name} as it is needed, and "
        f"{names} cannot store enough of it ahead. Raise supply_kg, give stock_kg, or loosen "
        f"{' or '.join(field for field, given in limits.items() if given)}."
    )
