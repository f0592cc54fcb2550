"""A table's lines as rows of fields, with series laid out wide or long."""

from collections.abc import Callable
from typing import Any, NamedTuple

from cohaul.scenarios.errors import InputError, shown
from cohaul.scenarios.fields import FIELDS, KEYS, SERIES
from cohaul.scenarios.files.spreadsheets.dates import read_dates
from cohaul.scenarios.files.spreadsheets.period_labels import Label, period_label, period_numbers
from cohaul.scenarios.files.spreadsheets.raw_cells import Flaw, Line
from cohaul.scenarios.files.spreadsheets.table import Table
from cohaul.scenarios.validation.faults import UNREAD

Row = dict[str, Any]


class Laid(NamedTuple):
    """A table's parsed rows, with a function that locates a row's field in the file."""

    rows: list[Row]
    place: Callable[[int, str | None, int], str]


def plain_rows(table: Table, name: str, periods: int | None) -> Laid:
    """Parse each line into a row, gathering any columns for single periods into one list."""
    lines = [_dash_as_zero(table, line) for line in table.lines]
    rows = [table.row(line, FIELDS[name]) for line in lines]
    series = SERIES.get(name, "")
    spread = [any(line.cell(c) is not None for c in table.period_columns) for line in lines]
    columns: list[int] = []
    if any(spread):
        numbers = _numbers(table, list(table.period_columns.values()), periods, columns=True)
        columns = [c for _, c in sorted(zip(numbers, table.period_columns, strict=False))]
    for line, row, is_spread in zip(lines, rows, spread, strict=True):
        if is_spread and series in row:
            table.problems.add(
                table.place(line.number, table.columns[series]),
                "is filled in beside the periods' own columns. Give one or the other.",
            )
        elif is_spread:
            read = _demand if name == "demand" else _figure
            row[series] = [read(table, line, c) for c in columns] if columns else UNREAD

    def place(row: int, field: str | None, period: int) -> str:
        if period and spread[row] and period <= len(columns):
            return table.place(lines[row].number, columns[period - 1])
        return _field_place(table, lines[row], field)

    return Laid(rows, place)


def order_rows(table: Table) -> Laid:
    lines, column = list(table.lines), table.columns.pop("date")
    rows = [table.row(line, FIELDS["orders"]) for line in lines]
    table.columns["date"] = column
    check_unmerged(table, lines, table.columns["kg"])
    for row, day in zip(rows, read_dates(table, lines, column), strict=True):
        if day is not None:
            row["date"] = day
    return Laid(rows, lambda row, field, period: _field_place(table, lines[row], field))


def check_unmerged(table: Table, lines: list[Line], column: int) -> None:
    """Refuse an order's amount that is merged over several lines, as it would count in each."""
    merged = table.grid.sheet.merged_down
    if line := next((line for line in lines if (line.number, column) in merged), None):
        fault = "is merged with the cell above. Give each line its own amount."
        table.problems.add(table.place(line.number, column), fault)


def long_demand(table: Table, periods: int | None) -> Laid:
    """Read long-format demand, a line per period, into one row per retailer and product."""
    fields, column = FIELDS["demand"], table.columns.pop("period")
    numbers = _period_of_lines(table, column, periods)
    pairs: dict[tuple[object, ...], _Pair] = {}
    for line in table.lines:
        row = table.row(_dash_as_zero(table, line), fields)
        key = tuple(row.get(field) for field in KEYS["demand"])
        if key not in pairs:
            pairs[key] = _Pair(table, line)
        pairs[key].add(line, row, numbers.get(line.number))
    found = list(pairs.values())
    labels = {numbers[n.number]: n.cells[column] for n in table.lines if n.number in numbers}

    def place(row: int, field: str | None, period: int) -> str:
        pair = found[row]
        line = pair.by_period.get(period) or pair.by_field.get(field or "", pair.first)
        return _field_place(table, line, field)

    return Laid([pair.finished(labels) for pair in found], place)


