"""`import`: from exports of orders to a workbook."""

import os
from collections.abc import Iterable, Mapping
from datetime import date
from pathlib import Path

from cohaul.results.base import Basis
from cohaul.results.imported import ImportResult
from cohaul.scenarios import InputError
from cohaul.scenarios.arguments import checked
from cohaul.scenarios.errors import gathering_warnings, printable
from cohaul.scenarios.files.safe_writing import PathLike, check_access, write_bytes
from cohaul.scenarios.importing.importer import imported
from cohaul.scenarios.importing.options import (
    ImportOptions,
    Only,
    day_of,
    wanted_values,
    zone_named,
)
from cohaul.scenarios.importing.workbook import gaps, workbook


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
    options = ImportOptions(
        columns or {},
        day_first,
        kg,
        wanted_values(only),
        *days,
        skip_unreadable,
        zone_named(timezone),
    )
    with gathering_warnings() as warnings:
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
