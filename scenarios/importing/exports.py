"""The rows of each file or sheet. A cell's fault is kept in its row, until the row is needed."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

from cohaul.scenarios.errors import InputError, Problems, shown
from cohaul.scenarios.fields import ANY_UNIT, Field
from cohaul.scenarios.files.spreadsheets.dates import date_fault, read_dates, stated_time
from cohaul.scenarios.files.spreadsheets.headers import bracketed
from cohaul.scenarios.files.spreadsheets.numerals import decimal_marks
from cohaul.scenarios.files.spreadsheets.raw_cells import Flaw, Line, Measured
from cohaul.scenarios.files.spreadsheets.read_table import read_table
from cohaul.scenarios.files.spreadsheets.table import Table
from cohaul.scenarios.files.spreadsheets.units.words import is_unit
from cohaul.scenarios.files.spreadsheets.wide_and_long import check_unmerged
from cohaul.scenarios.importing.headings import COLUMNS, NAMED, TEXT, point_in
from cohaul.scenarios.importing.layouts import FACTOR, IF_NEEDED, OF_ORDERS, ONLY, Kind, Layout
from cohaul.scenarios.importing.options import ImportOptions
from cohaul.scenarios.importing.weights import Formula, Row, mass_unit
from cohaul.scenarios.names import name_fault, tidy
from cohaul.scenarios.wording import listed, plural

_FIGURE = Field("number", ANY_UNIT, "")
_NEGATIVE = re.compile(r"\((.+)\)|(.+)-")
_WITH_UNIT = re.compile(r"([-+]?[\d.,' ]{0,40}\d) ?([^\W\d_][^\d]{0,20})")
_YES = re.compile(r"(?i)y|yes|t|true|x|cancell?ed|.*[1-9].*")  # or a date
_RETURNS = re.compile(r"(?i)(sales[ _-]?)?(returns|credits|credit[ _-]?(notes|memos)|cancell?ed)")


class Fault(NamedTuple):
    """Where a cell is and why it cannot be read. It is stored in place of the cell's value."""

    place: str
    message: str


@dataclass(frozen=True, eq=False)
class Export:
    """One imported file or sheet, parsed into rows: order lines, or a list that they refer to."""

    place: str
    title: str
    home: str  # its workbook, or the folder of a CSV file
    prefix: str  # that names it in a flag, where other files have lines of orders too
    kind: Kind
    about: tuple[str, ...]  # what the rows of a list may be
    header: dict[int, str]
    columns: dict[str, int]  # as in `Layout`
    ranks: dict[str, tuple[int, int]]  # of each field's heading, the best being the lowest
    formula: Formula | None  # that gives its weights
    shown_as: dict[int, str]  # the field of each column that has a bearing on the result
    rows: Sequence[Row]  # by field, with the row's number under `line`. Names are as typed
    skipped: int  # totals, notes and repeats of the header
    converted: bool  # its weights were in another unit, or each line stated its own
    chosen: bool  # the user named the column of weights
    remarks: list[str]

    @property
    def headings(self) -> list[tuple[str, str | None]]:
        return [(heading, self.shown_as.get(column)) for column, heading in self.header.items()]

    def heading(self, name: str) -> str:
        return self.header[self.columns[name]]

    def flagged(self, name: str) -> str:
        """A field's heading as the user would type it in a flag, such as `stores.City`."""
        return self.prefix + self.heading(name)

    def show(self, name: str) -> None:
        """Record that the column for `name` was used, so that the import's report lists it."""
        if name in self.columns:
            self.shown_as.setdefault(self.columns[name], name)

    def fault(self, row: Row, name: str, message: str) -> Fault:
        column = f", column {self.heading(name)[:80]}" if name in self.columns else ""
        return Fault(f"{self.place}, row {row['line']}{column}", message)


