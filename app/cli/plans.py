"""The commands about one plan."""

from pathlib import Path
from typing import Annotated, Any

import typer

import cohaul
from cohaul.cli import flags
from cohaul.cli.terminal import session, show, what_if


def solve(
    scenario: flags.Source,
    members: flags.Members = None,
    method: Annotated[
        str, typer.Option(help="hybrid, adaptive-ga, plain-ga, pso or exact.")
    ] = "hybrid",
    **shared: Any,
) -> Any:
    """Plan joint deliveries, with no negotiation."""
    return cohaul.solve(scenario, members=members, method=method, **shared)


def check(
    scenario: flags.Source,
    plan: Annotated[Path, typer.Argument(metavar="PLAN", help="A plan's JSON file.")],
    members: flags.Members = None,
    season: flags.Season = None,
    without: flags.Without = None,
    settings: flags.Set = None,
    out: flags.Out = None,
    json: flags.Json = False,
) -> None:
    """Price a plan and list the rules that it breaks. Exits with 1 if there are any."""
    with session():
        result = cohaul.check(
            scenario, plan, members=members, season=season, out=out, **what_if(without, settings)
        )
    show(result, json)
    if result.broken:
        raise typer.Exit(1)
