"""Writing files: whole or not at all, never over the input, and with text kept as text."""

import csv
import io
import math
import os
import re
import secrets
import shutil
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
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
    """UTF-8 with the mark by which Excel knows it."""
    text = io.StringIO()
    csv.writer(text).writerows(
        [f"'{c}" if isinstance(c, str) and FORMULA_START.match(c) else c for c in row]
        for row in rows
    )
    return text.getvalue().encode("utf-8-sig", "backslashreplace")


def workbook_bytes(
    sheets: Mapping[str, Cells], notes: Mapping[str, Mapping[str, str]] | None = None
) -> bytes:
    """`notes` has, by sheet and header, what to show when the pointer rests on that header."""
    from openpyxl import Workbook
    from openpyxl.comments import Comment
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    tables = {name: list(cells) for name, cells in sheets.items()}
    for name, rows in tables.items():
        if len(rows) > _SHEET_ROWS:
            raise InputError(f"{name} has more rows than a sheet can hold. Write CSV instead.")
    book = Workbook(write_only=True)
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
            if note := (notes or {}).get(name, {}).get(cell.value):
                cell.comment = Comment(note, "cohaul", height=110, width=300)
        sheet.append(header)
        for row in rows[1:]:
            sheet.append([v if _is_plain(v) else _sheet_cell(sheet, v) for v in row])
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def _is_plain(value: object) -> bool:
    """Whether openpyxl writes it as it is, which is far quicker than making a cell for it."""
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
    """The header, then the rows. The index is among them only if it has a name."""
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
    """Where the bytes land, so that a link is written through and `new/../in` is seen as `in`."""
    return Path(os.path.realpath(Path(path).expanduser()))


def _same(a: Path, b: Path) -> bool:
    try:
        return a.samefile(b)
    except (OSError, ValueError):
        return False


@contextmanager
def _staging(target: Path) -> Iterator[Path]:
    """An unused path on the target's own disk, from which a rename cannot fail half way."""
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        near = target if target.is_dir() else target.parent
        # Not tempfile's: on Windows, what is made in its folders stays private after a rename.
        folder = near / f".cohaul-{secrets.token_hex(6)}"
        folder.mkdir()
        try:
            yield folder / "staged"
        finally:
            shutil.rmtree(folder, ignore_errors=True)
    except OSError as error:
        raise InputError(
            f"{target}: cannot be written ({error.strerror or error}). "
            "Close it if it is open in another program, or name another place."
        ) from None


def _replace(staged: Path, target: Path) -> None:
    with staged.open("ab") as file:
        os.fsync(file.fileno())
    if target.exists():
        if not target.is_file():
            raise OSError("it is a folder or a device")
        shutil.copymode(target, staged)
    staged.replace(target)
