"""`import`: from exports of orders to a workbook."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path

from cohaul.results.basis import Basis
from cohaul.results.imported import ImportResult
from cohaul.scenarios import InputError
from cohaul.scenarios.arguments import checked
from cohaul.scenarios.errors import gathering_warnings, printable
from cohaul.scenarios.files.safe_writing import PathLike, write_bytes
from cohaul.scenarios.importing.exports import read_exports
from cohaul.scenarios.importing.importer import drafted
from cohaul.scenarios.importing.workbook import gaps, workbook


@checked
def import_orders(
    files: PathLike | Iterable[PathLike],
    out: PathLike,
    *,
    columns: Mapping[str, str] | None = None,
    day_first: bool | None = None,
) -> ImportResult:
    """Turn exports of orders into a workbook, and say what is still to fill in.

    files: CSV files or workbooks: lines of orders, and any lists of sites or of products.
    out: the .xlsx file to write. It must not exist yet.
    columns: the field of any heading that is not understood, as in {"Drop point": "retailer"}.
    day_first: whether 05/01/2026 is in January. It is needed only where no date shows that.
    """
    given = [files] if isinstance(files, str | os.PathLike) else list(files)
    paths, target = [Path(file).expanduser() for file in given], Path(out).expanduser()
    if target.suffix.lower() != ".xlsx":
        raise InputError(f"{out}: the import is written as a workbook. End the name in .xlsx.")
    if os.path.lexists(target):
        raise InputError(f"{out}: it exists, and may hold your work. Remove it, or name another.")
    with gathering_warnings() as warnings:
        exports = read_exports(paths, columns or {}, day_first)
    tables, seasons, remarks = drafted(exports)
    to_fill = list(gaps(tables))
    write_bytes(target, workbook(tables, to_fill))
    result = ImportResult(str(out), exports, tables, seasons, [*map(printable, remarks)], to_fill)
    result.rest_on(Basis(tuple(warnings)))
    return result
