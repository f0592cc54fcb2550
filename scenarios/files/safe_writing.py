"""Writing files: whole or not at all, never over the input, and with text kept as text."""

import csv
import errno
import io
import math
import os
import re
import secrets
import shutil
import sqlite3
import tempfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from datetime import date, time, timedelta
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cohaul.scenarios.errors import InputError, printable

if TYPE_CHECKING:
    import pandas as pd

PathLike = str | os.PathLike[str]
Cells = Iterable[Sequence[Any]]  # the header, then the rows

# Spreadsheets run CSV text that starts like this. One more apostrophe in front keeps it text.
FORMULA_START = re.compile(r"'*[=+\-@\t\r]")
TO_FILL = object()  # in a workbook, an empty cell that is marked for the user to fill in
_SHEET_ROWS = 1_048_576
_NO_ACCESS = "There is no permission to write in {}. Get it, or name another place."
_AS_ERRNO = {
    sqlite3.SQLITE_FULL: errno.ENOSPC,
    sqlite3.SQLITE_IOERR: errno.EIO,
    sqlite3.SQLITE_CANTOPEN: errno.EACCES,
    sqlite3.SQLITE_PERM: errno.EACCES,
    sqlite3.SQLITE_READONLY: errno.EACCES,
}


def disk_fault(error: BaseException, place: PathLike) -> str | None:
    """A message with a remedy if `error` comes from a full, failing or unwritable disk, or None."""
    code = getattr(error, "errno", None)
    if isinstance(error, sqlite3.Error):
        code = _AS_ERRNO.get(getattr(error, "sqlite_errorcode", 0) & 0xFF)
    if code in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return f"The disk that holds {place} is full. Free some space there."
    if code == errno.EIO:
        return f"The disk that holds {place} is full or failing. See that it has free space."
    if code in (errno.EACCES, errno.EPERM, errno.EROFS):
        return _NO_ACCESS.format(place)
    return None


def check_access(output: PathLike) -> None:
    """Raise if the nearest part of the path that exists is a folder that cannot be written in."""
    path = _destination(output)
    nearest = next(filter(os.path.exists, (path, *path.parents)), None)
    if nearest and nearest.is_dir() and not os.access(nearest, os.W_OK | os.X_OK):
        raise InputError(f"{output}: cannot be written. {_NO_ACCESS.format(nearest)}")


def refuse_to_overwrite(outputs: PathLike | Iterable[PathLike], input_path: object) -> None:
    """Raise if an output is the input, or would be read as part of an input folder.

    An input that is no path on disk, such as an example's name, is never in the way.
    """
    if not isinstance(input_path, str | os.PathLike):
        return
    source = Path(input_path).expanduser()
    for output in [outputs] if isinstance(outputs, str | os.PathLike) else outputs:
        path = _destination(output)
        among_tables = path.suffix.lower() in (".csv", ".tsv") and _same(path.parent, source)
        if among_tables or _same(path, source):
            raise InputError(
                f"{output}: this would write over the input, {source}. Name another place."
            )


def write_bytes(path: PathLike, content: bytes) -> None:
    target = _destination(path)
    with _staging(target) as staged:
        staged.write_bytes(content)
        _replace(staged, target)


def write_folder(path: PathLike, files: Mapping[str, bytes]) -> None:
    """Write several files, none until all are ready. The folder's other files stay."""
    target = _destination(path)
    with _staging(target) as staged:
        staged.mkdir()
        for name, content in files.items():
            (staged / name).write_bytes(content)
        if not target.exists():
            staged.rename(target)
            return
        for name in files:
            if (target / name).exists():
                (target / name).open("ab").close()  # fails now if another program has it locked
        for name in files:
            _replace(staged / name, target / name)


def csv_bytes(rows: Cells) -> bytes:
    """A CSV file in UTF-8, with the byte-order mark that Excel needs."""
    text = io.StringIO()
    csv.writer(text).writerows(
        [f"'{c}" if isinstance(c, str) and FORMULA_START.match(c) else c for c in row]
        for row in rows
    )
    return text.getvalue().encode("utf-8-sig", "backslashreplace")


def workbook_bytes(
    sheets: Mapping[str, Cells], notes: Mapping[str, Mapping[str, str]] | None = None
) -> bytes:
    """An .xlsx file of these sheets. `notes` has the headers' comments, by sheet and header."""
    from openpyxl import Workbook

    tables = {name: list(cells) for name, cells in sheets.items()}
    for name, rows in tables.items():
        if len(rows) > _SHEET_ROWS:
            raise InputError(f"{name} has more rows than a sheet can hold. Write CSV instead.")
    book, content = Workbook(write_only=True), io.BytesIO()
    try:
        _add_sheets(book, tables, notes or {})
        book.save(content)
    except OSError as error:  # openpyxl keeps each sheet in a temporary file
        for sheet in book:
            with suppress(Exception):  # left open, it would print a traceback when it is freed
                sheet.close()
        folder = tempfile.tempdir or "the folder for temporary files"
        raise InputError(
            f"A workbook cannot be made. {disk_fault(error, folder) or f'{error}.'} "
            "The variable TMPDIR may name another folder for temporary files."
        ) from None
    return content.getvalue()