class _Pair:
    """Gathers the lines for one retailer and product, a line per period, into one demand row."""

    def __init__(self, table: Table, first: Line) -> None:
        self._table = table
        self._row: Row = {}
        self._means: dict[int | None, Any] = {}
        self.first = first
        self.by_period: dict[int, Line] = {}
        self.by_field: dict[str, Line] = {}

    def add(self, line: Line, row: Row, period: int | None) -> None:
        table = self._table
        if "mean_kg" not in row:
            row["mean_kg"] = _figure(table, line, table.columns["mean_kg"])
        self._means[period] = row.pop("mean_kg")
        if period and (earlier := self.by_period.setdefault(period, line)) is not line:
            table.problems.add(
                table.place(line.number),
                f"this retailer, product and period are repeated from row {earlier.number}. "
                "Add them up, or remove one.",
            )
        for field, value in row.items():
            earlier, known = (
                self.by_field.setdefault(field, line),
                self._row.setdefault(field, value),
            )
            if value != known and UNREAD not in (value, known):
                table.problems.add(
                    _field_place(table, line, field),
                    f"{shown(value)} differs from {shown(known)} in row {earlier.number}. "
                    "Give one figure for all periods.",
                )

    def finished(self, labels: dict[int, object]) -> Row:
        if None in self._means:
            return self._row | {"mean_kg": UNREAD}
        if missing := [shown(labels[period]) for period in labels if period not in self._means]:
            self._table.problems.add(
                self._table.place(self.first.number),
                f"this retailer and product have no row for period {', '.join(missing[:5])}. "
                "Give every period a row, with 0 for no demand.",
            )
        return self._row | {"mean_kg": [self._means.get(p, UNREAD) for p in sorted(labels)]}


def _period_of_lines(table: Table, column: int, periods: int | None) -> dict[int, int]:
    """Each line's period, by the line's number. A line at fault has none."""
    labels: dict[str, Label | None] = {}
    spelled = {}
    for line in table.lines:
        cell = line.cell(column)
        if (text := repr(cell)) not in labels:
            labels[text] = period_label(cell)
        if labels[text]:
            spelled[line.number] = text
            continue
        fault = "is empty" if cell is None else f"{shown(cell)} is not a period"
        table.problems.add(
            table.place(line.number, column),
            cell.message if isinstance(cell, Flaw) else f"{fault}. Give a number, weekday or date.",
        )
    known = {text: label for text, label in labels.items() if label}
    numbers = _numbers(table, list(known.values()), periods, columns=False) if known else []
    number = dict(zip(known, numbers, strict=False))
    return {line: number[text] for line, text in spelled.items() if text in number}


def _numbers(table: Table, labels: list[Label], periods: int | None, *, columns: bool) -> list[int]:
    """Each label's period number. If the labels do not match the periods, report it and give []."""
    place = table.place(table.header.number) if columns else f"{table.grid.label}, column period"
    try:
        numbers = period_numbers(labels, place, table.first_day, columns=columns)
    except InputError as error:
        table.problems.add(place, str(error))
        return []
    count = len(set(numbers))
    listed = ", ".join(label.text for label in labels[:10]) + (" ..." if len(labels) > 10 else "")
    if columns and count < len(numbers):
        fault = f"a period is repeated among {listed}. Give each one column."
    elif periods and count != periods:
        fault = f"the series have {count} periods ({listed}), but periods is {periods}. Mend one."
    elif set(numbers) != set(range(1, count + 1)) and labels[0].kind == "weekday":
        fault = f"the days {listed} do not run on from first_day, {table.first_day}. Give each day."
    elif set(numbers) != set(range(1, count + 1)):
        fault = f"the periods are {listed}. Number them from 1, with no gaps."
    else:
        return numbers
    table.problems.add(place, fault)
    return []


def _dash_as_zero(table: Table, line: Line) -> Line:
    """The line with a dash under mean_kg read as 0. In other columns a dash may mean no limit."""
    column = table.columns.get("mean_kg")
    if column is None or not _is_dash(line.cell(column)):
        return line
    if any(line.cell(period) is not None for period in table.period_columns):
        figure = None
    else:
        figure = _demand(table, line, column)
    return Line(line.number, [*line.cells[:column], figure, *line.cells[column + 1 :]])


def _demand(table: Table, line: Line, column: int) -> Any:
    cell = line.cell(column)
    if cell is not None and not _is_dash(cell):
        return table.value(line, column, "number")
    what = "an empty cell among a row's periods" if cell is None else "a dash"
    table.note(table.place(line.number, column), f"{what} is read as 0, here and from here on.")
    return 0.0


def _is_dash(cell: object) -> bool:
    return isinstance(cell, str) and not cell.strip("-–—−")


def _figure(table: Table, line: Line, column: int) -> Any:
    if line.cell(column) is None:
        table.problems.add(table.place(line.number, column), "is empty. Write 0 for none.")
        return UNREAD
    return table.value(line, column, "number")


def _field_place(table: Table, line: Line, field: str | None) -> str:
    if field and field not in table.columns:
        return f"{table.place(line.number)}, column {field}"
    return table.place(line.number, table.columns.get(field or ""))
