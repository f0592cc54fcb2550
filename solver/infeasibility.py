"""Infeasibility checks: necessary conditions on storage, closed days, equipment, time and load.

They run before any search. Each yields sentences that name the limit that cannot be met.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import compress, groupby
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cohaul.scenarios.clock import clock_time, period_in_words
from cohaul.scenarios.model import Premises, Scenario, SpaceUnit
from cohaul.scenarios.roads import Roads
from cohaul.scenarios.wording import figure, listed
from cohaul.solver.arrays import Matrix, delivery_limits, road_matrices, supply_schedule
from cohaul.solver.checking import TOLERANCE
from cohaul.solver.search import NoFeasiblePlan
from cohaul.solver.stock import Row, demand_rows
from cohaul.solver.timing import TimedStop, Timetable, timetable
from cohaul.solver.trucks import Truck, homes_of, limit, site_numbers, trucks_of


def check_infeasibility(scenario: Scenario) -> None:
    """Raise NoFeasiblePlan if a check fails. Passing does not prove that a plan exists."""
    rows = demand_rows(scenario)
    needy = [row for row in rows if row.least_kg[-1] > TOLERANCE]
    for reasons in (
        _storage(rows),
        *(check(scenario, needy) for check in (_closed_days, _unequipped, _times, _loads)),
    ):
        for reason in reasons:
            raise NoFeasiblePlan(f"No feasible plan: {reason}")
    if needy:
        supply_schedule(needy)


def _storage(rows: Sequence[Row]) -> Iterator[str]:
    for row in rows:
        for t, most in enumerate(row.stored_kg):
            if (over := max(0.0, row.least_kg[t]) - most) > TOLERANCE:
                remedy = "initial_kg" if row.least_kg[t] <= 0 else "mean_kg or service_level"
                yield (
                    f"{row.retailer} must hold {figure(row.storage_kg + over)} kg of "
                    f"{row.product.name} in period {t + 1}, and has room for "
                    f"{figure(row.storage_kg)} kg. Raise storage_kg, or lower {remedy}."
                )


def _closed_days(scenario: Scenario, rows: Sequence[Row]) -> Iterator[str]:
    """Yield a message for each need on a closed day that cannot be delivered beforehand."""
    for row in rows:
        last_open = -1
        for t, closed in enumerate(row.closed):
            last_open = last_open if closed else t
            most = row.most_kg[last_open] if last_open >= 0 else 0.0
            if closed and row.least_kg[t] > most + TOLERANCE:
                yield _closed_when_needed(scenario, row, last_open, t)


def _closed_when_needed(scenario: Scenario, row: Row, last_open: int, t: int) -> str:
    days, sites = range(last_open + 2, t + 2), scenario.premises
    ends = row.retailer, row.product.supplier
    closures = {name: [scenario.is_closed(sites[name], day) for day in days] for name in ends}
    shut = [name for name in ends if all(closures[name])][:1] or ends
    first, last = (period_in_words(scenario.first_day, day) for day in (days[0], days[-1]))
    if last_open < 0:
        why, remedy = "the plan starts then", "give initial_kg"
    elif row.least_kg[t] > row.fresh_kg[last_open] + TOLERANCE:
        why, remedy = f"its shelf_periods is {row.shelf_periods}", "raise shelf_periods"
    else:
        why, remedy = f"its storage_kg is {figure(row.storage_kg)}", "raise storage_kg"
    return (
        f"{row.retailer} needs {row.product.name} in {last}, but {' or '.join(shut)} is closed "
        f"{'then' if first == last else f'from {first} until then'}. It cannot come sooner, as "
        f"{why}. Mend closed, move that demand, or {remedy}."
    )


class _Limit(NamedTuple):
    """A capacity per period, in kg or space, with the words for reporting that it is exceeded."""

    amount: float
    unit: SpaceUnit | None  # None for kg
    carrier: str
    remedy: str


def _unequipped(scenario: Scenario, rows: Sequence[Row]) -> Iterator[str]:
    trucks = trucks_of(scenario)
    for row in rows:
        need, supplier = f"{row.retailer} needs {row.product.name}", row.product.supplier
        open_to_it = [truck for truck in trucks if truck.shipper in (None, supplier)]
        able = [truck for truck in open_to_it if truck.may_carry(row)]
        if not open_to_it:
            yield (
                f"{need}, and {supplier} has no truck or tariff. Give it one, or add a vehicle "
                "with no owner, which anyone may hire."
            )
        elif not able:
            sites = scenario.premises
            askers = row.product, sites[supplier], sites[row.retailer]
            wants = (f"{asker.name} needs {listed(asker.needs)}" for asker in askers if asker.needs)
            yield (
                f"nothing that {listed(scenario.supplier_names)} may use is equipped to bring "
                f"{row.product.name} to {row.retailer}: {listed(wants)}. Give a vehicle or a "
                "tariff all of that under has."
            )
        elif not any(truck.number for truck in able):
            equipped = f" that has {listed(sorted(row.needs))}" if row.needs else ""
            yield f"{need}, and for every vehicle{equipped} the count is 0."


def _loads(scenario: Scenario, rows: Sequence[Row]) -> Iterator[str]:
    """Yield a message wherever a retailer's or supplier's goods exceed the fleet's capacity."""
    trucks = [truck for truck in trucks_of(scenario) if truck.number]  # one call per site a period
    for retailer, its in groupby(rows, key=lambda row: row.retailer):
        here, how = list(its), f"can bring {retailer}" if scenario.split_deliveries else ""
        if not how:
            yield from _one_call(scenario, here, trucks)
        yield from _overloads(scenario, here, trucks, how)
    for supplier in scenario.supplier_names:
        own = [row for row in rows if row.product.supplier == supplier]
        yield from _overloads(scenario, own, trucks, f"can take from {supplier}")