def read_export(layout: Layout, options: ImportOptions, problems: Problems) -> Export:
    """Parse a file's rows. Faults of the whole file, such as a bad unit, go to `problems`."""
    columns = dict(layout.columns)
    if layout.formula and layout.formula.number is not None:
        _tell_of_unconverted(layout)
        columns = {name: column for name, column in columns.items() if name not in ("kg", "unit")}
    body = _Body(layout)
    table = _table(layout, columns, body.lines(), problems)
    lines = list(table.lines)
    if layout.kind == "orders":
        _fill_down(layout, lines)
    amounts = {c for name, c in columns.items() if name in ("kg", "pallets") or FACTOR in name}
    for column in amounts:
        _tidy_amounts(table, lines, column, is_weight=column == columns.get("kg"))
    for name in columns.keys() & ({"pallets"} if "order_kg" in columns else {"kg", "pallets"}):
        check_unmerged(table, lines, columns[name])
    figures = {*amounts, *table.units, *([columns["quantity"]] if "quantity" in columns else [])}
    table.settle_mark(decimal_marks({line.cell(column) for line in lines for column in figures}))
    rows: list[Row] = [{"line": line.number, "cells": hash(repr(line.cells))} for line in lines]
    for name, column in columns.items():
        for row, value in zip(
            rows, _values(table, lines, name, column, options, layout.remarks), strict=True
        ):
            if value is not None:
                row[name] = value
    statuses = [column for _, column in layout.claims.get("status", ()) if "status" in columns]
    _join_cells(rows, lines, statuses, layout)
    rows += body.split
    weight = columns.get("kg")
    return Export(
        place=layout.grid.label,
        title=layout.grid.title,
        home=layout.home,
        prefix=layout.prefix,
        ranks={name: best.rank for name, ((best, _), *_) in layout.claims.items()},
        formula=layout.formula,
        kind=layout.kind,
        about=layout.about,
        header={column: str(layout.header.cells[column]) for column in layout.header.filled()},
        columns=columns,
        shown_as=_shown_as(columns) | dict.fromkeys(statuses, "status") | _chosen(layout),
        rows=rows,
        skipped=body.count - len(rows),
        converted=weight in {*table.factors, *table.unit_columns}
        or any(isinstance(line.cell(weight), Measured) for line in lines if weight is not None),
        chosen=weight in layout.chosen,
        remarks=layout.remarks,
    )


class _Body:
    """Yields and counts a file's lines. Order lines longer than the header are set aside."""

    def __init__(self, layout: Layout) -> None:
        self._layout, self.count = layout, 0
        self.split: list[Row] = []

    def lines(self) -> Iterator[Line]:
        layout, header = self._layout, self._layout.header
        may_split = layout.grid.delimiter and layout.kind == "orders"
        for line in layout.grid.lines:
            self.count += line.number > header.number
            beyond = [cell for cell in line.cells[len(header.cells) :] if cell is not None]
            if beyond and may_split and line.number > header.number:
                fault = Fault(
                    f"{layout.grid.label}, row {line.number}",
                    f"{shown(beyond[0])} has no heading. Give its column one or, if a comma has "
                    "split a name or a figure, put that in quotes.",
                )
                names = [
                    n for n in layout.columns if n in OF_ORDERS or n.startswith((FACTOR, ONLY))
                ]
                self.split.append({"line": line.number} | dict.fromkeys([*names, "kg"], fault))
            else:
                yield line


def _table(
    layout: Layout, columns: dict[str, int], lines: Iterable[Line], problems: Problems
) -> Table:
    """Read an imported file as a `Table`, with its headings renamed to cohaul's fields."""
    header = layout.header
    names = {column: f"other{column}" for column in header.filled()}
    fields = dict.fromkeys(names.values(), TEXT)
    needed = []
    for name, column in columns.items():
        if FACTOR in name and column != columns.get("kg") and names[column] in fields:
            fields[names[column]] = _FIGURE
        elif name in COLUMNS:
            fields.pop(names[column], None)
            heading, fields[name] = header.cells[column], COLUMNS[name]
            unit = bracketed(heading)
            if name == "kg":
                is_weight = layout.kind != "products" and not any(FACTOR in n for n in columns)
                unit = mass_unit(heading) or (unit if is_weight else "")
            # With no unit in the weight's heading, a title may state one.
            names[column] = f"{name} ({unit})" if unit else "weight" if name == "kg" else name
            needed += [name] if name in OF_ORDERS or layout.kind != "orders" else []
    renamed = header._replace(cells=[names.get(column) for column in range(len(header.cells))])
    lines = (renamed if line.cells == header.cells else line for line in lines)
    if not (
        table := read_table(
            layout.grid._replace(lines=lines, own_header=header), fields, needed, problems
        )
    ):
        raise problems.error()
    table.lines = list(table.lines)
    table.header = header
    if "unit" in columns and "kg" in columns:
        table.unit_columns[columns["kg"]] = columns["unit"]
    return table


