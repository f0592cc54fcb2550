"""The command for studies."""

import re
from typing import Annotated, Any

from typer import Argument, Option

import cohaul
from cohaul.cli import flags

NAMES = "algorithms, fleet, volume, variability, service, stability, sweep, history or survival."


def study(
    name: Annotated[str, Argument(metavar="NAME", help=NAMES)],
    scenario: Annotated[
        str | None, Argument(metavar="[SCENARIO]", help="week-11 unless given; stability has none.")
    ] = None,
    replications: Annotated[int | None, Option(help="How many seeds, for intervals.")] = None,
    vary: Annotated[
        list[str] | None,
        Option(metavar="FACTOR=A,B", help="Other levels for a factor, as in cv=0.1,0.3."),
    ] = None,
    rules: flags.Rules = None,
    shortage_cost: Annotated[
        float | None, Option(help="service: the cost of a kg on backorder for a period.")
    ] = None,
    field: Annotated[str | None, Option(help="sweep: a field, as for --set.")] = None,
    values: Annotated[
        list[str] | None, Option(metavar="A,B", help="sweep: its values. Put a list in [brackets].")
    ] = None,
    command: Annotated[
        str | None, Option(help="sweep: run, stability or simulate. [default: run]")
    ] = None,
    seasons: Annotated[int | None, Option(help="sweep, survival: how many to simulate.")] = None,
    demand_drift: flags.DemandDrift = None,
    fuel_drift: flags.FuelDrift = None,
    arrival_rate: flags.ArrivalRate = None,
    departure_rate: flags.DepartureRate = None,
    **shared: Any,
) -> Any:
    """Run an experiment, for a table and figures with error bars.

    The drifts, and the rates of arrival and departure, are for sweep and survival.
    """
    drift = flags.drift(demand_drift, fuel_drift, arrival_rate, departure_rate)
    return cohaul.study(
        name, scenario, replications=replications, vary=_levels(vary or []), rules=rules,
        shortage_cost=shortage_cost, field=field, values=_split(values or []), command=command,
        seasons=seasons, drift=drift, **shared,
    )  # fmt: skip


def _levels(settings: list[str]) -> dict[str, list[str]]:
    levels: dict[str, list[str]] = {}
    for setting in settings:
        factor, _, given = setting.partition("=")
        levels.setdefault(factor.strip(), []).extend(_split([given]))
    return levels


def _split(texts: list[str]) -> list[str]:
    """Split a text at each comma that is outside brackets."""
    parts = (part.strip() for text in texts for part in re.split(r",(?![^\[\]]*\])", text))
    return [part for part in parts if part]
