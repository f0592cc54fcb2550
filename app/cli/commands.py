"""The commands. Each passes its flags to the public function of its name."""

import json
import re
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Argument, Option

import cohaul
from cohaul.cli import flags
from cohaul.cli.terminal import session, show, what_if

NAMES = "algorithms, fleet, volume, variability, service, stability, sweep, history or survival."
Target = Annotated[
    Path, Argument(metavar="OUT", help="A .toml or .xlsx file, or with no suffix a folder of CSV.")
]
Port = Annotated[int, Option(help="0 takes any that is free.")]
Browser = Annotated[bool, Option(help="Open the page in a browser.")]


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


def solve(
    scenario: flags.Source,
    members: flags.Members = None,
    method: Annotated[str, Option(help="hybrid, adaptive-ga, plain-ga, pso or exact.")] = "hybrid",
    **shared: Any,
) -> Any:
    """Plan joint deliveries, with no negotiation."""
    return cohaul.solve(scenario, members=members, method=method, **shared)


def check(
    scenario: flags.Source,
    plan: Annotated[Path, Argument(metavar="PLAN", help="A plan's JSON file.")],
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


def new(
    out: Target,
    suppliers: Annotated[int | None, Option(help="Generate a case with so many.")] = None,
    retailers: Annotated[int | None, Option(help="Generate a case with so many.")] = None,
    periods: Annotated[int | None, Option(help="Generate a case with so many.")] = None,
    seed: Annotated[int | None, Option(help="The same seed gives the same case.")] = None,
    skew: Annotated[
        float | None, Option(help="The biggest supplier's volume over the smallest's.")
    ] = None,
    remoteness: Annotated[
        float | None, Option(help="How many km out the smallest supplier is.")
    ] = None,
    shared: Annotated[
        float | None, Option(help="The fraction of retailers with several suppliers.")
    ] = None,
    operations: Annotated[
        bool,
        Option("--operations", help="Add opening hours, pallets, an own truck and a tariff."),
    ] = False,
    history: Annotated[
        int | None, Option(help="Generate so many seasons of orders, in place of demand.")
    ] = None,
    as_json: flags.Json = False,
) -> None:
    """Write a template to fill in, or a generated case."""
    with session():
        scenario = cohaul.new(
            out, suppliers=suppliers, retailers=retailers, periods=periods, seed=seed, skew=skew,
            remoteness=remoteness, shared=shared, operations=operations, history=history,
        )  # fmt: skip
    _report(scenario, out, as_json)


def convert(source: flags.Source, out: Target, as_json: flags.Json = False) -> None:
    """Write a scenario in another form, with no loss."""
    with session():
        scenario = cohaul.convert(source, out)
    _report(scenario, out, as_json)


def import_orders(
    files: Annotated[
        list[Path],
        Argument(metavar="FILE...", help="Exports of orders, and lists of sites or items."),
    ],
    out: Annotated[Path, Option(help="The workbook to write, such as my.xlsx.")],
    column: Annotated[
        list[str] | None,
        Option(metavar="HEADING=FIELD", help='How to read a column, as in "Drop point=retailer".'),
    ] = None,
    day_first: Annotated[
        bool | None, Option("--day-first/--month-first", help="How to read 05/01/2026.")
    ] = None,
    kg: Annotated[
        str | None,
        Option(metavar="FORMULA", help='The weight, as in "Cases * Litres in a case * 1.1".'),
    ] = None,
    only: Annotated[
        list[str] | None,
        Option(metavar="COLUMN=VALUE", help="Keep only such lines. Repeat it for more values."),
    ] = None,
    from_: Annotated[
        str | None, Option("--from", metavar="DATE", help="The first day to keep, as 2026-01-05.")
    ] = None,
    until: Annotated[str | None, Option(metavar="DATE", help="The last day to keep.")] = None,
    skip_unreadable: Annotated[
        bool,
        Option("--skip-unreadable", help="Leave out lines that cannot be read, and list them."),
    ] = False,
    timezone: Annotated[
        str | None, Option(metavar="NAME", help="The shops' zone, for times that state one.")
    ] = None,
    as_json: flags.Json = False,
) -> None:
    """Turn exports of orders into a workbook to fill in."""
    with session():
        pairs = [choice.rpartition("=") for choice in column or []]
        if bare := [field for _, equals, field in pairs if not equals]:
            raise cohaul.InputError(
                f'--column "{bare[0]}" has no field. Add one, as in "{bare[0]}=kg".'
            )
        columns = {heading.strip(): field.strip().lower() for heading, _, field in pairs}
        result = cohaul.import_orders(
            files,
            out,
            columns=columns,
            day_first=day_first,
            kg=kg,
            only=only,
            from_=from_,
            until=until,
            skip_unreadable=skip_unreadable,
            timezone=timezone,
        )
    show(result, as_json)


def examples(as_json: flags.Json = False) -> None:
    """List the bundled scenarios."""
    described = cohaul.examples()
    width = max(map(len, described))
    lines = (f"{name:{width}}  {description}" for name, description in described.items())
    print(json.dumps(described, indent=1) if as_json else "\n".join(lines))


def _report(scenario: "cohaul.Scenario", out: Path, as_json: bool) -> None:
    counts = {
        "suppliers": len(scenario.suppliers),
        "retailers": len(scenario.retailers),
        "periods": scenario.periods,
    }
    sizes = ", ".join(f"{what}: {count:,}" for what, count in counts.items())
    print(json.dumps({"out": str(out), **counts}) if as_json else f"Wrote {out} ({sizes}).")


def serve(
    scenario: flags.Source = "free-rider",
    port: Port = 8080,
    host: Annotated[
        str, Option(help="0.0.0.0 lets other machines in. There is no login.")
    ] = "127.0.0.1",
    browser: Browser = True,
) -> None:
    """Open the dashboard in a browser."""
    with session():
        cohaul.serve(scenario, host=host, port=port, browser=browser)


def serve_class(
    source: Annotated[
        str, Argument(metavar="SOURCE", help="forest, a scenario, or a table of coalition costs.")
    ],
    host: Annotated[str, Option(help="0.0.0.0 lets the students' phones in.")] = "127.0.0.1",
    port: Port = 8080,
    browser: Browser = True,
    out: Annotated[
        Path | None,
        Option(metavar="DIR", help="Keep the game here, or resume it. [default: NAME-class-DATE]"),
    ] = None,
    season: flags.Season = None,
    without: flags.Without = None,
    settings: flags.Set = None,
    seed: flags.Seed = 0,
    effort: flags.Effort = "normal",
    workers: flags.Workers = None,
) -> None:
    """Let a class play the alliance, on their own phones."""
    with session() as meter:
        cohaul.serve_class(
            source, host=host, port=port, browser=browser, out=out, season=season, seed=seed,
            effort=effort, workers=workers, progress=meter, **what_if(without, settings),
        )  # fmt: skip