def _tell_of_unconverted(layout: Layout) -> None:
    if "kg" in layout.columns:
        unit = mass_unit(heading := layout.heading("kg"))
        if "unit" in layout.columns or (unit and not unit.startswith(("kg", "kilo"))):
            layout.remarks.append(
                f"--kg has a number, so the figures under {shown(heading)} are taken as they "
                "stand, whatever their unit."
            )


def _shown_as(columns: dict[str, int]) -> dict[int, str]:
    fields = {
        c: name for name, c in columns.items() if not name.startswith((*IF_NEEDED, FACTOR, ONLY))
    }
    filters = {column: "--only" for name, column in columns.items() if name.startswith(ONLY)}
    return filters | fields | {c: "--kg" for name, c in columns.items() if name.startswith(FACTOR)}


def _chosen(layout: Layout) -> dict[int, str]:
    return {c: name for c, name in layout.chosen.items() if layout.columns.get(name) == c}


def _fill_down(layout: Layout, lines: Sequence[Line]) -> None:
    """Copy an order's date, shop and the like to its later lines, where they are left blank."""
    columns = layout.columns
    if not {"date", "retailer"} <= columns.keys():
        return
    goods = columns.get("product", columns.get("supplier", 0))
    day, shop, order = columns["date"], columns["retailer"], columns.get("order")
    further: list[tuple[Line, Line]] = []  # each with the line above
    for above, line in pairwise(lines):
        if line.cell(shop) is None and line.cell(goods) is not None:
            number = None if order is None else line.cell(order)
            if number == above.cell(order or 0) if number else line.cell(day) is None:
                further.append((line, above))
    of_order = [
        column
        for name, column in columns.items()
        if name not in ("kg", "pallets", "quantity", "unit") and not name.startswith(FACTOR)
        if name in ("date", "supplier") or all(line.cell(column) is None for line, _ in further)
    ]
    of_order += [column for _, column in layout.claims.get("status", ())[1:]]
    filled = dict[int, None]()
    for line, above in further:
        line.cells.extend([None] * (len(layout.header.cells) - len(line.cells)))
        for column in of_order:
            if line.cells[column] is None and above.cell(column) is not None:
                line.cells[column], filled[column] = above.cells[column], None
    if filled:
        names = listed(shown(layout.header.cells[column]) for column in sorted(filled))
        layout.remarks.append(
            f"{names} are filled down from the line above, on {plural(len(further), 'line')} from "
            f"row {further[0][0].number} on."
        )


def _tidy_amounts(table: Table, lines: Sequence[Line], column: int, is_weight: bool) -> None:
    """Rewrite the negatives `(12)` and `12-` as -12, and move `500 kg`'s unit to a column."""
    units = table.unit_columns.get(column, len(table.header.cells))
    for line in lines:
        cell = line.cell(column)
        if not isinstance(cell, str) or cell[-1].isdigit():
            continue
        if found := _NEGATIVE.fullmatch(cell):
            line.cells[column] = cell = f"-{found[1] or found[2]}"
        found = _WITH_UNIT.fullmatch(cell) if is_weight else None
        if found and is_unit(found[2]) and line.cell(units) in (None, found[2]):
            line.cells.extend([None] * (units + 1 - len(line.cells)))
            line.cells[column], line.cells[units] = found.groups()
            table.unit_columns[column] = units


