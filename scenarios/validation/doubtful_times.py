"""Hours that were probably meant as another time."""

import math
from collections import defaultdict

from cohaul.scenarios.clock import clock_time
from cohaul.scenarios.errors import shown
from cohaul.scenarios.fields import CLOCKS
from cohaul.scenarios.model import Scenario
from cohaul.scenarios.validation.places import Faults
from cohaul.scenarios.validation.strays import is_abstract
from cohaul.scenarios.wording import a_few

LATEST = 72  # hours: where periods are days, a later time was probably typed without its colon
# As in 8.30 or 9.05. A quarter or a half may well be one of an hour.
LIKE_MINUTES = (0.05, 0.1, 0.15, 0.2, 0.3, 0.35, 0.4, 0.45, 0.55)


def doubtful_times(scenario: Scenario) -> Faults:
    for check in (_typed_as_hours, _closed_all_day, _open_at_night):
        yield from check(scenario)


def _closed_all_day(scenario: Scenario) -> Faults:
    for table, (_, last) in CLOCKS.items():
        if names := [row.name for row in getattr(scenario, table) if getattr(row, last) == 0]:
            fact = "00:00 is the very start of the period, which leaves no time at all."
            yield f"{table} ({a_few(names)}), {last}", f"{fact} For all day, write 24:00."


def _open_at_night(scenario: Scenario) -> Faults:
    """Only where a site's early morning, which its hours leave out, is another's time for calls."""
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
        doubt = f"{shown(hours)} is read as hours, so as {clock_time(hours)}. {hint}"
        if others:
            doubt += f" There {'is' if len(others) == 1 else 'are'} {len(others):,} more like it."
        yield place, doubt


def _hint(hours: float, in_days: bool) -> str:
    if 0 < hours < 1:
        return "If it is a spreadsheet's part of a day, format the cell as a time."
    if (in_days and hours > LATEST) or (hours < 24 and round(hours % 1, 9) in LIKE_MINUTES):
        return "If that is not what you meant, write it with a colon, as in 08:30."
    return ""
