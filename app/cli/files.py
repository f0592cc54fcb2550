"""The commands about scenario files."""

import json
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import cohaul
from cohaul.cli import flags
from cohaul.cli.terminal import session, show

Target = Annotated[
    Path, Argument(metavar="OUT", help="A .toml or .xlsx file, or with no suffix a folder of CSV.")
]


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
