"""Times of day and days of the week, as users write them and as they are shown."""

import re
from datetime import time, timedelta
from typing import Literal, get_args

Weekday = Literal["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
WEEKDAYS: tuple[Weekday, ...] = get_args(Weekday)
DAY_NAMES = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")

_SPELLINGS = {
    **{day[:length]: i for i, day in enumerate(DAY_NAMES) for length in range(2, 10)},
    **{f"{day}s": i for i, day in enumerate(DAY_NAMES)},
    "weds": 2,
    **{
        week + day: min(i, 6) for week in ("周", "星期") for i, day in enumerate("一二三四五六日天")
    },
}
_CLOCK = re.compile(
    r"([0-9]{1,6})(?:(?:[:：h]|\.(?=\d\d ?[ap]))([0-5][0-9])(?:[:：]([0-5][0-9]))?)?"
    r" ?(?:([ap])\.?m\.?)?"
)


def weekday_number(text: str) -> int | None:
    """The weekday that the text names, from 0 for Monday, or None."""
    return _SPELLINGS.get(text.strip().casefold().rstrip("."))


def weekday_of(first_day: Weekday, period: int) -> Weekday:
    return WEEKDAYS[(WEEKDAYS.index(first_day) + period - 1) % 7]


def period_name(first_day: Weekday | None, period: int) -> str:
    """A period's name for a table: `3`, or else `Wed`, and in the second week `Wed 2`."""
    if first_day is None:
        return str(period)
    week = (period + 6) // 7
    return weekday_of(first_day, period) + (f" {week}" if week > 1 else "")


def period_in_words(first_day: Weekday | None, period: int) -> str:
    """A period's name for a sentence: `period 3`, or `period 3 (Wed)`."""
    return f"period {period}" + (f" ({weekday_of(first_day, period)})" if first_day else "")


def clock_hours(value: object) -> float | None:
    """The hours in `08:30`, `8h30`, `5.30 pm`, a time or a duration. None for anything else."""
    if isinstance(value, timedelta):
        return round(value.total_seconds()) / 3600
    if isinstance(value, time):
        return (
            3600 * value.hour + 60 * value.minute + value.second + round(value.microsecond / 1e6)
        ) / 3600
    found = _CLOCK.fullmatch(value.strip().casefold()) if isinstance(value, str) else None
    if not found or not (found[2] or found[4]):
        return None
    hour, minute, second = (int(part or 0) for part in found.groups()[:3])
    if found[4]:
        if not 1 <= hour <= 12:
            return None
        hour = hour % 12 + 12 * (found[4] == "p")
    return (3600 * hour + 60 * minute + second) / 3600


def clock_time(hours: float) -> str:
    """Hours as HH:MM, to the nearest minute. Hours past 24 do not wrap round."""
    return "{:02}:{:02}".format(*divmod(round(round(60 * hours, 6)), 60))


def clock_if_exact(hours: float) -> str | float:
    """Hours as HH:MM if they are whole minutes, and otherwise unchanged."""
    text = clock_time(hours)
    return text if clock_hours(text) == hours else hours
