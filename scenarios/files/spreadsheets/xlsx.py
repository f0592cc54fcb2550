"""The sheets of an .xlsx workbook, with each cell as its author saw it."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from typing import Any

from cohaul.scenarios.errors import InputError
from cohaul.scenarios.files.encodings import OLD_OFFICE_START, check_archive, read_bytes
from cohaul.scenarios.files.spreadsheets.raw_cells import (
    Flaw,
    Grid,
    Measured,
    Percentage,
    Sheet,
    filled_lines,
)
from cohaul.scenarios.files.spreadsheets.units.words import MEASURES, Measure, is_unit, terms
from cohaul.scenarios.files.spreadsheets.workbook_parts import Parts

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".xlsb", ".ods", ".numbers")  # only two are read
_MOST_CELLS = 20_000_000  # of a sheet, counting the empty ones before each row's last
_UNSAVED = Flaw(
    "is a formula with no saved value. Open the workbook in a spreadsheet program, "
    "let it calculate, and save it."
)
_HIDDEN = rb"""<(?:\w+:)?%b\s[^>]*?\b(?:hidden=["'](?:1|true)|%b=["']0)["'][^>]*>"""
_MERGE = re.compile(rb"""mergeCell ref=["']([A-Z]+)(\d+):([A-Z]+)(\d+)""")
_LITERAL = re.compile(r'"([^"]*)"|\\(.)|[_*].|\[[^\]]*\]')


def workbook_grids(path: Path) -> dict[str, Grid]:
    """Each sheet by its title. A sheet is parsed only when its lines are asked for."""
    content = read_bytes(path)
    if content.startswith(OLD_OFFICE_START):
        raise InputError(
            f"{path}: this is an old .xls workbook, or one with a password. "
            "Save it as .xlsx, with no password."
        )
    check_archive(content, str(path))
    with _guarded(str(path)):
        book = _Book(content, str(path))
    grids = {}
    for title, worksheet in book.sheets.items():
        label, sheet = f"{path}, sheet {title}", Sheet(worksheet.sheet_state != "visible")
        grids[title] = Grid(label, filled_lines(book.rows(title, label, sheet)), "", title, sheet)
    return grids


@contextmanager
def _guarded(place: str) -> Iterator[None]:
    """Turn whatever a damaged file makes zipfile or openpyxl raise into an InputError."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except (InputError, MemoryError):
        raise
    except Exception as error:
        if isinstance(error.__cause__, InputError):  # ours, which openpyxl has wrapped
            raise error.__cause__ from None
        raise InputError(
            f"{place}: damaged, or not an .xlsx workbook. "
            "Open it in a spreadsheet program and save it as .xlsx."
        ) from error


class _Book:
    def __init__(self, content: bytes, place: str) -> None:
        self._parts = Parts(content, place)
        self.sheets = self._sheets(saved_values=True)

    def rows(self, title: str, label: str, sheet: Sheet) -> Iterator[list[Any]]:
        rows, cells = self._rows(title, sheet), 0
        while True:
            with _guarded(label):
                row = next(rows, None)
            if row is None:
                return
            cells += len(row) + 1
            if cells > _MOST_CELLS:
                raise InputError(
                    f"{label}: over the limit of {_MOST_CELLS:,} cells. "
                    "Copy the table alone to a new sheet."
                )
            yield row

    def _sheets(self, *, saved_values: bool) -> dict[str, Any]:
        book = self._parts.workbook(saved_values=saved_values)
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # some programs state a smaller size than they fill
        return {sheet.title: sheet for sheet in book.worksheets}

    def _rows(self, title: str, sheet: Sheet) -> Iterator[list[Any]]:
        # openpyxl's streaming reader tells of neither merged cells nor formulas beside values.
        xml = self._parts.sheet(self.sheets[title]._worksheet_path)
        merges = read_layout(xml, sheet)
        formulas = None
        if re.search(rb"<(?:\w+:)?f[ >/]", xml):
            formulas = self._sheets(saved_values=False)[title].iter_rows()
        placeholders = formulas is not None and self._never_calculated(xml)
        del xml
        spreading: dict[range, tuple[int, Any]] = {}  # by columns: a merge's last row and its value
        for number, cells in enumerate(self.sheets[title].iter_rows(), 1):
            row = [_value(cell) for cell in cells]
            for column, cell in enumerate(next(formulas) if formulas else ()):
                saved = row[column] is not None or cells[column].data_type == "str"
                if cell.data_type == "f" and (placeholders or not saved):
                    row[column] = _UNSAVED
                if cell.data_type == "f" and adds_up_column(cell):
                    sheet.sums.add(number)
            if any(value is not None for value in row):
                for span, last in merges.get(number, ()):
                    value = row[span.start] if span.start < len(row) else None
                    spreading[span] = (last, value)
                spreading = {c: merge for c, merge in spreading.items() if merge[0] >= number}
                for span, (_, value) in spreading.items():
                    row += [None] * (span.start + 1 - len(row))
                    row[span.start] = value
                    if all(span != columns for columns, _ in merges.get(number, ())):
                        sheet.merged_down.add((number, span.start))
                    if len(span) > 1:
                        sheet.merges.setdefault(number, []).append(span)
            yield row

    def _never_calculated(self, xml: bytes) -> bool:
        """Whether the formulas were saved uncalculated, as 0, which some libraries do."""
        parts = [name for name in self._parts.namelist() if name.endswith("workbook.xml")]
        asks = any(b'fullCalcOnLoad="1"' in self._parts.content(name) for name in parts)
        return asks and set(re.findall(rb"</f><v>([^<]*)</v>", xml)) == {b"0"}


def _value(cell: Any) -> Any:
    value = cell.value
    if cell.data_type == "e":
        return Flaw(f"holds the spreadsheet error {value}. Mend its formula.")
    if cell.data_type != "n" or value is None or (style := cell.number_format) == "General":
        return value
    return as_shown(value, style)


def read_layout(xml: bytes, sheet: Sheet) -> dict[int, list[tuple[range, int]]]:
    """Record hidden rows and columns in `sheet`, and return the merged ranges by first row."""
    from openpyxl.utils import column_index_from_string as column_number

    for tag in re.findall(_HIDDEN % (b"row", b"ht"), xml):
        sheet.hidden_rows.add(_attribute(tag, b"r"))
    for tag in re.findall(_HIDDEN % (b"col", b"width"), xml):
        sheet.hidden_columns.append(range(_attribute(tag, b"min") - 1, _attribute(tag, b"max")))
    merges: dict[int, list[tuple[range, int]]] = {}
    for left, first, right, last in _MERGE.findall(xml):
        columns = range(column_number(left.decode()) - 1, column_number(right.decode()))
        merges.setdefault(int(first), []).append((columns, int(last)))
    return merges


def adds_up_column(cell: Any) -> bool:
    """Whether a formula is a sum of its own column, or a table's total."""
    own = rf"\$?{cell.column_letter}\$?\d+"
    return bool(re.match(rf"=(SUBTOTAL\(|SUM\({own}:{own}\)$)", str(cell.value)))


def as_shown(value: Any, style: str) -> Any:
    """A figure as its number format shows it: as a percentage, with a unit, or as a code."""
    pattern, words = _parts(style)
    if "%" in pattern:
        return Percentage(value)
    if words == "%":
        return Percentage(f"{value / 100:.15g}")
    if words:
        measured = Measured(value)
        measured.unit = words
        return measured
    if re.fullmatch("00+", style) and isinstance(value, int):
        return str(value).zfill(len(style))  # a code such as 007
    return value


@lru_cache(maxsize=256)
def _parts(style: str) -> tuple[str, str]:
    """Split a number format into its pattern without literal text, and any unit in that text."""
    positive = style.partition(";")[0]
    pattern = _LITERAL.sub("", positive)
    words = "".join(quoted or escaped for quoted, escaped in _LITERAL.findall(positive)).strip()
    rescaled = re.search(r"[0#],+(?![0#,])", pattern)  # it shows thousands, but holds the figure
    only_currency = all(MEASURES.get(t.word) == [Measure("money", 1)] for t in terms(words))
    return pattern, words if is_unit(words) and not (rescaled or only_currency) else ""


def _attribute(tag: bytes, name: bytes) -> int:
    found = re.search(rb"""\s%b=["'](\d+)""" % name, tag)
    return int(found[1]) if found else 0
