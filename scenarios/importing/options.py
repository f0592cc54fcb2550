"""What the user says about the exports, where cohaul cannot tell."""

import re
import shlex
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date, datetime
from zoneinfo import ZoneInfo, available_timezones

from cohaul.scenarios.errors import InputError, shown, suggestion

Wanted = str | float | date
Only = Mapping[str, Wanted | Iterable[Wanted]] | str | Iterable[str]


@dataclass(frozen=True)
class ImportOptions:
    columns: Mapping[str, str]  # the field of some headings
    day_first: bool | None
    kg: str | None
    only: Mapping[str, list[str]]  # by heading: the values of which a line must have one
    first: date | None
    last: date | None
    skip_unreadable: bool
    zone: ZoneInfo | None

    def __post_init__(self) -> None:
        if self.first and self.last and self.first > self.last:
            raise InputError(f"--from {self.first} is after --until {self.last}. Swap them.")

    @property
    def filters(self) -> bool:
        return bool(self.only or self.first or self.last)


def flag(name: str, value: str) -> str:
    """A flag with its value, quoted so that it can be pasted into a shell."""
    value = " ".join(value.split())
    return f"{name} {shlex.quote(value)}" if re.search(r'["$`\\!]', value) else f'{name} "{value}"'


def wanted_values(only: Only | None) -> dict[str, list[str]]:
    """Parse --only, a mapping or texts like `Vendor=Dairy`, into the values kept by heading."""
    wanted: dict[str, list[str]] = {}
    if isinstance(only, Mapping):
        for heading, given in only.items():
            values = [given] if isinstance(given, str | int | float | date) else given
            wanted[heading] = [str(value) for value in values]
        return wanted
    for text in [only] if isinstance(only, str) else only or ():
        heading, equals, value = text.partition("=")
        if not (equals and heading.strip()):
            raise InputError(f'{flag("--only", text)} needs a column and a value: "Vendor=Dairy".')
        wanted.setdefault(heading.strip(), []).append(value.strip())
    return wanted


def day_of(name: str, given: date | str | None) -> date | None:
    if isinstance(given, datetime):
        return given.date()
    if not isinstance(given, str):
        return given
    try:
        return date.fromisoformat(given.strip())
    except ValueError:
        fault = f"{name} {shown(given)} is not a date. Write one as in 2026-01-31."
        raise InputError(fault) from None


def zone_named(name: str | None) -> ZoneInfo | None:
    if name is None:
        return None
    zones = {zone.casefold(): zone for zone in available_timezones()}
    if name.strip().casefold() not in zones:
        in_city = [zone for key, zone in sorted(zones.items()) if key.endswith(f"/{name.lower()}")]
        hint = suggestion(in_city[0] if in_city else name, zones.values())
        raise InputError(f"--timezone {shown(name)} is not a zone such as Europe/Paris. {hint}")
    return ZoneInfo(zones[name.strip().casefold()])
