"""The commands about alliances."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

import cohaul
from cohaul.cli import flags
from cohaul.cli.terminal import session, show


def run(
    scenario: flags.Source,
    rule: flags.Rule = None,
    side_payments: flags.SidePayments = None,
    replanning: flags.Replanning = None,
    **shared: Any,
) -> Any:
    """Negotiate: who joins, who walks away, and what each pays."""
    return cohaul.run(
        scenario, rule=rule, side_payments=side_payments, replanning=replanning, **shared
    )


def stability(
    scenario: flags.Source,
    members: flags.Members = None,
    rules: flags.Rules = None,
    prove: Annotated[bool, Option("--prove", help="Prove what the exact method can.")] = False,
    **shared: Any,
) -> Any:
    """Find who would break away, and which rule would hold them."""
    return cohaul.stability(scenario, members=members, rules=rules, prove=prove, **shared)


def simulate(
    scenario: flags.Source,
    seasons: Annotated[int | None, Option(help="[default: 6, or all of the orders']")] = None,
    rule: flags.Rule = None,
    side_payments: flags.SidePayments = None,
    replanning: flags.Replanning = None,
    admission: Annotated[str | None, Option(help="open, majority or unanimous.")] = None,
    breakaways: Annotated[bool | None, Option(help="Let groups leave together, and merge.")] = None,
    partitions: Annotated[bool | None, Option(help="Map the moves between all partitions.")] = None,
    notice_seasons: Annotated[int | None, Option(help="How long leavers must stay on.")] = None,
    demand_drift: flags.DemandDrift = 0.0,
    fuel_drift: flags.FuelDrift = 0.0,
    arrival_rate: flags.ArrivalRate = 0.0,
    departure_rate: flags.DepartureRate = 0.0,
    replications: Annotated[int, Option(help="Runs from different seeds, for intervals.")] = 1,
    **shared: Any,
) -> Any:
    """Play out seasons in which suppliers join, leave and regroup."""
    return cohaul.simulate(
        scenario, seasons=seasons, rule=rule, side_payments=side_payments, admission=admission,
        breakaways=breakaways, partitions=partitions, replications=replications,
        replanning=replanning, notice_seasons=notice_seasons,
        drift=flags.drift(demand_drift, fuel_drift, arrival_rate, departure_rate), **shared,
    )  # fmt: skip


def game(
    table: Annotated[
        Path, Argument(metavar="TABLE", help="Rows of coalition,cost or coalition,profit.")
    ],
    rules: flags.Rules = None,
    out: flags.Out = None,
    json: flags.Json = False,
) -> None:
    """Judge each rule on a table of coalition values."""
    with session():
        result = cohaul.game(table, rules=rules, out=out)
    show(result, json)
