"""The scenario as it stands in each season: orders, events, drift, and who is in the market."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

from numpy.random import Generator

from cohaul.scenarios import InputError, Scenario
from cohaul.scenarios.editing import scaled_demand
from cohaul.scenarios.history import in_season, seasons_of
from cohaul.scenarios.model import Event

RENT = {
    "vehicles": ("rent_per_hour", "fixed_cost", "cost_per_km"),
    "tariffs": ("per_drop", "per_kg", "per_pallet", "per_tonne_km"),
}


@dataclass(frozen=True)
class Drift:
    """The standard deviation of each season's random change, as a fraction. It compounds."""

    demand: float = 0.0  # drawn apart for each supplier
    fuel_price: float = 0.0

    def __post_init__(self) -> None:
        for name, size in vars(self).items():
            if not 0 <= size <= 1:
                raise InputError(f"The drift of {name} is {size}. Give a fraction from 0 to 1.")

    def __bool__(self) -> bool:
        return bool(self.demand or self.fuel_price)


@dataclass(frozen=True)
class Conditions:
    scenario: Scenario  # with all suppliers, present or not
    present: tuple[str, ...]
    events: tuple[Event, ...]


def conditions_by_season(scenario: Scenario, drift: Drift, rng: Generator) -> Iterator[Conditions]:
    names = scenario.supplier_names
    demand, prices = dict.fromkeys(names, 1.0), {"fuel_price": 1.0, "rent": 1.0}
    present = {name for name in names if not _starts_absent(scenario, name)}
    history, current = seasons_of(scenario), scenario
    for season in count(1):
        events = tuple(event for event in scenario.events if event.season == season)
        for event in events:
            factor = 1.0 if event.factor is None else event.factor
            if event.kind in prices:
                prices[event.kind] *= factor
            for name in [event.supplier] if event.supplier else names:
                if event.kind == "demand":
                    demand[name] *= factor
                elif event.kind == "arrives":
                    present.add(name)
                elif event.kind == "departs":
                    present.discard(name)
        if drifting := drift and season > 1:
            prices["fuel_price"] *= _step(drift.fuel_price, rng)
            demand = {name: factor * _step(drift.demand, rng) for name, factor in demand.items()}
        if history or drifting or any(event.factor is not None for event in events):
            base = (
                in_season(scenario, history[(season - 1) % len(history)]) if history else scenario
            )
            current = _priced(scaled_demand(base, demand), **prices)
        yield Conditions(current, tuple(name for name in names if name in present), events)


def _starts_absent(scenario: Scenario, name: str) -> bool:
    moves = [e for e in scenario.events if e.supplier == name and e.factor is None]
    return bool(moves) and min(moves, key=lambda event: event.season).kind == "arrives"


def _step(size: float, rng: Generator) -> float:
    """A lognormal factor with a mean of 1."""
    return math.exp(size * rng.standard_normal() - size**2 / 2)


def _priced(scenario: Scenario, fuel_price: float, rent: float) -> Scenario:
    tables = {
        table: tuple(
            row.model_copy(update={field: rent * getattr(row, field) for field in fields})
            for row in getattr(scenario, table)
        )
        for table, fields in RENT.items()
    }
    return scenario.model_copy(update={"fuel_price": fuel_price * scenario.fuel_price, **tables})
