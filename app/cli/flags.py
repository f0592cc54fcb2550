"""The arguments and flags that several commands share."""

import inspect
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer import Argument, Option

from cohaul.cli.terminal import session, show, what_if

if TYPE_CHECKING:
    from cohaul.results.base import Result


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"cohaul {version('cohaul')}")
        raise typer.Exit


Version = Annotated[
    bool, Option("--version", callback=_print_version, is_eager=True, help="Show the version.")
]
Source = Annotated[
    str,
    Argument(
        metavar="SCENARIO",
        help="A .toml, .xlsx or .dat file, a folder of CSV, or an example's name.",
    ),
]
Json = Annotated[bool, Option("--json", help="Print JSON instead of the summary.")]
Out = Annotated[Path | None, Option(metavar="DIR", help="Write the tables and other files here.")]
Season = Annotated[
    int | None, Option(metavar="N", help="Of an order history. [default: the typical one]")
]
Seed = Annotated[int, Option(help="The same seed gives the same result.")]
Effort = Annotated[str, Option(help="quick, normal or thorough: a count of work.")]
Seconds = Annotated[
    float | None, Option(help="A clock limit on each search, instead of an effort.")
]
Workers = Annotated[int | None, Option(help="How many cores to use. [default: all]")]
Scheduler = Annotated[str | None, Option(metavar="ADDRESS", help="Search on this Dask cluster.")]
Members = Annotated[str | None, Option(metavar="A,B", help="Only these suppliers.")]
Without = Annotated[list[str] | None, Option(metavar="NAME", help="Leave this supplier out.")]
Set = Annotated[
    list[str] | None,
    Option(
        "--set",
        metavar="FIELD=VALUE",
        help="Change a field, as in fuel_price=8 or vehicles.LDV.count=2.",
    ),
]
Rule = Annotated[
    str | None,
    Option(help="How costs are shared: weight, equal, stable_weight, shapley, nucleolus and more."),
]
Rules = Annotated[list[str] | None, Option("--rule", help="Judge only this rule. May be repeated.")]
SidePayments = Annotated[
    bool | None, Option("--side-payments/--no-side-payments", help="Let counter-offers move money.")
]
Replanning = Annotated[
    bool | None, Option(help="On a decline, seek another plan before dropping anyone.")
]
DemandDrift = Annotated[float | None, Option(help="Random change a season, such as 0.05.")]
FuelDrift = Annotated[float | None, Option(help="The same for the fuel price.")]
ArrivalRate = Annotated[
    float | None, Option(help="The chance a season that a supplier outside the market arrives.")
]
DepartureRate = Annotated[
    float | None, Option(help="The chance a season that one in the market departs.")
]
SHARED_FLAGS = {
    "season": (Season, None),
    "without": (Without, None),
    "settings": (Set, None),
    "seed": (Seed, 0),
    "effort": (Effort, "normal"),
    "seconds": (Seconds, None),
    "workers": (Workers, None),
    "scheduler": (Scheduler, None),
    "out": (Out, None),
    "json": (Json, False),
}


def drift(*sizes: float | None) -> dict[str, float] | None:
    """Turn the four flags for random change between seasons into a dict of `Drift` fields."""
    named = zip(("demand", "fuel_price", "arrival_rate", "departure_rate"), sizes, strict=True)
    return {field: size for field, size in named if size is not None} or None


def searching(work: Callable[..., "Result"], but: str = "") -> Callable[..., None]:
    """Wrap `work` as a CLI command, passing it the shared search flags except the one in `but`."""

    def command(without: list[str], settings: list[str], json: bool, **given: Any) -> None:
        with session() as meter:
            result = work(**given, **what_if(without, settings), progress=meter)
        show(result, json)

    *own, _ = inspect.signature(work).parameters.values()
    shared = [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=flag)
        for name, (flag, default) in SHARED_FLAGS.items()
        if name != but
    ]
    command.__name__, command.__doc__, command.__annotations__ = work.__name__, work.__doc__, {}
    command.__signature__ = inspect.Signature([*own, *shared])  # type: ignore[attr-defined]
    return command
