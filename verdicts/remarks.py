"""Warnings and notes on plans: cheaper ones, unshared trucks, too few trucks, and night routes."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from cohaul.coalitions.costs import CoalitionCosts
from cohaul.coalitions.sharing_groups import sharing_groups
from cohaul.games.game import Coalition, label
from cohaul.scenarios import Scenario
from cohaul.scenarios.clock import clock_time, period_name
from cohaul.scenarios.ties import is_cheaper
from cohaul.scenarios.wording import amounts, listed
from cohaul.solver import Plan, Pricing
from cohaul.solver.checking import TOLERANCE
from cohaul.solver.pricing import Trip


def cheaper_plans(costs: CoalitionCosts, groups: Iterable[Coalition]) -> list[str]:
    """A note naming any groups for which a plan cheaper than the negotiation's was found."""
    changes = []
    for group in groups:
        known = costs.priced(group)
        if known.offered_at is not None and is_cheaper(known.cost, known.offered_at):
            after, before = amounts(known.cost, known.offered_at)
            who = label(group) if len(group) > 1 else f"{group[0]} alone"
            changes.append(f"{who} ({after} instead of {before})")
    if not changes:
        return []
    return [
        f"Pricing the coalitions turned up a cheaper plan for {listed(changes)}. "
        "So some figures differ from those of cohaul run."
    ]


def unshared_trucks(scenario: Scenario, plan: Plan) -> list[str]:
    members, groups = scenario.supplier_names, sharing_groups(scenario, plan)
    if len(groups) == 1:
        return []
    if len(groups) == len(members):
        return [f"{listed(members)} share no truck, so the alliance changes no route."]
    *others, _ = sorted(groups, key=len)
    return [
        f"{listed(group)} {'share' if group[1:] else 'shares'} no truck with the other members."
        for group in others
    ]


def overbooking(scenario: Scenario, plans: Iterable[Plan], whose: str) -> list[str]:
    """A warning if separate plans, each made with the whole fleet, together need more trucks."""
    hired = Counter((route.period, route.vehicle) for plan in plans for route in plan.routes)
    counts = {v.name: v.count for v in scenario.vehicles if v.count is not None}
    over = sorted((t, name) for (t, name), n in hired.items() if n > counts.get(name, n))
    if not over:
        return []
    period, name = over[0]
    periods = len({period for period, _ in over})
    return [
        f"{whose} together need more trucks than there are: {hired[period, name]} of {name} in "
        f"period {period}, whose count is {counts[name]}."
        + (f" That happens in {periods} periods." if periods > 1 else "")
        + " Each plan is costed as if it had the fleet to itself."
    ]


def overnight_warnings(scenario: Scenario, pricings: Iterable[Pricing]) -> list[str]:
    """Warn of overnight routes that overbook a truck or call on a closed day. Needs `first_day`."""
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
    """When a trip leaves, in hours from the start of the season."""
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
