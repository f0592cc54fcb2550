"""What can be planned, but is probably not what the user meant."""

from collections.abc import Iterator

from cohaul.scenarios.clock import clock_time
from cohaul.scenarios.errors import shown, warn
from cohaul.scenarios.fields import CLOCKS
from cohaul.scenarios.model import Scenario
from cohaul.scenarios.names import suggestion
from cohaul.scenarios.validation.doubtful_fleet import doubtful_fleet
from cohaul.scenarios.validation.doubtful_roads import doubtful_roads
from cohaul.scenarios.validation.doubtful_sites import doubtful_sites
from cohaul.scenarios.validation.operations import NEEDY, Faults

LATEST = 72  # hours: where periods are days, a later time was probably typed without its colon


def warn_of_doubts(scenario: Scenario) -> None:
    for place, doubt in doubts(scenario):
        warn(f"{scenario.name}, {place}", doubt)


def doubts(scenario: Scenario) -> Faults:
    """Each kind of doubt is told once, except that every doubtful truck is named."""
    for check in (doubtful_sites, doubtful_roads, doubtful_fleet):
        yield from check(scenario)
    told = set()
    for place, fact, hint in (*_times(scenario), *_equipment(scenario), *_known_orders(scenario)):
        if hint not in told:
            told.add(hint)
            yield place, f"{fact} {hint}".strip()


def _times(scenario: Scenario) -> Iterator[tuple[str, str, str]]:
    for table, fields in CLOCKS.items():
        for row in getattr(scenario, table):
            for field in fields:
                hours = getattr(row, field) or 0.0
                if 0 < hours < 1 and (getattr(row, fields[1]) or 0) <= 1:
                    hint = "If it is a spreadsheet's part of a day, format the cell as a time."
                elif (scenario.first_day and hours > LATEST) or _looks_like_minutes(hours):
                    hint = "If it is a time of day, write it with a colon, as in 08:30."
                else:
                    continue
                fact = f"{shown(hours)} is read as hours, so as {clock_time(hours)}."
                yield f"{table} ({row.name}), {field}", fact, hint


def _looks_like_minutes(hours: float) -> bool:
    return hours < 24 and round(hours % 1, 9) in (0.15, 0.3, 0.45)


def _equipment(scenario: Scenario) -> Iterator[tuple[str, str, str]]:
    offered = {word for carrier in scenario.carriers.values() for word in carrier.has}
    for table in NEEDY:
        for row in getattr(scenario, table):
            for word in (word for word in row.needs if word not in offered):
                hint = suggestion(word, offered) if offered else "Add it to a vehicle's has."
                lack = f"no vehicle or tariff has {shown(word)}. {hint}"
                yield f"{table} ({row.name}), needs", "", lack


def _known_orders(scenario: Scenario) -> Iterator[tuple[str, str, str]]:
    for product in scenario.products if scenario.orders else ():
        if product.cv:
            yield f"products ({product.name}), cv", "", "orders are known, so it is taken to be 0."