def _add_sheets(
    book: Any, tables: Mapping[str, list[Sequence[Any]]], notes: Mapping[str, Mapping[str, str]]
) -> None:
    from openpyxl.comments import Comment
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    for name, rows in tables.items():
        title = re.sub(r"[\\/?*:\[\]]", "_", printable(name))[:31].strip("'")
        sheet = book.create_sheet(title or None)
        sheet.freeze_panes = "A2"
        for number, column in enumerate(zip(*rows[:200], strict=True), 1):
            widths = (len(cell) if isinstance(cell, str) else 8 for cell in column)
            sheet.column_dimensions[get_column_letter(number)].width = min(max(widths) + 3, 100)
        header = [_sheet_cell(sheet, value) for value in rows[0]]
        for cell in header:
            cell.font = Font(bold=True)
            if note := notes.get(name, {}).get(cell.value):
                cell.comment = Comment(note, "cohaul", height=110, width=300)
        sheet.append(header)
        for row in rows[1:]:
            sheet.append([v if _is_plain(v) else _sheet_cell(sheet, v) for v in row])


def _is_plain(value: object) -> bool:
    """Whether openpyxl can write a value directly, which is far quicker than making a cell."""
    if isinstance(value, str):
        return value[:1].isalnum() and value.isprintable()
    if isinstance(value, float):
        return math.isfinite(value) and float(f"{value:.15g}") == value
    return value is not TO_FILL


def _sheet_cell(sheet: Any, value: object) -> Any:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import PatternFill

    if value is TO_FILL:
        cell = WriteOnlyCell(sheet)
        cell.fill = PatternFill("solid", fgColor="FFF099")
    elif isinstance(value, float) and math.isfinite(value):
        cell = WriteOnlyCell(sheet, repr(value))  # openpyxl itself would drop the last digit
        cell.data_type = "n"
    elif isinstance(value, str | float):
        cell = WriteOnlyCell(sheet, "\n".join(map(printable, str(value).split("\n"))))
        cell.data_type = "s"
    else:
        cell = WriteOnlyCell(sheet, value)
    return cell


def frame_cells(frame: "pd.DataFrame") -> Iterator[list[Any]]:
    """Yield a DataFrame's header and then its rows, with the index only if it has a name."""
    if any(name is not None for name in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    yield [_plain(name) for name in frame.columns]
    for row in frame.astype(object).where(frame.notna(), None).to_numpy().tolist():
        yield [_plain(value) for value in row]


def _plain(value: Any) -> object:
    value = value.tolist() if hasattr(value, "tolist") else value
    known = isinstance(value, str | int | float | date | time | timedelta | None)
    return value if known else str(value)


def _destination(path: PathLike) -> Path:
    """The real path to write to, with links followed and `new/../in` resolved to `in`."""
    return Path(os.path.realpath(Path(path).expanduser()))


def _same(a: Path, b: Path) -> bool:
    try:
        return a.samefile(b)
    except (OSError, ValueError):
        return False


@contextmanager
def _staging(target: Path) -> Iterator[Path]:
    """Yield a temporary path on the target's disk, so that renaming it into place is atomic."""
    check_access(target)
    near = target if target.is_dir() else target.parent
    try:
        near.mkdir(parents=True, exist_ok=True)
        # Not tempfile's: on Windows, what is made in its folders stays private after a rename.
        folder = near / f".cohaul-{secrets.token_hex(6)}"
        folder.mkdir()
        try:
            yield folder / "staged"
        finally:
            shutil.rmtree(folder, ignore_errors=True)
    except OSError as error:
        # The folder has access, and Windows denies it for a file that another program has open.
        fault = None if error.errno == errno.EACCES else disk_fault(error, near)
        remedy = fault or "Close it if it is open in another program, or name another place."
        reason = error.strerror or error
        raise InputError(f"{target}: cannot be written ({reason}). {remedy}") from None


def _replace(staged: Path, target: Path) -> None:
    with staged.open("ab") as file:
        os.fsync(file.fileno())
    if target.exists():
        if not target.is_file():
            raise OSError("it is a folder or a device")
        shutil.copymode(target, staged)
    staged.replace(target)
