"""Periods that are labelled by number, by weekday, or by a date with or without its year."""

import re
from collections.abc import Mapping, Sequence
from datetime import date, datetime
from itertools import pairwise
from typing import Any, Literal, NamedTuple

from cohaul.scenarios.clock import DAY_NAMES, WEEKDAYS, Weekday, weekday_number, weekday_of
from cohaul.scenarios.errors import InputError, shown, warn

_MONTHS = "january february march april may june july august september october november december"
_MONTH = {name[:n]: i for i, name in enumerate(_MONTHS.split(), 1) for n in (3, 4, 9)}
_NUMBERED = re.compile(r"(?:period|day|week|p|d|t|w|第)?[ _-]*([0-9]{1,9})(?:[.,]0+)?[天期周]?")
_MIDNIGHT = re.compile(r"[ t]0?0:00(:00(\.0+)?)?(z|\+00:00)?$")
_YEARS = range(2001, 2029)  # in which every calendar occurs


class Label(NamedTuple):
    kind: Literal["number", "weekday", "date", "day"]  # a day is a date with no year
    readings: tuple[Any, Any]  # with the day first, and with the month first; None if impossible
    text: str


def period_label(cell: object) -> Label | None:
    """The period that a cell names, or None."""
    if isinstance(cell, date):
        day = cell.date() if isinstance(cell, datetime) else cell
        return Label("date", (day, day), day.isoformat())
    typed = cell if isinstance(cell, str) else shown(cell)
    text = typed.casefold().strip()
    if found := _NUMBERED.fullmatch(text):
        return Label("number", (int(found[1]),) * 2, typed)
    if (weekday := weekday_number(text)) is not None:
        return Label("weekday", (weekday, weekday), typed)
    if len(text) >= 50:
        return None
    if any(readings := _dates(_MIDNIGHT.sub("", text))):
        return Label("date", readings, typed)
    days = days_without_year(text, _MONTH)
    return Label("day", days, typed) if any(days) else None


def period_numbers(
    labels: Sequence[Label], place: str, first_day: Weekday | None, *, columns: bool
) -> list[int]:
    """The period, counted from 1, of each label. `columns` says that the labels are headings.

    Raises an InputError to which the caller must add the location.
    """
    if other := next((label for label in labels if label.kind != labels[0].kind), None):
        raise InputError(
            f"the periods {shown(labels[0].text)} and {shown(other.text)} are of different kinds. "
            "Use numbers, weekdays or dates throughout."
        )
    if labels[0].kind == "day":
        values: list[Any] = with_year([label.readings for label in labels], first_day)
    else:
        values = settled(labels)
    if labels[0].kind == "number":
        return values
    if first_day and labels[0].kind == "weekday":
        return [(day - WEEKDAYS.index(first_day)) % 7 + 1 for day in values]
    written = list(dict.fromkeys(values))
    order: list[Any] = (
        _week(written, place, columns) if labels[0].kind == "weekday" else sorted(written)
    )
    number = {value: n for n, value in enumerate(order, 1)}
    texts = {value: label.text for value, label in zip(values, labels, strict=True)}
    for day, period in number.items():
        if first_day and WEEKDAYS[day.weekday()] != weekday_of(first_day, period):
            raise InputError(
                f"{texts[day]} is a {DAY_NAMES[day.weekday()].title()}, but with first_day "
                f"{first_day}, period {period} is {weekday_of(first_day, period)}. Mend "
                "first_day, or give every day, with 0 for no demand."
            )
    _warn_of_gap(order, texts, place)
    return [number[value] for value in values]


def _warn_of_gap(order: list[Any], texts: dict[Any, str], place: str) -> None:
    """Warn if dates or weekdays have a gap, as they are still read as consecutive periods."""
    gaps = [(b - a).days if isinstance(a, date) else (b - a) % 7 for a, b in pairwise(order)]
    step = min(gaps, default=1)
    usual = range(28, 32) if 28 <= step < 32 else [step if step % 7 == 0 or step > 31 else 1]
    if (first := next((i for i, gap in enumerate(gaps) if gap not in usual), None)) is not None:
        warn(
            place,
            f"{texts[order[first]]} and {texts[order[first + 1]]} are {gaps[first]} days apart, "
            "but are read as one period and the next, so no stock is held or aged between them. "
            "To count the days between, give them with 0 for no demand.",
        )


