"""Simple proofs that a scenario has no feasible plan, each naming the limit in the way."""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from cohaul.scenarios import Scenario
from cohaul.scenarios.roads import Roads
from cohaul.scenarios.wording import figure
from cohaul.solver.arrays import delivery_limits, road_matrices, supply_schedule
from cohaul.solver.checking import TOLERANCE
from cohaul.solver.search import NoFeasiblePlan
from cohaul.solver.stock import Row, demand_rows


def check_for_obstacles(scenario: Scenario) -> None:
    """Raise NoFeasiblePlan if one is certain. Passing does not prove that a plan exists."""
    rows = demand_rows(scenario)
    needy = [row for row in rows if row.least_kg[-1] > TOLERANCE]
    for obstacles in (
        _storage(rows),
        _trucks(scenario, needy),
        _times(scenario, needy),
        _loads(scenario, needy),
    ):
        for obstacle in obstacles:
            raise NoFeasiblePlan(f"No feasible plan: {obstacle}")
    if needy:
        supply_schedule(needy)


def _storage(rows: Sequence[Row]) -> Iterator[str]:
    for row in rows:
        for t, most in enumerate(row.most_kg):
            if (over := max(0.0, row.least_kg[t]) - most) > TOLERANCE:
                remedy = "initial_kg" if row.least_kg[t] <= 0 else "mean_kg or service_level"
                yield (
                    f"{row.retailer} must hold {figure(row.storage_kg + over)} kg of "
                    f"{row.product.name} in period {t + 1}, and has room for "
                    f"{figure(row.storage_kg)} kg. Raise storage_kg, or lower {remedy}."
                )


def _trucks(scenario: Scenario, rows: Sequence[Row]) -> Iterator[str]:
    if rows and all(vehicle.count == 0 for vehicle in scenario.vehicles):
        yield f"{rows[0].retailer} needs {rows[0].product.name}, and every vehicle's count is 0."


def _times(scenario: Scenario, rows: Sequence[Row]) -> Iterator[str]:
    """The direct way settles most rows. Only where it is too slow can a detour matter."""
    longest = max(v.max_hours or math.inf for v in scenario.vehicles if v.count != 0) if rows else 0
    roads, depot, stop = Roads(scenario), scenario.depot.name, scenario.stop_minutes / 60
    number = {site.name: i for i, site in enumerate(scenario.sites)}
    hours = None
    for row in rows:
        product, window = row.product, row.product.hard_hours
        window = math.inf if window is None else window
        arrival = (
            roads.leg(depot, product.supplier).hours
            + stop
            + roads.leg(product.supplier, row.retailer).hours
        )
        home = stop + roads.leg(row.retailer, depot).hours
        if arrival <= window + TOLERANCE and arrival + home <= longest + TOLERANCE:
            continue
        hours = road_matrices(scenario)[1] if hours is None else hours
        supplier, retailer = number[product.supplier], number[row.retailer]
        arrival = _quickest(hours, 0, supplier) + _quickest(hours, supplier, retailer)
        if arrival > window + TOLERANCE:
            yield (
                f"{product.name} cannot reach {row.retailer} within {figure(window)} h; the "
                f"fastest route takes {figure(arrival)} h. Raise hard_hours or speed_kmh."
            )
        if (round_trip := arrival + _quickest(hours, retailer, 0)) > longest + TOLERANCE:
            yield (
                f"bringing {product.name} to {row.retailer} takes at least {figure(round_trip)} h, "
                f"and no truck may drive over {figure(longest)} h. Raise max_hours or speed_kmh."
            )


def _quickest(hours: NDArray[np.float64], origin: int, to: int) -> float:
    """The fewest hours by way of any suppliers and retailers."""
    best = hours[origin].copy()
    best[origin] = 0
    while ((shorter := (best[1:, None] + hours[1:]).min(axis=0)) < best).any():
        best = np.minimum(best, shorter)
    return float(best[to])


def _loads(scenario: Scenario, rows: Sequence[Row]) -> Iterator[str]:
    """A truck can bring a retailer, or take from a supplier, at most one load in a period."""
    hired = [v for v in scenario.vehicles if v.count != 0]
    fleet = sum(v.capacity_kg * (v.count or math.inf) for v in hired)
    count = "Raise count or capacity_kg."
    for retailer, its in groupby(rows, key=lambda row: row.retailer):
        if scenario.split_deliveries:
            yield from _too_much(list(its), fleet, f"the fleet can bring {retailer}", count)
        else:
            one = max(vehicle.capacity_kg for vehicle in hired)
            remedy = "Allow split_deliveries, or raise capacity_kg."
            yield from _too_much(list(its), one, "one truck can bring", remedy)
    for supplier in scenario.supplier_names:
        own = [row for row in rows if row.product.supplier == supplier]
        yield from _too_much(own, fleet, f"the fleet can take from {supplier}", count)


def _too_much(rows: Sequence[Row], per_period: float, carrier: str, remedy: str) -> Iterator[str]:
    if not rows or math.isinf(per_period):
        return
    least, most = delivery_limits(rows)
    ahead = np.column_stack([np.zeros(len(rows)), most[:, :-1]])
    for last in range(least.shape[1]):
        for first in range(last + 1):
            kg = np.maximum(0, least[:, last] - ahead[:, first])
            if kg.sum() > per_period * (last - first + 1) + TOLERANCE:
                needy = [row for row, amount in zip(rows, kg, strict=True) if amount > 0]
                what = ", ".join(f"{row.product.name} at {row.retailer}" for row in needy[:4])
                when = (
                    f"period {last + 1}" if first == last else f"periods {first + 1} to {last + 1}"
                )
                yield (
                    f"{figure(kg.sum())} kg must arrive in {when} ({what}"
                    f"{' and others' if len(needy) > 4 else ''}), and {carrier} at most "
                    f"{figure(per_period)} kg a period. {remedy}"
                )
