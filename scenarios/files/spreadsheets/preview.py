"""A look at a scenario's tables before they are read, as one may decide how another is read."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from cohaul.scenarios.fields import FIELDS, SERIES, Field, required
from cohaul.scenarios.files.spreadsheets.headers import Columns, match_header
from cohaul.scenarios.files.spreadsheets.raw_cells import TOP_LINES, Grid, Line
from cohaul.scenarios.files.spreadsheets.read_table import find_header, top_lines
from cohaul.scenarios.names import tidy

COLUMNS = FIELDS | {"demand": FIELDS["demand"] | {"period": Field("text", "", "")}}
_MOST_CELLS = 50_000


class Preview(NamedTuple):
    above: list[Line]
    header: Line
    found: Columns
    body: list[Line]  # with any totals and notes, and cut short in a very large table

    def column(self, column: int) -> list[Any]:
        """The filled cells of a column."""
        return [cell for line in self.body if (cell := line.cell(column)) is not None]

    def cells(self, field: str) -> list[Any]:
        return self.column(self.found.fields[field]) if field in self.found.fields else []

    def texts(self, field: str) -> set[str]:
        return {tidy(str(cell)) for cell in self.cells(field)}


def first_lines(table: str, grids: dict[str, Grid]) -> list[Line]:
    """A table's lines, or the first of a very large one, without using up its grid."""
    if table not in grids:
        return []
    top, grid = top_lines(grids[table])
    width = max((len(line.cells) for line in top), default=1)
    lines, grids[table] = top_lines(grid, max(TOP_LINES, _MOST_CELLS // width))
    return lines


def preview(table: str, grids: dict[str, Grid]) -> Preview:
    """A table's header and first lines. The preview is empty if the table is absent."""
    lines = first_lines(table, grids) or [Line(0, [])]
    fields: Mapping[str, Field] = COLUMNS[table]
    needed, series = required(table), SERIES.get(table, "")
    header, above = find_header(lines[:TOP_LINES], fields, needed, series)
    body = [line for line in lines if line.number > header.number]
    return Preview(above, header, match_header(header, fields, series, needed), body)
