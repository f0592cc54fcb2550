"""The commands about alliances."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import cohaul
from cohaul.cli import flags
from cohaul.cli.terminal import session, show, what_if


def run(
    scenario: flags.Source,
    rule: flags.Rule = None,
    side_payments: flags.SidePayments = None,
    without: flags.Without = None,
    settings: flags.Set = None,
    seed: flags.Seed = 0,
    effort: flags.Effort = "normal",
    seconds: flags.Seconds = None,
    workers: flags.Workers = None,
    scheduler: flags.Scheduler = None,
    out: flags.Out = None,
    json: flags.Json = False,
) -> None:
    """Negotiate: who joins, who walks away, and what each pays."""
    with session() as meter:
        result = cohaul.run(
            scenario, rule=rule, side_payments=side_payments, seed=seed, effort=effort,
            seconds=seconds, workers=workers, scheduler=scheduler, out=out, progress=meter,
            **what_if(without, settings),
        )  # fmt: skip
    show(result, json)


def stability(
    scenario: flags.Source,
    members: flags.Members = None,
    rules: flags.Rules = None,
    without: flags.Without = None,
    settings: flags.Set = None,
    seed: flags.Seed = 0,
    effort: flags.Effort = "normal",
    seconds: flags.Seconds = None,
    workers: flags.Workers = None,
    scheduler: flags.Scheduler = None,
    out: flags.Out = None,
    json: flags.Json = False,
) -> None:
    """Find who would break away, and which rule would hold them."""
    with session() as meter:
        result = cohaul.stability(
            scenario, members=members, rules=rules, seed=seed, effort=effort, seconds=seconds,
            workers=workers, scheduler=scheduler, out=out, progress=meter,
            **what_if(without, settings),
        )  # fmt: skip
    show(result, json)


def simulate(
    scenario: flags.Source,
    seasons: Annotated[int | None, Option(help="[default: 6, or 3 past the last event]")] = None,
    rule: flags.Rule = None,
    side_payments: flags.SidePayments = None,
    admission: Annotated[str | None, Option(help="open, majority or unanimous.")] = None,
    breakaways: Annotated[bool | None, Option(help="Let groups leave together, and merge.")] = None,
    partitions: Annotated[bool | None, Option(help="Map the moves between all partitions.")] = None,
    demand_drift: Annotated[float, Option(help="Random change a season, such as 0.05.")] = 0.0,
    fuel_drift: Annotated[float, Option(help="The same for the fuel price.")] = 0.0,
    replications: Annotated[int, Option(help="Runs from different seeds, for intervals.")] = 1,
    without: flags.Without = None,
    settings: flags.Set = None,
    seed: flags.Seed = 0,
    effort: flags.Effort = "normal",
    seconds: flags.Seconds = None,
    workers: flags.Workers = None,
    scheduler: flags.Scheduler = None,
    out: flags.Out = None,
    json: flags.Json = False,
) -> None:
    """Play out seasons in which suppliers join, leave and regroup."""
    with session() as meter:
        result = cohaul.simulate(
            scenario, seasons=seasons, rule=rule, side_payments=side_payments, admission=admission,
            breakaways=breakaways, partitions=partitions, replications=replications,
            drift=cohaul.Drift(demand_drift, fuel_drift), seed=seed, effort=effort, seconds=seconds,
            workers=workers, scheduler=scheduler, out=out, progress=meter,
            **what_if(without, settings),
        )  # fmt: skip
    show(result, json)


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
