"""An order history, cut into seasons. Each is a scenario of its own, with known demand."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from datetime import date, timedelta
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from cohaul.scenarios.clock import WEEKDAYS
from cohaul.scenarios.errors import InputError, shown
from cohaul.scenarios.model import Demand, Order, Scenario
from cohaul.scenarios.names import natural_key
from cohaul.scenarios.ties import lowest_first
from cohaul.scenarios.validation.limits import MOST


class Span(NamedTuple):
    """One season of an order history: its number, and its first and last dates."""

    number: int
    first: date
    last: date

    def __str__(self) -> str:
        return f"{self.first} to {self.last}"


def _spans(first: date, last: date, periods: int, first_day: str) -> list[Span]:
    """Seasons of `periods` days that cover `first` to `last`, from the weekday `first_day`."""
    start = first - timedelta((first.weekday() - WEEKDAYS.index(first_day)) % 7)
    days = range(0, (last - start).days + 1, periods)
    return [
        Span(number, start + timedelta(day), start + timedelta(day + periods - 1))
        for number, day in enumerate(days, 1)
    ]


def checked_spans(
    place: str, first: date, last: date, periods: int = 7, first_day: str = "Mon"
) -> list[Span]:
    if (last - first).days < MOST["seasons"] * periods:
        seasons = _spans(first, last, periods, first_day)
        if len(seasons) <= MOST["seasons"]:
            return seasons
    raise InputError(
        f"{place}: they run from {first} to {last}, which is over the limit of "
        f"{MOST['seasons']} seasons. Check those dates, or split the history."
    )


def seasons_of(scenario: Scenario) -> list[Span]:
    """The seasons that a scenario's order history covers, or none if it has no orders."""
    if not scenario.orders:
        return []
    first, last = scenario.orders[0].date, scenario.orders[-1].date
    return _spans(first, last, scenario.periods, scenario.first_day or "Mon")


def season_span(scenario: Scenario, number: int | None = None) -> Span:
    """The season with this number or, by default, the one whose volumes are most typical."""
    seasons = seasons_of(scenario)
    if not seasons:
        raise InputError(
            f"season: {scenario.name} has no orders, so it has no seasons to pick from."
        )
    if number is None:
        return _typical(scenario, seasons)
    if isinstance(number, bool) or number not in range(1, len(seasons) + 1):
        raise InputError(
            f"season: the orders of {scenario.name} have no season {shown(number)}. "
            f"Give one from 1 to {len(seasons)}."
        )
    return seasons[int(number) - 1]


def in_season(scenario: Scenario, season: Span) -> Scenario:
    """A scenario with that season's orders as its demand, and no history."""
    return scenario.model_copy(
        update={
            "first_day": WEEKDAYS[season.first.weekday()],
            "products": tuple(p.model_copy(update={"cv": 0.0}) for p in scenario.products),
            "demand": demand_in(scenario.orders, season),
            "orders": (),
        }
    )


def demand_in(orders: Sequence[Order], season: Span) -> tuple[Demand, ...]:
    periods = (season.last - season.first).days + 1
    kg: dict[tuple[str, str], list[float]] = defaultdict(lambda: [0.0] * periods)
    for order in _within(orders, season):
        kg[order.retailer, order.product][(order.date - season.first).days] += order.kg
    pairs = sorted(kg, key=lambda pair: tuple(map(natural_key, pair)))
    return tuple(
        Demand.model_construct(retailer=retailer, product=product, mean_kg=tuple(series))
        for retailer, product in pairs
        if any(series := kg[retailer, product])
    )


def _within(orders: Sequence[Order], season: Span) -> Sequence[Order]:
    first, end = (
        bisect_left(orders, day, key=attrgetter("date"))
        for day in (season.first, season.last + timedelta(1))
    )
    return orders[first:end]


def _typical(scenario: Scenario, seasons: Sequence[Span]) -> Span:
    """The real season whose kg by supplier are nearest to the mean over all seasons."""
    column = {p.name: scenario.supplier_names.index(p.supplier) for p in scenario.products}
    kg = np.zeros((len(seasons), len(scenario.suppliers)))
    for row, season in zip(kg, seasons, strict=True):
        for order in _within(scenario.orders, season):
            row[column[order.product]] += order.kg
    distances = np.linalg.norm(kg - kg.mean(axis=0), axis=1)
    busy = {n: float(distances[n]) for n in range(len(seasons)) if kg[n].any() or not kg.any()}
    return seasons[lowest_first(busy, float(kg.max()))[0]]
