"""The scenario as it stands in each season: orders, events, drift, and who is in the market."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from numbers import Real
from typing import Any, Self

from numpy.random import Generator, SeedSequence, default_rng

from cohaul.scenarios.arguments import argument, check_fields
from cohaul.scenarios.editing import scaled_demand
from cohaul.scenarios.errors import InputError, check_known, shown
from cohaul.scenarios.history import in_season, seasons_of
from cohaul.scenarios.model import Event, Scenario

RENT = {
    "vehicles": ("rent_per_hour", "fixed_cost", "cost_per_km"),
    "tariffs": ("per_drop", "per_kg", "per_pallet", "per_tonne_km"),
}


def seed_from(name: str, rng: Any) -> int:
    """An integer seed: `rng` if it is one, or else drawn from anything that Mesa takes as `rng`."""
    if isinstance(rng, Real):
        rng = argument(name, rng, int)
    try:
        generator = default_rng(rng)
    except (TypeError, ValueError):
        raise InputError(
            f"{name} cannot be {shown(rng)}. "
            "Give a whole number from 0, a Generator, a SeedSequence or None."
        ) from None
    return rng if isinstance(rng, int) else int(generator.integers(2**63))


@dataclass(frozen=True)
class Chance:
    seed: int

    def drift(self) -> Generator:
        return self._stream()

    def turnover(self) -> Generator:
        return self._stream(0)

    def model(self) -> Generator:
        return self._stream(1)

    def supplier(self, name: str) -> Generator:
        return self._stream(2, *name.encode())

    def _stream(self, *key: int) -> Generator:
        return default_rng(SeedSequence(self.seed, spawn_key=key))


@dataclass(frozen=True)
class Drift:
    """What changes at random in each season after the first."""

    demand: float = 0.0  # the standard deviation of each supplier's change. It compounds
    fuel_price: float = 0.0  # likewise
    arrival_rate: float = 0.0  # the chance that a supplier outside the market arrives
    departure_rate: float = 0.0  # the chance that one in the market departs

    def __post_init__(self) -> None:
        check_fields(self)
        for name, size in vars(self).items():
            if not 0 <= size <= 1:
                what = name if name.endswith("rate") else f"drift of {name}"
                raise InputError(f"The {what} is {size}. Give a fraction from 0 to 1.")

    def __bool__(self) -> bool:
        return any(vars(self).values())


def drift_from(
    given: Drift | Mapping[str, float] | None, usual: Drift | None = None
) -> Drift | None:
    """Make a `Drift`: a mapping overrides those fields of `usual`, and None keeps `usual`."""
    if not isinstance(given, Mapping):
        return usual if given is None else given
    known = [field.name for field in fields(Drift)]
    for name in given:
        check_known(name, known, "drift has no field {}.")
    return replace(usual or Drift(), **given)


@dataclass(frozen=True)
class Conditions:
    scenario: Scenario  # with all suppliers, present or not
    present: tuple[str, ...]
    events: tuple[Event, ...]  # the scenario's, and then the random arrivals and departures
    changed: bool  # the market or its figures may differ from the season before's


class Seasons:
    """An endless iterator over the seasons' conditions. Unlike a generator, it can be copied."""

    def __init__(self, scenario: Scenario, drift: Drift, chance: Chance) -> None:
        names = scenario.supplier_names
        self._scenario = self._current = scenario
        self._drift, self._rng, self._turnover = drift, chance.drift(), chance.turnover()
        self._history = tuple(seasons_of(scenario))
        self._season = 0
        self._demand = dict.fromkeys(names, 1.0)
        self._prices = {"fuel_price": 1.0, "rent": 1.0}
        self._present = {name for name in names if not starts_absent(scenario, name)}

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> Conditions:
        self._season = season = self._season + 1
        scenario, drift, history = self._scenario, self._drift, self._history
        names = scenario.supplier_names
        events = [event for event in scenario.events if event.season == season]
        if season > 1:
            draws = dict(zip(names, self._turnover.random(len(names)), strict=True))
            events = _with_turnover(events, season, self._present, drift, draws)
        for event in events:
            self._happen(event)
        if drifting := bool(drift.demand or drift.fuel_price) and season > 1:
            self._prices["fuel_price"] *= _step(drift.fuel_price, self._rng)
            for name in names:
                self._demand[name] *= _step(drift.demand, self._rng)
        if history or drifting or any(event.factor is not None for event in events):
            base = (
                in_season(scenario, history[(season - 1) % len(history)]) if history else scenario
            )
            self._current = _priced(scaled_demand(base, self._demand), **self._prices)
        present = tuple(name for name in names if name in self._present)
        changed = bool(events or drifting or history[1:])
        return Conditions(self._current, present, tuple(events), changed)

    def _happen(self, event: Event) -> None:
        factor = 1.0 if event.factor is None else event.factor
        if event.kind in self._prices:
            self._prices[event.kind] *= factor
        for name in [event.supplier] if event.supplier else self._scenario.supplier_names:
            if event.kind == "demand":
                self._demand[name] *= factor
            elif event.kind == "arrives":
                self._present.add(name)
            elif event.kind == "departs":
                self._present.discard(name)


def _with_turnover(
    events: list[Event], season: int, present: set[str], drift: Drift, draws: Mapping[str, float]
) -> list[Event]:
    """Add the random arrivals and departures. The scenario's own events overrule them."""
    scripted = {event.supplier: event.kind for event in events if event.factor is None}
    done = {name for name, kind in scripted.items() if (kind == "arrives") == (name in present)}
    kept = [event for event in events if event.factor is not None or event.supplier not in done]
    return kept + [
        Event(season=season, kind="departs" if name in present else "arrives", supplier=name)
        for name, draw in draws.items()
        if name not in scripted
        and draw < (drift.departure_rate if name in present else drift.arrival_rate)
    ]


def starts_absent(scenario: Scenario, name: str) -> bool:
    moves = [e for e in scenario.events if e.supplier == name and e.factor is None]
    return bool(moves) and min(moves, key=lambda event: event.season).kind == "arrives"


def _step(size: float, rng: Generator) -> float:
    """A lognormal factor with a mean of 1."""
    return math.exp(size * rng.standard_normal() - size**2 / 2)


def _priced(scenario: Scenario, fuel_price: float, rent: float) -> Scenario:
    tables = {
        table: tuple(
            row.model_copy(update={field: rent * getattr(row, field) for field in rates})
            for row in getattr(scenario, table)
        )
        for table, rates in RENT.items()
    }
    return scenario.model_copy(update={"fuel_price": fuel_price * scenario.fuel_price, **tables})
