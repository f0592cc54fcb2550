"""The tables in a user's files: lines of orders, and lists of sites or of products."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from cohaul.scenarios.errors import InputError, Problems, shown, warn
from cohaul.scenarios.fields import Field
from cohaul.scenarios.files.spreadsheets.dates import read_dates
from cohaul.scenarios.files.spreadsheets.headers import matching, squeezed
from cohaul.scenarios.files.spreadsheets.raw_cells import Grid, Line, Measured, csv_grid
from cohaul.scenarios.files.spreadsheets.read_table import UNIT_HEADINGS, read_table, top_lines
from cohaul.scenarios.files.spreadsheets.table import Table
from cohaul.scenarios.files.spreadsheets.wide_and_long import check_unmerged
from cohaul.scenarios.files.spreadsheets.xlsx import WORKBOOK_SUFFIXES, workbook_grids
from cohaul.scenarios.importing.headings import (
    COLUMNS,
    NAMES,
    OF_PRODUCTS,
    OF_SITES,
    checked_choices,
    field_of,
    fields_under,
    header_among,
    unit_in_heading,
)
from cohaul.scenarios.names import name_fault, tidy
from cohaul.scenarios.validation.places import UNREAD

Row = dict[str, Any]
Kind = Literal["orders", "sites", "products"]
_OF_ORDERS = ("date", "retailer", "supplier", "product", "kg", "pallets")
_QUANTITY = re.compile(r"(?i)\b(qty|quantity|count|cases|pieces|pcs|amount)\b")
_NEGATIVE = re.compile(r"\((.+)\)|(.+)-")
_USED = {
    "orders": (*_OF_ORDERS, *OF_SITES[:-1], "supplier_lat", "supplier_lon", "status"),
    "sites": ("retailer", "supplier", "name", *OF_SITES),
    "products": ("product", "supplier", *OF_PRODUCTS),
}


@dataclass(frozen=True)
class Export:
    """One file or sheet."""

    place: str
    kind: Kind
    headings: Sequence[tuple[str, str | None]]  # each with its field, unless it was left out
    rows: Sequence[Row]  # names are as they were typed
    converted: bool  # its weights were in another unit, or each line stated its own
    repeats: int  # the lines that are the same as an earlier one, in every cell


def read_exports(
    paths: Sequence[Path], chosen: Mapping[str, str], day_first: bool | None
) -> list[Export]:
    """`chosen` has the user's own field for some headings."""
    problems, exports, choices, seen = Problems(), [], checked_choices(chosen), set()
    if len({path.resolve() for path in paths}) < len(paths):
        raise InputError("A file is named twice, so its orders would count twice. Name each once.")
    for grid in (grid for path in paths for grid in _grids(path)):
        top, grid = top_lines(grid)
        header = header_among(top, choices) if top else Line(1, [])
        seen |= set(map(squeezed, header.cells))
        columns = fields_under(header, choices, grid.label)
        if kind := _kind(columns, header, grid):
            columns = {field: column for field, column in columns.items() if field in _USED[kind]}
            units = _unit_columns(header, columns, choices)
            fields = {c: field for field, c in columns.items()} | dict.fromkeys(units, "unit")
            headings = [(str(header.cells[c]), fields.get(c)) for c in header.filled()]
            if table := _table(grid, header, columns, units, problems):
                rows, lines = _rows(table, kind, day_first), list(table.lines)
                repeats = len(lines) - len({hash(repr(line.cells)) for line in lines})
                exports.append(Export(grid.label, kind, headings, rows, _converted(table), repeats))
    for heading in (heading for heading in chosen if squeezed(heading) not in seen):
        problems.add(f"column {shown(heading)}", "no file has that heading. Check its spelling.")
    problems.raise_any()
    return exports


def _grids(path: Path) -> Iterator[Grid]:
    if path.suffix.lower() in WORKBOOK_SUFFIXES:
        yield from workbook_grids(path).values()
    else:
        yield csv_grid(path, lambda heading: bool(field_of(heading)))


