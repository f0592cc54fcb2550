"""Days that are written without their year, such as `Mon 5 Jan`."""

import re
from collections.abc import Mapping, Sequence
from datetime import date
from typing import NamedTuple

from cohaul.scenarios.clock import WEEKDAYS, Weekday, weekday_number
from cohaul.scenarios.errors import InputError

_YEARS = range(2001, 2029)  # in which every calendar occurs


class Day(NamedTuple):
    month: int
    day: int
    weekday: int | None


Readings = tuple[Day | None, Day | None]  # with the day first, and with the month first


def days_without_year(text: str, months: Mapping[str, int]) -> Readings:
    """It takes a month's name or a weekday to tell a day from any other two figures."""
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
    """Dates that have the days' order, gaps and weekdays. Their year means nothing."""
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
    """The days start after their longest gap, so that 31 Dec comes before 1 Jan."""
    order = sorted({31 * day.month + day.day for day in days})
    gaps = {day: (day - order[i - 1]) % (12 * 31) for i, day in enumerate(order)}
    start = max(order, key=gaps.__getitem__)
    try:
        dates = [date(year + (31 * m + d < start), m, d) for m, d, _ in days]
    except ValueError:
        return []
    fits = all(day.weekday in (None, its.weekday()) for day, its in zip(days, dates, strict=True))
    return dates if fits else []