def _one_call(scenario: Scenario, rows: Sequence[Row], trucks: Sequence[Truck]) -> Iterator[str]:
    """Yield a message for each period in which no one truck is equipped for all that is due."""
    least, ahead = _least_and_ahead(rows)
    for period, pressing in enumerate((least > ahead + TOLERANCE).T, 1):
        due = list(compress(rows, pressing))
        several = len({row.product.supplier for row in due}) > 1
        if not any(all(map(t.may_carry, due)) and not (t.is_tariff and several) for t in trucks):
            yield (
                f"{rows[0].retailer} needs {listed(row.product.name for row in due)} in "
                f"{period_in_words(scenario.first_day, period)}, and no one truck or shipment may "
                "bring them all. Allow split_deliveries, or add a truck that is equipped for all."
            )


def _overloads(
    scenario: Scenario, rows: Sequence[Row], trucks: Sequence[Truck], how: str
) -> Iterator[str]:
    """Yield a message wherever the rows need more than the trucks equipped for them can carry.

    `how` is a phrase for the message, such as "can bring East". If it is given, the limit is the
    capacity of all those trucks together. If it is empty, the limit is the largest truck's.
    """
    rows = [row for row in rows if not any(t.is_tariff and t.may_carry(row) for t in trucks)]
    for needs in sorted({frozenset[str](), *(row.needs for row in rows)}, key=sorted):
        needy = [row for row in rows if needs <= row.needs]
        able = [truck for truck in trucks if needs <= truck.has and not truck.is_tariff]
        equipped = f" with {listed(sorted(needs))}" if needs else ""
        for unit in dict.fromkeys([None, scenario.space_unit]) if needy else ():
            sizes = {t: t.capacity_space if unit else t.capacity_kg for t in able}
            field = f"capacity_{unit or 'kg'}"
            if how:
                amount = sum(size * truck.number for truck, size in sizes.items())
                words = f"the fleet{equipped} {how}", f"Raise count or {field}."
            else:
                amount = max(sizes.values())
                words = (
                    f"one truck{equipped} can bring",
                    f"Allow split_deliveries, or raise {field}.",
                )
            yield from _too_much(needy, _Limit(amount, unit, *words))


def _least_and_ahead(rows: Sequence[Row]) -> tuple[Matrix, Matrix]:
    """By row and period t: the least cumulative delivery by t, and the most allowed by t - 1."""
    least, most = delivery_limits(rows)
    return least, np.column_stack([np.zeros(len(rows)), most[:, :-1]])


