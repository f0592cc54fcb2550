"""`new`, `convert`, `import_orders` and `examples`: scenarios as files."""

import gc
import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from datetime import date
from pathlib import Path
from typing import Any

from cohaul.results.base import Basis
from cohaul.results.imported import ImportResult
from cohaul.scenarios import (
    InputError,
    Scenario,
    ScenarioSource,
    generate,
    list_examples,
    load_scenario,
    save_scenario,
)
from cohaul.scenarios.arguments import checked
from cohaul.scenarios.errors import gathering_warnings, printable
from cohaul.scenarios.files.safe_writing import (
    PathLike,
    check_access,
    refuse_to_overwrite,
    write_bytes,
)
from cohaul.scenarios.importing.draft import gaps, workbook
from cohaul.scenarios.importing.importer import imported
from cohaul.scenarios.importing.options import (
    ImportOptions,
    Only,
    day_of,
    wanted_values,
    zone_named,
)


def examples() -> dict[str, str]:
    """What each bundled scenario shows, by its name."""
    return list_examples()


@checked
def new(
    out: PathLike,
    *,
    suppliers: int | None = None,
    retailers: int | None = None,
    periods: int | None = None,
    seed: int | None = None,
    skew: float | None = None,
    remoteness: float | None = None,
    shared: float | None = None,
    operations: bool = False,
    history: int | None = None,
) -> Scenario:
    """Write a template to fill in or, given any of the other arguments, a generated scenario.

    out: a .toml or .xlsx file or, with no suffix, a folder of CSV. It must not exist yet.
    suppliers, retailers, periods: how many. By default 3, 8 and 7.
    seed: the same seed gives the same scenario.
    skew: the biggest supplier's volume over the smallest's. By default 3.
    remoteness: the km from the depot to the smallest supplier. By default 20.
    shared: the fraction of retailers that several suppliers serve. By default 0.75.
    operations: add opening hours, pallets, shelf life, a supplier's own truck, and a tariff.
    history: how many seasons of dated orders to generate, in place of a table of demand.
    """
    dials = {
        "suppliers": suppliers,
        "retailers": retailers,
        "periods": periods,
        "seed": seed,
        "skew": skew,
        "remoteness": remoteness,
        "shared": shared,
        "history": history,
    }
    path = Path(out).expanduser()
    check_access(path)
    if path.is_file() or (path.is_dir() and any(path.iterdir())):
        raise InputError(f"{out}: it exists, and may hold your work. Remove it, or name another.")
    given: dict[str, Any] = {dial: value for dial, value in dials.items() if value is not None}
    scenario = generate(**given, operations=operations)
    save_scenario(scenario, path)
    return scenario


@checked
def convert(source: ScenarioSource, out: PathLike) -> Scenario:
    """Write a scenario in another form, with no loss.

    source: a scenario, as `load_scenario` takes it.
    out: a .toml or .xlsx file or, with no suffix, a folder of CSV.
    """
    refuse_to_overwrite(out, source)
    scenario = load_scenario(source)
    save_scenario(scenario, Path(out).expanduser())
    return scenario


@checked
def import_orders(
    files: PathLike | Iterable[PathLike],
    out: PathLike,
    *,
    columns: Mapping[str, str] | None = None,
    day_first: bool | None = None,
    kg: str | None = None,
    only: Only | None = None,
    from_: date | str | None = None,
    until: date | str | None = None,
    skip_unreadable: bool = False,
    timezone: str | None = None,
) -> ImportResult:
    """Turn exports of orders into a workbook, and say what is still to fill in.

    files: CSV files or workbooks: lines of orders, and any lists of sites or of products.
    out: the .xlsx file to write. It must not exist yet.
    columns: the field of any heading that is not understood, as in {"Drop point": "retailer"}.
    day_first: whether 05/01/2026 is in January. It is needed only where no date shows that.
    kg: the weight as a product of columns and numbers, as in "Cases * Litres in a case * 1.1".
    only: keep only lines with one of these values, as in {"Vendor": ["Dairy", "Mill"]}.
    from_, until: keep only lines from this day on, and up to and including that one.
    skip_unreadable: leave out the lines that cannot be read, and list them.
    timezone: the shops' zone, such as "Europe/Paris", for times that state another.
    """
    given = [files] if isinstance(files, str | os.PathLike) else list(files)
    paths, target = [Path(file).expanduser() for file in given], Path(out).expanduser()
    if target.suffix.lower() != ".xlsx":
        raise InputError(f"{out}: the import is written as a workbook. End the name in .xlsx.")
    check_access(out)
    if os.path.lexists(target):
        raise InputError(f"{out}: it exists, and may hold your work. Remove it, or name another.")
    days = day_of("--from", from_), day_of("--until", until)
    wanted, zone = wanted_values(only), zone_named(timezone)
    options = ImportOptions(columns or {}, day_first, kg, wanted, *days, skip_unreadable, zone)
    with gathering_warnings() as warnings, _collector_paused():
        found = imported(paths, options)
        to_fill = list(gaps(found.tables))
        write_bytes(target, workbook(found.tables, to_fill))
    result = ImportResult(
        out=str(out),
        exports=found.exports,
        rows=found.tables,
        seasons=found.seasons,
        notes=list(map(printable, found.remarks)),
        gaps=to_fill,
        account=found.account,
        unreadable=list(map(printable, found.unreadable)),
    )
    result.rest_on(Basis(tuple(warnings)))
    return result


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Pause the garbage collector, which would scan all the lines read again and again."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()
