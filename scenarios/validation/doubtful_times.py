"""Hours that were probably meant as another time."""

from collections import defaultdict

from cohaul.scenarios.clock import clock_time
from cohaul.scenarios.errors import shown
from cohaul.scenarios.fields import CLOCKS
from cohaul.scenarios.model import Scenario
from cohaul.scenarios.validation.places import Faults
from cohaul.scenarios.validation.strays import is_abstract

LATEST = 72  # hours: where periods are days, a later time was probably typed without its colon
# As in 8.30 or 9.05. A quarter or a half may well be one of an hour.
LIKE_MINUTES = (0.05, 0.1, 0.15, 0.2, 0.3, 0.35, 0.4, 0.45, 0.55)


def doubtful_times(scenario: Scenario) -> Faults:
    found = defaultdict(list)
    for table, fields in (CLOCKS | {"vehicles": (*CLOCKS["vehicles"], "max_hours")}).items():
        for row in () if is_abstract(scenario) else getattr(scenario, table):
            for field in fields:
                if hint := _hint(hours := getattr(row, field) or 0.0, bool(scenario.first_day)):
                    found[hint].append((f"{table} ({row.name}), {field}", hours))
    for hint, [(place, hours), *others] in found.items():
        more = f" There {'is' if len(others) == 1 else 'are'} {len(others):,} more like it."
        fact = f"{shown(hours)} is read as hours, so as {clock_time(hours)}."
        yield place, f"{fact} {hint}{more * bool(others)}"


def _hint(hours: float, in_days: bool) -> str:
    if 0 < hours < 1:
        return "If it is a spreadsheet's part of a day, format the cell as a time."
    if (in_days and hours > LATEST) or (hours < 24 and round(hours % 1, 9) in LIKE_MINUTES):
        return "If that is not what you meant, write it with a colon, as in 08:30."
    return ""