def _too_much(rows: Sequence[Row], limit: _Limit) -> Iterator[str]:
    if math.isinf(limit.amount):
        return
    per_kg = np.array([row.product.space_per_kg(limit.unit) if limit.unit else 1 for row in rows])
    least, ahead = _least_and_ahead(rows)
    unit = limit.unit or "kg"
    for last in range(least.shape[1]):
        for first in range(last + 1):
            due = per_kg * np.maximum(0, least[:, last] - ahead[:, first])
            if due.sum() > limit.amount * (last - first + 1) + TOLERANCE:
                needy = [row for row, amount in zip(rows, due, strict=True) if amount > 0]
                what = ", ".join(f"{row.product.name} at {row.retailer}" for row in needy[:4])
                when = (
                    f"period {last + 1}" if first == last else f"periods {first + 1} to {last + 1}"
                )
                yield (
                    f"{figure(due.sum())} {unit} must arrive in {when} ({what}"
                    f"{' and others' if len(needy) > 4 else ''}), and {limit.carrier} at most "
                    f"{figure(limit.amount)} {unit} a period. {limit.remedy}"
                )


Legs = tuple[float, float, float]  # the hours of driving to the supplier, the retailer and home


class _TimeViolation(NamedTuple):
    met: int  # how many kinds of limit a trip meets, before the one that it misses
    hours: float  # by how much
    words: str


def _times(scenario: Scenario, rows: Sequence[Row]) -> Iterator[str]:
    """Yield a message for each row that no truck can bring in time, even by the shortest path."""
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
            yield max(faults, key=lambda late: (late.met, -late.hours)).words


def _too_slow(
    scenario: Scenario, row: Row, truck: Truck, ends: Sequence[Premises], legs: Sequence[float]
) -> _TimeViolation | None:
    calls = [TimedStop(site.opens, site.closes, scenario.stop_hours(site)) for site in ends]
    trip, goods = timetable(truck, legs, calls), row.product.name
    journey, back = f"bringing {goods} to {row.retailer}", trip.leaves + trip.hours
    for site, hours in zip(ends, trip.calls, strict=True):
        if (late := trip.leaves + hours - limit(site.closes)) > TOLERANCE:
            words = (
                f"{site.name} closes at {clock_time(limit(site.closes))}, and no truck {journey} "
                f"can be there before {clock_time(trip.leaves + hours)}. Mend closes, opens or "
                "shift_starts, or raise speed_kmh."
            )
            return _TimeViolation(0, late, words)
    if (late := trip.calls[-1] - limit(row.product.hard_hours)) > TOLERANCE:
        words = (
            f"{goods} cannot reach {row.retailer} within {figure(limit(row.product.hard_hours))} "
            f"h; the fastest route takes {figure(trip.calls[-1])} h. Raise hard_hours"
        )
        return _TimeViolation(1, late, words + _waits(trip, ends))
    if (late := back - truck.shift_ends) > TOLERANCE:
        words = (
            f"after {journey}, {truck.name} cannot be back before {clock_time(back)}, and its "
            f"shift_ends is {clock_time(truck.shift_ends)}. No other truck can do it. Make "
            "shift_ends later, or opens earlier."
        )
        return _TimeViolation(2, late, words)
    if (late := trip.hours - truck.max_hours) > TOLERANCE:
        words = (
            f"{journey} takes at least {figure(trip.hours)} h on {truck.name}, whose max_hours is "
            f"{figure(truck.max_hours)}. No other truck can do it. Raise max_hours"
        )
        return _TimeViolation(3, late, words + _waits(trip, ends))
    return None


def _waits(trip: Timetable, ends: Sequence[Premises]) -> str:
    """The last clause of the message on a late trip: advice to drive faster or to avoid a wait."""
    supplier, retailer = ends
    if supplier.closes is None or trip.calls[-1] <= trip.arrivals[-1] + TOLERANCE:
        return " or speed_kmh."
    return (
        f", or end the wait: {supplier.name} closes at {clock_time(supplier.closes)}, and "
        f"{retailer.name} opens at {clock_time(retailer.opens)}."
    )


def _quickest_ways(scenario: Scenario) -> Callable[[int, Premises, Premises], Legs]:
    """Shortest-path hours for the three legs of a trip (Bellman–Ford), computed on demand."""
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
