"""A column of dates. They are read together, as one of them may settle the others' order."""

import re
from collections.abc import Mapping, Sequence
from datetime import UTC, date, datetime, timedelta, tzinfo
from typing import Any

from cohaul.scenarios.errors import InputError, shown, warn
from cohaul.scenarios.files.spreadsheets.period_labels import Label, period_label, settled
from cohaul.scenarios.files.spreadsheets.raw_cells import Flaw, Line
from cohaul.scenarios.files.spreadsheets.table import Table
from cohaul.scenarios.validation.faults import UNREAD

_TIME = re.compile(
    r"(?i)[ ,t]+(\d{1,2}):(\d\d)(?::\d\d(?:\.\d+)?)? ?([ap]m)? ?"
    r"(z|utc|gmt|(?:utc|gmt)?([+-])([01]\d):?(\d\d)?)?$"
)
_SHORT_YEAR = re.compile(r"\d\d?([/.-])\d\d?\1\d\d")
_DAY_ZERO = date(1899, 12, 30)  # from which spreadsheets count their days
_SERIALS = range(32_874, 73_051)  # 1990 to 2099


def read_dates(
    table: Table,
    lines: Sequence[Line],
    column: int,
    day_first: bool | None = None,
    hint: str = "",
    zone: tzinfo | None = None,
) -> list[Any]:
    """Each line's date. An empty cell gives None; a bad one is reported and gives UNREAD.

    `hint` is added to the error if day and month cannot be told apart. If `zone` is given, a
    timestamp that has its own time zone gets the date that it falls on in `zone`.
    """
    first_seen = {_key(line.cell(column)): line for line in reversed(lines)}
    labels: dict[object, Label] = {}
    for key, line in reversed(first_seen.items()):
        cell, place = line.cell(column), table.place(line.number, column)
        if label := _label(cell):
            labels[key] = label
        elif fault := date_fault(cell):
            table.problems.add(place, fault)
    if serial := next((label for label in labels.values() if _serial(label.text)), None):
        read = f"{serial.text} is read as a spreadsheet's date, so as {serial.readings[0]}."
        warn(table.place(table.header.number, column), read)
    if short := next((each for each in labels.values() if _SHORT_YEAR.fullmatch(each.text)), None):
        warn(
            table.place(table.header.number, column),
            f"in {short.text}, the year is taken to be last.",
        )
    try:
        _check_unswapped(labels)
        days = dict(zip(labels, settled(list(labels.values()), day_first), strict=True))
    except InputError as error:
        table.problems.add(
            table.place(table.header.number, column),
            f"{error} {hint if 'ambiguous' in str(error) else ''}".strip(),
        )
        days = {}
    for key, day in days.items() if zone else ():
        if (since_midnight := stated_time(key)) is not None and 1 < day.year < 9999:
            moment = datetime(day.year, day.month, day.day, tzinfo=UTC) + since_midnight
            days[key] = moment.astimezone(zone).date()
    days[None] = None
    return [days.get(_key(line.cell(column)), UNREAD) for line in lines]


def date_fault(cell: Any) -> str | None:
    if cell is None or _label(cell):
        return None
    fault = f"{shown(cell)} is not a date. Write one as in 2026-01-31."
    return cell.message if isinstance(cell, Flaw) else fault


def stated_time(cell: object) -> timedelta | None:
    """A timestamp's time of day less its UTC offset, or None if it states no time zone."""
    found = _TIME.search(cell) if isinstance(cell, str) else None
    if not (found and found[4]):
        return None
    hour, minute, half, _, sign, hours_ahead, minutes_ahead = found.groups()
    hours = int(hour) % 12 + (12 if half.lower() == "pm" else 0) if half else int(hour)
    ahead = timedelta(hours=int(hours_ahead or 0), minutes=int(minutes_ahead or 0))
    return timedelta(hours=hours, minutes=int(minute)) + (ahead if sign == "-" else -ahead)


def _check_unswapped(labels: Mapping[object, Label]) -> None:
    """Refuse a mix of dates and text that suggests a spreadsheet swapped days and months."""
    real = [key for key in labels if isinstance(key, date)]
    typed = [each for key, each in labels.items() if isinstance(key, str) and None in each.readings]
    if real and typed and all(day.day <= 12 for day in real):
        raise InputError(
            f"some dates are text, as {shown(typed[0].text)} is, and none of the others has a day "
            "above 12. A spreadsheet has probably swapped their days and months. Use the export as "
            "it was, before a spreadsheet opened it."
        )


def _key(cell: Any) -> object:
    return cell if isinstance(cell, str | date | None) else repr(cell)


def _label(cell: Any) -> Label | None:
    """The date in a cell, without any time of day, or None."""
    if not isinstance(cell, date):
        cell = _TIME.sub("", cell if isinstance(cell, str) else shown(cell))
        if day := _serial(cell):
            return Label("date", (day, day), cell)
        cell = re.sub(r"^((?:19|20)\d\d)(\d\d)(\d\d)$", r"\1-\2-\3", cell)
    label = period_label(cell)
    return label if label and label.kind == "date" else None


def _serial(text: str) -> date | None:
    found = re.fullmatch(r"([0-9]{5})([.,][0-9]+)?", text)
    return _DAY_ZERO + timedelta(int(found[1])) if found and int(found[1]) in _SERIALS else None