def _kind(columns: Mapping[str, int], header: Line, grid: Grid) -> Kind | None:
    """None for a sheet that holds something else. A file that the user named must be of use."""
    have, place = columns.keys(), grid.label
    if "date" not in have and "kg" not in have:
        if "product" in have and have & set(OF_PRODUCTS):
            return "products"
        if have & {"retailer", "supplier", "name"} and have & set(OF_SITES):
            return "sites"
    if len(have & set(_OF_ORDERS)) < 2 and not grid.delimiter:
        warn(place, "ignoring it, as its headings are neither those of orders nor of a list.")
        return None
    lacking = [field for field in ("date", "retailer", "kg") if field not in have]
    if lacking := lacking + ["product"] * have.isdisjoint({"product", "supplier"}):
        others = [header.cells[c] for c in header.filled() if c not in columns.values()]
        spare = f" Those not understood are {', '.join(map(shown, others[:12]))}." * bool(others)
        raise InputError(
            f"{place}, row {header.number}: no column is known to hold the "
            f"{' or the '.join(lacking)}.{spare} Name each, as in "
            f'--column "Their heading={lacking[0]}".'
            + " A list of sites needs their names, and places or hours."
            * ("kg" in lacking)
        )
    return "orders"


def _unit_columns(
    header: Line, columns: Mapping[str, int], choices: Mapping[str, str]
) -> list[int]:
    """A column of units is the weight's, unless that has its own, or a quantity stands beside."""
    spare = {c: header.cells[c] for c in header.filled() if c not in columns.values()}
    counted = any(_QUANTITY.search(str(heading)) for heading in spare.values())
    if counted or "kg" not in columns or unit_in_heading(header.cells[columns["kg"]]):
        return []
    return [
        c for c, h in spare.items() if matching(h, UNIT_HEADINGS) and squeezed(h) not in choices
    ]


def _converted(table: Table) -> bool:
    column = table.columns.get("kg", 0)
    by_format = any(isinstance(line.cell(column), Measured) for line in table.lines)
    return by_format or column in {*table.factors, *table.unit_columns}


def _table(
    grid: Grid, header: Line, columns: Mapping[str, int], units: Sequence[int], problems: Problems
) -> Table | None:
    """Read as any table is, under our own names for the columns."""
    ours = {column: f"other{column}" for column in header.filled()}
    fields = dict.fromkeys(ours.values(), Field("text", "", ""))
    for field, column in columns.items():
        unit = unit_in_heading(header.cells[column])
        del fields[ours[column]]
        ours[column], fields[field] = f"{field} ({unit})" if unit else field, COLUMNS[field]
    # A title, or each line, may state the unit that the heading does not.
    if "kg" in columns and not unit_in_heading(header.cells[columns["kg"]]):
        ours[columns["kg"]] = "weight"
    ours |= dict.fromkeys(units, "unit")
    renamed = header._replace(cells=[ours.get(column) for column in range(len(header.cells))])
    lines = (renamed if line.cells == header.cells else line for line in grid.lines)
    if table := read_table(grid._replace(lines=lines), fields, list(columns), problems):
        table.lines = list(table.lines)
        table.header, table.columns = header, dict(columns)
        table.settle_mark(table.marks(COLUMNS))
    return table


def _rows(table: Table, kind: Kind, day_first: bool | None) -> list[Row]:
    lines, columns = list(table.lines), table.columns
    rows: list[Row] = [{} for _ in lines]
    for field, column in columns.items():
        if field == "date":
            values = read_dates(
                table, lines, column, day_first, "Give --day-first or --month-first."
            )
        elif field in ("kg", "pallets"):
            check_unmerged(table, lines, column)
            values = [table.value(_signed(line, column), column, "number") for line in lines]
        else:
            values = list(_values(table, lines, field))
        needed = kind == "orders" and field in _OF_ORDERS[:-1]
        for row, line, value in zip(rows, lines, values, strict=True):
            if value is not None:
                row[field] = value
            elif needed:
                table.problems.add(table.place(line.number, column), "is empty. Fill it in.")
    return rows


def _signed(line: Line, column: int) -> Line:
    """Accounts write -12 as (12), or as 12-."""
    cell = line.cell(column)
    if isinstance(cell, str) and (found := _NEGATIVE.fullmatch(cell)):
        line.cells[column] = f"-{found[1] or found[2]}"
    return line


def _values(table: Table, lines: Sequence[Line], field: str) -> Iterator[Any]:
    """Each different cell is read once, as an export repeats most of them."""
    column, known = table.columns[field], dict[Any, Any]()
    for line in lines:
        cell = line.cell(column)
        if (key := (type(cell), cell, getattr(cell, "unit", ""))) not in known:
            known[key] = value = table.value(line, column, COLUMNS[field].kind)
            if field in NAMES and value not in (None, UNREAD):
                known[key] = cell if isinstance(cell, str) else value
                if fault := name_fault(tidy(value)):
                    table.problems.add(table.place(line.number, column), f"{shown(cell)} {fault}")
        yield known[key]
