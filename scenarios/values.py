"""The kinds of value that a scenario's fields hold, each with its range and its usual form."""

import re
from contextlib import suppress
from datetime import date, datetime
from numbers import Real
from typing import Annotated

from pydantic import AfterValidator, BeforeValidator, Field

from cohaul.scenarios.clock import WEEKDAYS, Weekday, clock_hours, weekday_number
from cohaul.scenarios.names import name_fault, tidy

LARGEST = 1e15  # sums and products of such figures stay finite


def _usable_name(text: str) -> str:
    name = tidy(text)
    if fault := name_fault(name):
        raise ValueError(fault)
    return name


def _as_whole(value: object) -> object:
    """Turn 7.0 into 7, since spreadsheets and sweeps do not tell them apart."""
    if isinstance(value, Real) and not isinstance(value, bool) and value % 1 == 0:
        return round(value)
    return value


def _as_hours(value: object) -> object:
    hours = clock_hours(value)
    if hours is None and isinstance(value, str):
        raise ValueError('is not a time. Write hours such as 8.5 without quotes, or "08:30".')
    return value if hours is None else hours


def _as_weekday(value: object) -> object:
    number = weekday_number(value) if isinstance(value, str) else None
    return value if number is None else WEEKDAYS[number]


def _as_date(value: object) -> date:
    day = value
    if isinstance(value, str) and re.match("[0-9]{4}-[0-9]{2}-", value):
        with suppress(ValueError):
            day = datetime.fromisoformat(value)
    if not isinstance(day, date) or not 1900 < day.year < 2200:
        raise ValueError("is not a date. Write one as in 2026-01-31.")
    return day.date() if isinstance(day, datetime) else day


def _items(value: object, also_between: str = "") -> list[object]:
    """The value as a list of items, with text such as `Sat, Sun` split at its separators."""
    items: list[object] = []
    for item in value if isinstance(value, list | tuple) else [value]:
        parts = re.split(f"[,;+，；、]{also_between}", item) if isinstance(item, str) else None
        items += [item] if parts is None else filter(None, map(tidy, parts))
    return items


def _as_words(value: object) -> tuple[str, ...]:
    words = set()
    for item in _items(value):
        if not isinstance(item, str):
            raise ValueError('is not a list of words. Write one such as ["fridge", "tail-lift"].')
        words.add(_usable_name(item).casefold())
    return tuple(sorted(words))


def as_days(value: object) -> tuple[int | Weekday, ...]:
    """Parse days into sorted period numbers, then sorted weekdays. `Fri-Mon` is four days."""
    periods, days = set(), set[int]()
    for item in map(_as_whole, _items(value, "|/|&| and ")):
        text = str(item).removesuffix(".0") if isinstance(item, int | str) else ""
        ends = [weekday_number(end) for end in re.split("[-–]| to ", text, maxsplit=1)]
        if re.fullmatch("0*[1-9][0-9]{0,8}", text):
            periods.add(int(text))
        elif (first := ends[0]) is not None and (last := ends[-1]) is not None:
            days.update((first + step) % 7 for step in range((last - first) % 7 + 1))
        else:
            raise ValueError(
                "is not a list of periods or weekdays. Count periods from 1, as in [3, 7], or "
                'name days, as in ["Wed", "Sun"].'
            )
    return (*sorted(periods), *(WEEKDAYS[day] for day in sorted(days)))


Name = Annotated[str, Field(strict=True), AfterValidator(_usable_name)]
Coordinate = Annotated[float, Field(strict=True, ge=-LARGEST, le=LARGEST)]
Amount = Annotated[float, Field(strict=True, ge=0, le=LARGEST)]
Positive = Annotated[float, Field(strict=True, gt=0, le=LARGEST)]
ServiceLevel = Annotated[float, Field(strict=True, gt=0, lt=1)]
Count = Annotated[int, Field(strict=True, ge=0, le=10**9), BeforeValidator(_as_whole)]
Ordinal = Annotated[int, Field(strict=True, ge=1, le=10**9), BeforeValidator(_as_whole)]
Series = tuple[Amount, ...]
Hours = Annotated[Amount, BeforeValidator(_as_hours)]
PositiveHours = Annotated[Positive, BeforeValidator(_as_hours)]
Day = Annotated[Weekday, BeforeValidator(_as_weekday)]
Days = Annotated[tuple[int | Weekday, ...], BeforeValidator(as_days)]
Words = Annotated[tuple[str, ...], BeforeValidator(_as_words)]
Date = Annotated[date, BeforeValidator(_as_date)]