def _dates(text: str) -> tuple[date | None, date | None]:
    words = re.findall(r"[a-z]+|[0-9]+", re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", text))
    words = [word for word in words if weekday_number(word) is None]
    figures = [int(word) for word in words if word.isdigit()]
    months = [_MONTH[word] for word in words if word in _MONTH]
    if len(words) != 3 or len(figures) + len(months) != 3 or len(months) > 1:
        return None, None
    if months:
        day, year = figures[::-1] if figures[0] > 31 else figures
        return (_date(year, months[0], day),) * 2
    if figures[0] > 31:
        return (_date(*figures),) * 2
    first, second, year = figures
    day_first = _date(year, second, first)
    return day_first, day_first if "." in text else _date(year, first, second)


def _date(year: int, month: int, day: int) -> date | None:
    try:
        return date(year + 2000 * (year < 100), month, day)
    except (ValueError, OverflowError):
        return None


def settled(labels: Sequence[Label], day_first: bool | None = None) -> list[Any]:
    """Read all dates in one day-month order. A day above 12 in any of them decides which."""
    both = [[label.readings[side] for label in labels] for side in (0, 1)]
    allowed = both if day_first is None else [both[not day_first]]
    possible = [values for values in allowed if None not in values]
    if len(possible) == 1 or (possible and both[0] == both[1]):
        return possible[0]
    label = next(label for label in labels if label.readings[0] != label.readings[1])
    fault = "is ambiguous in its day-month order" if possible else "has another day-month order"
    raise InputError(f"the date {shown(label.text)} {fault}. Write dates as in 2026-01-31.")


def _week(written: list[int], place: str, columns: bool) -> list[int]:
    """Put weekdays in period order: from Monday, unless they form one run such as Sat, Sun, Mon."""
    if columns and all((b - a) % 7 == 1 for a, b in pairwise(written)):
        return written
    starts = [day for day in written if (day - 1) % 7 not in written]
    first = starts[0] if len(starts) == 1 else 0
    order = sorted(written, key=lambda day: (day - first) % 7)
    turn = order.index(written[0])
    if turn and len(order) > 2 and written == order[turn:] + order[:turn]:
        warn(
            place,
            f"period 1 is taken to be {DAY_NAMES[order[0]].title()}, though "
            f"{DAY_NAMES[written[0]].title()} is listed first. "
            "If that is wrong, number the periods.",
        )
    return order


class Day(NamedTuple):
    month: int
    day: int
    weekday: int | None


Readings = tuple[Day | None, Day | None]  # with the day first, and with the month first


def days_without_year(text: str, months: Mapping[str, int]) -> Readings:
    """Read a day such as `Mon 5 Jan`. It needs a month's name or a weekday."""
    words = re.findall(r"[^\W\d_]+|[0-9]+", re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", text))
    weekday = next((n for word in words if (n := weekday_number(word)) is not None), None)
    words = [word for word in words if weekday_number(word) is None]
    figures = [int(word) for word in words if word.isdecimal()]
    named = [months[word] for word in words if word in months]
    if len(words) == 2 and len(figures) == len(named) == 1:
        return (_day(named[0], figures[0], weekday),) * 2
    if len(words) == len(figures) == 2 and weekday is not None:
        return _day(figures[1], figures[0], weekday), _day(figures[0], figures[1], weekday)
    return None, None


def with_year(labels: Sequence[Readings], first_day: Weekday | None) -> list[date]:
    """The days as dates, in any year that fits their weekdays."""
    sides = [[day for label in labels if (day := label[side])] for side in (0, 1)]
    complete = [days for days in sides if len(days) == len(labels)]
    found = [dates for days in complete for year in _YEARS if (dates := _dated(days, year))]
    if not found:
        raise InputError("the days fit no calendar. Check their weekdays, or give their year.")

    def misfit(dates: list[date]) -> tuple[int, bool]:
        return (max(dates) - min(dates)).days, WEEKDAYS[min(dates).weekday()] != first_day

    return min(found, key=misfit)


def _day(month: int, day: int, weekday: int | None) -> Day | None:
    return Day(month, day, weekday) if 1 <= month <= 12 and 1 <= day <= 31 else None


def _dated(days: list[Day], year: int) -> list[date]:
    """Turn days that lack a year into dates from `year` on, or [] if they do not fit that year."""
    order = sorted({31 * day.month + day.day for day in days})
    gaps = {day: (day - order[i - 1]) % (12 * 31) for i, day in enumerate(order)}
    start = max(order, key=gaps.__getitem__)  # the first day follows the longest gap
    try:
        dates = [date(year + (31 * m + d < start), m, d) for m, d, _ in days]
    except ValueError:
        return []
    fits = all(day.weekday in (None, its.weekday()) for day, its in zip(days, dates, strict=True))
    return dates if fits else []
