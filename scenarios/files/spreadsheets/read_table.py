"""A grid read as a table: its header found, its columns matched, and its cells given values."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import chain, islice
from typing import Any

from cohaul.scenarios.clock import Weekday
from cohaul.scenarios.errors import InputError, Problems, shown, warn
from cohaul.scenarios.fields import Field, Kind
from cohaul.scenarios.files.spreadsheets.cell_values import NUMERIC, cell_value
from cohaul.scenarios.files.spreadsheets.headers import headings_in, match_header, squeezed
from cohaul.scenarios.files.spreadsheets.numerals import decimal_marks, is_figure
from cohaul.scenarios.files.spreadsheets.period_labels import Label
from cohaul.scenarios.files.spreadsheets.raw_cells import TOP_LINES, Grid, Line
from cohaul.scenarios.validation.places import UNREAD


@dataclass
class Table:
    grid: Grid
    problems: Problems
    header: Line
    lines: Iterable[Line]  # below the header
    columns: dict[str, int] = field(default_factory=dict)  # by field
    period_columns: dict[int, Label] = field(default_factory=dict)
    mark: str | None = ""  # the decimal mark, as `parse_number` takes it
    first_day: Weekday | None = None  # the scenario's, from which weekdays and dates count

    def place(self, row: int, column: int | None = None) -> str:
        if column is None:
            return f"{self.grid.label}, row {row}"
        heading = self.header.cell(column)
        title = self.period_columns[column].text if column in self.period_columns else heading
        name = f"column {title}" if heading is not None else f"cell {column + 1}"
        return f"{self.grid.label}, row {row}, {name[:80]}"

    def value(self, line: Line, column: int, kind: Kind, suppliers: Collection[str] = ()) -> Any:
        """A cell's value. That is None if it is empty, and UNREAD once its fault is noted."""
        try:
            cell, heading = line.cell(column), self.header.cell(column)
            return cell_value(cell, kind, heading, self.mark, suppliers)
        except InputError as error:
            self.problems.add(self.place(line.number, column), str(error))
            return UNREAD

    def row(self, line: Line, fields: Mapping[str, Field]) -> dict[str, Any]:
        """The values of a line's filled cells, by field."""
        return {
            name: self.value(line, column, fields[name].kind)
            for name, column in self.columns.items()
            if line.cell(column) is not None
        }

    def marks(self, fields: Mapping[str, Field]) -> set[str]:
        """The decimal marks that the table's figures prove."""
        columns = [column for name, column in self.columns.items() if fields[name].kind in NUMERIC]
        columns += self.period_columns
        return decimal_marks(line.cell(column) for line in self.lines for column in columns)

    def settle_mark(self, marks: set[str]) -> None:
        """Without proof the point is the habit, except between semicolons."""
        if marks:
            self.mark = min(marks) if len(marks) == 1 else None
        else:
            self.mark = None if self.grid.delimiter == ";" else ""


def top_lines(grid: Grid) -> tuple[list[Line], Grid]:
    """The lines that may hold the header, and the grid as if they had not been read."""
    top = list(islice(grid.lines, TOP_LINES))
    return top, grid._replace(lines=chain(top, grid.lines))


def read_table(
    grid: Grid,
    fields: Mapping[str, Field],
    needed: Collection[str],
    problems: Problems,
    series: str = "",
) -> Table | None:
    """None means that the header is beyond use. `series` may have a column for each period."""
    top, grid = top_lines(grid)
    if not top:
        problems.add(grid.label, f"is empty. It needs a header with {', '.join(needed)}.")
        return None
    header = max(top, key=lambda line: headings_in(line, fields))
    columns, periods, extra, misspelt, faults = match_header(
        header, fields, series, series in needed
    )
    table = Table(grid, problems, header, [], columns, periods)
    for column, fault in faults:
        problems.add(table.place(header.number, column), fault)
    given = [*table.columns, *([series] if table.period_columns else [])]
    if missing := [name for name in needed if name not in given]:
        if untold := [name for name in missing if name not in misspelt]:
            problems.add(
                table.place(header.number),
                f"the header has no column {' or '.join(untold)}. "
                f"The table needs {', '.join(needed)}.",
            )
        return None
    if notes := [column for column, like in extra.items() if not like]:
        listed = ", ".join(shown(header.cells[column]) for column in notes[:10])
        warn(grid.label, f"ignoring the column{'s' * (len(notes) > 1)} {listed}.")
    for column in (column for column, like in extra.items() if like):
        heading = shown(header.cells[column])
        warn(grid.label, f'ignoring the column {heading}. Did you mean "{extra[column]}"?')
    table.lines = _body(table, set(extra))
    return table


def _body(table: Table, extra: set[int]) -> Iterator[Line]:
    header = table.header
    used = sorted({*table.columns.values(), *table.period_columns})
    headed = {*used, *extra}
    headings, told = [squeezed(header.cell(column)) for column in used], False
    for line in table.grid.lines:
        cells = [line.cell(column) for column in used]
        if line.number < header.number:
            if sum(c is not None for c in cells) >= min(3, len(used)) and any(
                map(is_figure, cells)
            ):
                table.problems.add(table.place(line.number), "is above the header. Move it below.")
            continue
        if cells[0] == header.cells[used[0]] and list(map(squeezed, cells)) == headings:
            continue  # the header itself, or a repeat of it
        in_table = any(cell is not None for cell in cells)
        for column in (column for column in line.filled() if column not in headed):
            spilt = table.grid.delimiter and column >= len(header.cells)
            if in_table and column > used[0] and (spilt or is_figure(line.cells[column])):
                table.problems.add(
                    table.place(line.number, column),
                    f"{shown(line.cells[column])} has no heading. Give its column one or, if a "
                    "comma has split a name or a figure, put that in quotes.",
                )
            elif not told:
                told = True
                warn(table.place(line.number, column), "ignoring cells that have no heading.")
        if in_table:
            yield line
