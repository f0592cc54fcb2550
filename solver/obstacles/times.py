"""Goods that no truck can bring in time, even on a trip of their own."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cohaul.scenarios import Scenario
from cohaul.scenarios.clock import clock_time
from cohaul.scenarios.model import Premises
from cohaul.scenarios.roads import Roads
from cohaul.scenarios.wording import figure
from cohaul.solver.arrays import road_matrices
from cohaul.solver.checking import TOLERANCE
from cohaul.solver.stock import Row
from cohaul.solver.timing import Call, Timetable, timetable
from cohaul.solver.trucks import Truck, homes_of, limit, site_numbers, trucks_of

Legs = tuple[float, float, float]  # the hours of driving to the supplier, the retailer and home


class _Miss(NamedTuple):
    met: int  # how many kinds of limit a trip meets, before the one that it misses
    hours: float  # by how much
    words: str


def times(scenario: Scenario, rows: Sequence[Row]) -> Iterator[str]:
    """The direct way settles most rows. Only where it is too slow can a detour matter."""
    trucks, sites = [truck for truck in trucks_of(scenario) if truck.number], scenario.premises
    roads, homes, quickest = Roads(scenario), homes_of(scenario), _quickest_ways(scenario)
    for row in rows:
        able = [truck for truck in trucks if truck.may_carry(row)]
        if any(truck.is_tariff for truck in able):
            continue
        ends = sites[row.product.supplier], sites[row.retailer]
        faults = []
        for truck in able:
            way = homes[truck.home].name, *(site.name for site in ends), homes[truck.home].name
            direct = [roads.leg(way[i], way[i + 1]).hours for i in range(3)]
            fault = _too_slow(scenario, row, truck, ends, direct) and _too_slow(
                scenario, row, truck, ends, quickest(truck.home, *ends)
            )
            if not fault:
                break
            faults.append(fault)
        else:
            yield max(faults, key=lambda miss: (miss.met, -miss.hours)).words


def _too_slow(
    scenario: Scenario, row: Row, truck: Truck, ends: Sequence[Premises], legs: Sequence[float]
) -> _Miss | None:
    calls = [Call(site.opens, site.closes, scenario.stop_hours(site)) for site in ends]
    trip, goods = timetable(truck, legs, calls), row.product.name
    journey, back = f"bringing {goods} to {row.retailer}", trip.leaves + trip.hours
    for site, hours in zip(ends, trip.calls, strict=True):
        if (late := trip.leaves + hours - limit(site.closes)) > TOLERANCE:
            words = (
                f"{site.name} closes at {clock_time(limit(site.closes))}, and no truck {journey} "
                f"can be there before {clock_time(trip.leaves + hours)}. Mend closes, opens or "
                "shift_starts, or raise speed_kmh."
            )
            return _Miss(0, late, words)
    if (late := trip.calls[-1] - limit(row.product.hard_hours)) > TOLERANCE:
        words = (
            f"{goods} cannot reach {row.retailer} within {figure(limit(row.product.hard_hours))} "
            f"h; the fastest route takes {figure(trip.calls[-1])} h. Raise hard_hours"
        )
        return _Miss(1, late, words + _waits(trip, ends))
    if (late := back - truck.shift_ends) > TOLERANCE:
        words = (
            f"after {journey}, {truck.name} cannot be back before {clock_time(back)}, and its "
            f"shift_ends is {clock_time(truck.shift_ends)}. No other truck can do it. Make "
            "shift_ends later, or opens earlier."
        )
        return _Miss(2, late, words)
    if (late := trip.hours - truck.max_hours) > TOLERANCE:
        words = (
            f"{journey} takes at least {figure(trip.hours)} h on {truck.name}, whose max_hours is "
            f"{figure(truck.max_hours)}. No other truck can do it. Raise max_hours"
        )
        return _Miss(3, late, words + _waits(trip, ends))
    return None


def _waits(trip: Timetable, ends: Sequence[Premises]) -> str:
    """The other remedy for a trip that is too long."""
    supplier, retailer = ends
    if supplier.closes is None or trip.calls[-1] <= trip.arrivals[-1] + TOLERANCE:
        return " or speed_kmh."
    return (
        f", or end the wait: {supplier.name} closes at {clock_time(supplier.closes)}, and "
        f"{retailer.name} opens at {clock_time(retailer.opens)}."
    )


def _quickest_ways(scenario: Scenario) -> Callable[[int, Premises, Premises], Legs]:
    """The fewest hours of each leg, by way of any calls."""
    number, first_call = site_numbers(scenario), len(homes_of(scenario))
    matrix = cache(lambda: road_matrices(scenario)[1])

    @cache
    def hours_from(origin: int) -> NDArray[np.float64]:
        best, onward = matrix()[origin].copy(), matrix()[first_call:]
        while ((shorter := (best[first_call:, None] + onward).min(axis=0)) < best).any():
            best = np.minimum(best, shorter)
        return np.asarray(best)

    def legs(home: int, supplier: Premises, retailer: Premises) -> Legs:
        a, b = number[supplier.name], number[retailer.name]
        return (
            float(hours_from(home)[a]),
            float(hours_from(a)[b]) - scenario.stop_hours(supplier),
            float(hours_from(b)[home]) - scenario.stop_hours(retailer),
        )

    return legs
