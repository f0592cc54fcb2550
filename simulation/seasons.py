"""The scenario as it stands in each season: orders, events, drift, and who is in the market."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import count

from numpy.random import Generator

from cohaul.scenarios import InputError, Scenario
from cohaul.scenarios.editing import scaled_demand
from cohaul.scenarios.history import in_season, seasons_of
from cohaul.scenarios.model import Event
from cohaul.simulation.chance import Chance

RENT = {
    "vehicles": ("rent_per_hour", "fixed_cost", "cost_per_km"),
    "tariffs": ("per_drop", "per_kg", "per_pallet", "per_tonne_km"),
}


@dataclass(frozen=True)
class Drift:
    """What changes at random in each season after the first."""

    demand: float = 0.0  # the standard deviation of each supplier's change. It compounds
    fuel_price: float = 0.0  # likewise
    arrival_rate: float = 0.0  # the chance that a supplier outside the market arrives
    departure_rate: float = 0.0  # the chance that one in the market departs

    def __post_init__(self) -> None:
        for name, size in vars(self).items():
            if not 0 <= size <= 1:
                what = name if name.endswith("rate") else f"drift of {name}"
                raise InputError(f"The {what} is {size}. Give a fraction from 0 to 1.")

    def __bool__(self) -> bool:
        return any(vars(self).values())


@dataclass(frozen=True)
class Conditions:
    scenario: Scenario  # with all suppliers, present or not
    present: tuple[str, ...]
    events: tuple[Event, ...]  # the scenario's, and then the random arrivals and departures
    changed: bool  # the market or its figures may differ from the season before's


def conditions_by_season(scenario: Scenario, drift: Drift, chance: Chance) -> Iterator[Conditions]:
    names, rng, turnover = scenario.supplier_names, chance.drift(), chance.turnover()
    demand, prices = dict.fromkeys(names, 1.0), {"fuel_price": 1.0, "rent": 1.0}
    present = {name for name in names if not starts_absent(scenario, name)}
    history, current = seasons_of(scenario), scenario
    for season in count(1):
        events = [event for event in scenario.events if event.season == season]
        if season > 1:
            draws = dict(zip(names, turnover.random(len(names)), strict=True))
            events = _with_turnover(events, season, present, drift, draws)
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
        if drifting := bool(drift.demand or drift.fuel_price) and season > 1:
            prices["fuel_price"] *= _step(drift.fuel_price, rng)
            demand = {name: factor * _step(drift.demand, rng) for name, factor in demand.items()}
        if history or drifting or any(event.factor is not None for event in events):
            base = (
                in_season(scenario, history[(season - 1) % len(history)]) if history else scenario
            )
            current = _priced(scaled_demand(base, demand), **prices)
        changed = bool(events or drifting or history[1:])
        yield Conditions(current, tuple(n for n in names if n in present), tuple(events), changed)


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
            row.model_copy(update={field: rent * getattr(row, field) for field in fields})
            for row in getattr(scenario, table)
        )
        for table, fields in RENT.items()
    }
    return scenario.model_copy(update={"fuel_price": fuel_price * scenario.fuel_price, **tables})