def _values(
    table: Table,
    lines: Sequence[Line],
    name: str,
    column: int,
    options: ImportOptions,
    remarks: list[str],
) -> Iterable[Any]:
    heading = table.header.cell(column)
    if name == "date":
        return _dates(table, lines, column, options, remarks)
    if name.endswith("point"):
        return _each(table, lines, column, lambda line: point_in(line.cell(column), heading))
    if name in (*NAMED, "name"):
        return _each(table, lines, column, lambda line: _name(table, line, column))
    if name in COLUMNS or name == "quantity" or FACTOR in name:
        kind = COLUMNS.get(name, _FIGURE).kind
        return _each(table, lines, column, lambda line: _as_float(table.read(line, column, kind)))
    return _each(table, lines, column, lambda line: _text(line.cell(column)))


def _each(
    table: Table, lines: Sequence[Line], column: int, read: Callable[[Line], Any]
) -> Iterator[Any]:
    """Yield each line's value in a column, or a `Fault`. Repeated cells are read only once."""
    known, units = dict[object, Any](), table.unit_columns.get(column)
    for line in lines:
        key = cell = line.cell(column)
        if units is not None or type(cell) is not str:
            key = (
                type(cell),
                cell,
                getattr(cell, "unit", None if units is None else line.cell(units)),
            )
        if key not in known:
            try:
                known[key] = read(line)
            except InputError as error:
                known[key] = error
        value = known[key]
        is_fault = isinstance(value, InputError)
        yield Fault(table.place(line.number, column), str(value)) if is_fault else value


def _dates(
    table: Table, lines: Sequence[Line], column: int, options: ImportOptions, remarks: list[str]
) -> Iterator[Any]:
    faults = list(_each(table, lines, column, lambda line: _check_date(line.cell(column))))
    sound = [line for line, fault in zip(lines, faults, strict=True) if fault is None]
    hint = "Give --day-first or --month-first."
    if remark := _zone_remark((line.cell(column) for line in sound), options.zone):
        remarks.append(remark)
    days = iter(read_dates(table, sound, column, options.day_first, hint, options.zone))
    return (fault or next(days) for fault in faults)


def _zone_remark(cells: Iterable[Any], zone: ZoneInfo | None) -> str:
    zoned = any(stated_time(cell) is not None for cell in set(cells))
    if zone and not zoned:
        return "no time states a zone, so --timezone moves no date."
    if zoned and not zone:
        return (
            "times state a zone, and each is taken to be on the day that is written. If the shops "
            'are in another zone, name it, as in --timezone "Europe/Paris".'
        )
    return ""


def _check_date(cell: Any) -> None:
    if fault := date_fault(cell):
        raise InputError(fault)


def _name(table: Table, line: Line, column: int) -> str | None:
    cell, name = line.cell(column), table.read(line, column, "text")
    if name is not None and (fault := name_fault(tidy(name))):
        raise InputError(f"{shown(cell)} {fault}")
    return cell if isinstance(cell, str) or name is None else str(name)


def _as_float(value: Any) -> Any:
    return float(value) if type(value) is not bool and isinstance(value, int | float) else value


def _text(cell: Any) -> str | None:
    if cell is None or isinstance(cell, Flaw):
        return None
    return tidy(cell) if isinstance(cell, str) else shown(cell).removesuffix(" 00:00:00")


def _join_cells(
    rows: Sequence[Row], lines: Sequence[Line], statuses: Sequence[int], layout: Layout
) -> None:
    """Gather each row's status cells under `status`, and split coordinates into lat and lon."""
    title = [("", layout.grid.title)] if _RETURNS.fullmatch(layout.grid.title) else []
    if not (title or layout.columns.keys() & {"status", "cancelled", "point", "supplier_point"}):
        return
    for row, line in zip(rows, lines, strict=True):
        marks = {column: _text(line.cell(column)) for column in statuses}
        if _YES.fullmatch(row.pop("cancelled", "")):
            marks[layout.columns["cancelled"]] = "cancelled"
        found = [(f"{layout.prefix}{layout.header.cells[c]}", x) for c, x in marks.items() if x]
        if found or title:
            row["status"] = (*found, *title)
        for prefix in ("", "supplier_"):
            if (point := row.pop(f"{prefix}point", None)) and f"{prefix}lat" not in row:
                row[f"{prefix}lat"], row[f"{prefix}lon"] = point
