"""Warnings on input that can be planned, but is probably not what the user meant."""

import math
from collections import defaultdict

from cohaul.scenarios.clock import clock_time
from cohaul.scenarios.errors import printable, shown, suggestion, warn
from cohaul.scenarios.fields import CLOCKS
from cohaul.scenarios.model import Scenario, Vehicle
from cohaul.scenarios.table import TableScenario
from cohaul.scenarios.validation.faults import Faults
from cohaul.scenarios.validation.geography_warnings import (
    coordinate_warnings,
    distance_warnings,
    is_abstract,
)
from cohaul.scenarios.validation.operations import NEEDY
from cohaul.scenarios.wording import a_few

_PRICES = "rent_per_hour, fixed_cost or cost_per_km"
LATEST = 72  # hours: where periods are days, a later time was probably typed without its colon
# As in 8.30 or 9.05. A quarter or a half may well be one of an hour.
LIKE_MINUTES = (0.05, 0.1, 0.15, 0.2, 0.3, 0.35, 0.4, 0.45, 0.55)


def warn_of_input(scenario: Scenario) -> None:
    for place, message in placed_warnings(scenario):
        warn(f"{scenario.name}, {place}", message)


def input_warnings(scenario: Scenario) -> list[str]:
    """The input warnings as sentences, without logging them."""
    return [
        printable(f"{scenario.name}, {place}: {message}")
        for place, message in placed_warnings(scenario)
    ]


def placed_warnings(scenario: Scenario) -> Faults:
    """Yield the place and the message of each warning about a scenario's input."""
    if isinstance(scenario, TableScenario):
        return
    times = _typed_as_hours, _closed_all_day, _open_at_night
    for check in (coordinate_warnings, distance_warnings, _fleet, *times):
        yield from check(scenario)
    told = set()
    for place, message in (*_equipment(scenario), *_known_orders(scenario)):
        if message not in told:
            told.add(message)
            yield place, message


def _equipment(scenario: Scenario) -> Faults:
    offered = {word for carrier in scenario.carriers.values() for word in carrier.has}
    for table in NEEDY:
        for row in getattr(scenario, table):
            for word in (word for word in row.needs if word not in offered):
                hint = suggestion(word, offered) if offered else "Add it to a vehicle's has."
                lack = f"no vehicle or tariff has {shown(word)}. {hint}"
                yield f"{table} ({row.name}), needs", lack


def _known_orders(scenario: Scenario) -> Faults:
    for product in scenario.products if scenario.orders else ():
        if product.cv:
            yield f"products ({product.name}), cv", "orders are known, so it is taken to be 0."


def _fleet(scenario: Scenario) -> Faults:
    """Warn of trucks and tariffs that cost nothing, and of owned trucks with no count."""
    for vehicle in scenario.vehicles:
        if vehicle.count != 0 and (message := _no_price(vehicle, scenario.fuel_price)):
            yield f"vehicles ({vehicle.name})", message
        if vehicle.owner and vehicle.count is None:
            fact = f"is missing, so {vehicle.owner} owns any number of these."
            yield f"vehicles ({vehicle.name}), count", f"{fact} Give the number that it has."
    for tariff in scenario.tariffs:
        if not (tariff.per_drop or tariff.per_kg or tariff.per_pallet or tariff.per_tonne_km):
            remedy = "Give per_drop, per_kg, per_pallet or per_tonne_km."
            yield f"tariffs ({tariff.name})", f"has no price, so it carries for nothing. {remedy}"


def _no_price(vehicle: Vehicle, fuel_price: float) -> str | None:
    burns = vehicle.fuel_model or vehicle.litres_per_km or vehicle.litres_per_tonne_km
    if vehicle.rent_per_hour or vehicle.fixed_cost or vehicle.cost_per_km or (burns and fuel_price):
        return None
    if burns:
        fact = "its only cost is fuel, and fuel_price is 0, so it drives for nothing."
        return f"{fact} Give fuel_price, or {_PRICES}."
    fuel = " fuel_price counts only with fuel_model or litres_per_km." if fuel_price else ""
    return f"has no price, so it drives for nothing. Give {_PRICES}.{fuel}"


def _closed_all_day(scenario: Scenario) -> Faults:
    for table, (_, last) in CLOCKS.items():
        if names := [row.name for row in getattr(scenario, table) if getattr(row, last) == 0]:
            fact = "00:00 is the very start of the period, which leaves no time at all."
            yield f"{table} ({a_few(names)}), {last}", f"{fact} For all day, write 24:00."


def _open_at_night(scenario: Scenario) -> Faults:
    """Warn of hours past midnight that may have been meant for the period's own early morning."""
    sites = scenario.premises.values()
    first = min(sites, key=lambda site: site.closes or math.inf)
    for table in ("suppliers", "retailers"):
        for site in getattr(scenario, table):
            morning = (site.closes or 0.0) - 24  # when it would close, had it been open overnight
            if first.closes and first.closes < site.opens < 24 and first.opens < morning:
                yield (
                    f"{table} ({site.name}), closes",
                    f"{clock_time(site.closes)} is in the night after the period, so it takes no "
                    f"call in the period's own early morning, when {first.name} does. For that "
                    f"reading, write 00:00 to {clock_time(morning)}.",
                )
                return


def _typed_as_hours(scenario: Scenario) -> Faults:
    found = defaultdict(list)
    for table, fields in (CLOCKS | {"vehicles": (*CLOCKS["vehicles"], "max_hours")}).items():
        for row in () if is_abstract(scenario) else getattr(scenario, table):
            for field in fields:
                if hint := _hint(hours := getattr(row, field) or 0.0, bool(scenario.first_day)):
                    found[hint].append((f"{table} ({row.name}), {field}", hours))
    for hint, [(place, hours), *others] in found.items():
        message = f"{shown(hours)} is read as hours, so as {clock_time(hours)}. {hint}"
        if others:
            message += f" There {'is' if len(others) == 1 else 'are'} {len(others):,} more like it."
        yield place, message


def _hint(hours: float, in_days: bool) -> str:
    if 0 < hours < 1:
        return "If it is a spreadsheet's part of a day, format the cell as a time."
    if (in_days and hours > LATEST) or (hours < 24 and round(hours % 1, 9) in LIKE_MINUTES):
        return "If that is not what you meant, write it with a colon, as in 08:30."
    return ""
