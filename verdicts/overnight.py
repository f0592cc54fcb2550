"""What goes wrong when a route runs past midnight, since each period is planned by itself."""

from collections.abc import Iterable, Iterator, Sequence

from cohaul.scenarios import Scenario
from cohaul.scenarios.clock import clock_time, period_name
from cohaul.solver import Pricing
from cohaul.solver.checking import TOLERANCE
from cohaul.solver.pricing import Trip


def overnight_warnings(scenario: Scenario, pricings: Iterable[Pricing]) -> list[str]:
    """For plans that are driven side by side. Only with `first_day` are periods known as days."""
    if scenario.first_day is None:
        return []
    trips = sorted((trip for pricing in pricings for trip in pricing.driven), key=_departure)
    warnings = []
    for check in (_trucks_still_out, _calls_on_closed_days):
        if found := list(check(scenario, trips)):
            more = f" The plans have {len(found):,} such cases." if found[1:] else ""
            warnings.append(found[0] + more)
    return warnings


def _departure(trip: Trip) -> float:
    """In hours from the start of the season."""
    return 24 * (trip.route.period - 1) + trip.leaves


def _trucks_still_out(scenario: Scenario, trips: Sequence[Trip]) -> Iterator[str]:
    for vehicle in scenario.vehicles:
        out: list[tuple[float, int]] = []  # when each is back, and the period of its route
        for trip in (trip for trip in trips if trip.route.vehicle == vehicle.name):
            leaves, period = _departure(trip), trip.route.period
            out = [(back, t) for back, t in out if back > leaves + TOLERANCE]
            others = [back for back, t in out if t != period]
            if others and vehicle.count is not None and len(out) >= vehicle.count:
                yield (
                    f"{vehicle.name} is out until {_moment(scenario, min(others))}, but leaves "
                    f"again at {_moment(scenario, leaves)}, and its count is {vehicle.count}. "
                    "Each day is planned with the whole fleet. Set its shift_starts and "
                    "shift_ends at most 24 hours apart, or raise count."
                )
            out.append((leaves + trip.hours, period))


def _calls_on_closed_days(scenario: Scenario, trips: Sequence[Trip]) -> Iterator[str]:
    sites = scenario.premises
    for trip in trips:
        for stop, hours in zip(trip.route.stops, trip.call_hours, strict=True):
            begins = _departure(trip) + hours
            period = 1 + int((begins - TOLERANCE) // 24)  # 24:00 still belongs to its day
            if period > trip.route.period and scenario.is_closed(sites[stop.site], period):
                yield (
                    f"{trip.route.vehicle} calls at {stop.site} at {_moment(scenario, begins)}, "
                    "when it is closed, on a route of an earlier day. If it takes no such call, "
                    "give it a closes of 24:00 or earlier."
                )


def _moment(scenario: Scenario, hours: float) -> str:
    days, minutes = divmod(round(60 * hours), 24 * 60)
    return f"{clock_time(minutes / 60)} on {period_name(scenario.first_day, days + 1)}"
