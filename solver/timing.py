"""When a truck leaves, and how long it waits for sites to open."""

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple, Protocol


class Shift(Protocol):
    @property
    def shift_starts(self) -> float: ...

    @property
    def shift_ends(self) -> float | None: ...


class TimedStop(NamedTuple):
    opens: float
    closes: float | None
    hours: float  # that it takes


class Timetable(NamedTuple):
    leaves: float  # hours from the period's start. The others count from leaving
    arrivals: tuple[float, ...]
    calls: tuple[float, ...]  # when each begins
    hours: float  # until it is back


def timetable(truck: Shift, legs: Sequence[float], calls: Sequence[TimedStop]) -> Timetable:
    """Schedule a route: leave at the earliest time that gives its shortest duration.

    `legs` are the hours of driving to each call, and then home. Lateness is not checked here.
    """
    stops = [0.0, *(call.hours for call in calls)]
    calls = [*calls, TimedStop(0.0, truck.shift_ends, 0.0)]
    driven = list(accumulate(stop + leg for stop, leg in zip(stops, legs, strict=True)))
    # As limits on leaving: before `ready` it would wait somewhere, and after `due` be late.
    ready = [call.opens - t for call, t in zip(calls, driven, strict=True)]
    due = [c.closes - t for c, t in zip(calls, driven, strict=True) if c.closes is not None]
    leaves = max(truck.shift_starts, min([max(ready), *due]))
    waited = list(accumulate((time - leaves for time in ready), max, initial=0.0))
    *arrivals, hours = (t + wait for t, wait in zip(driven, waited, strict=False))
    begins = (t + wait for t, wait in zip(driven[:-1], waited[1:], strict=False))
    return Timetable(leaves, tuple(arrivals), tuple(begins), hours)
