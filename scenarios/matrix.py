"""Distances as a square matrix, from each row's site to each column's."""

from array import array
from collections.abc import Collection

from cohaul.scenarios.errors import Problems
from cohaul.scenarios.fields import FIELDS
from cohaul.scenarios.grids import Grid, Line
from cohaul.scenarios.headings import unit_fault
from cohaul.scenarios.layouts import Laid
from cohaul.scenarios.names import tidy
from cohaul.scenarios.numerals import decimal_marks
from cohaul.scenarios.tables import Table, headings_in


def matrix_header(top: list[Line], sites: Collection[str]) -> Line | None:
    """The line of sites' names, if these lines start a matrix and not a list of pairs."""

    def named(line: Line) -> int:
        return sum(tidy(str(cell)) in sites for cell in line.cells if cell is not None)

    header = max(top, key=named, default=None)
    headings = max((headings_in(line, FIELDS["distances"]) for line in top), default=0)
    if header is None or named(header) <= headings or (headings > 1 and named(header) < 3):
        return None
    return header


def matrix_rows(grid: Grid, header: Line, problems: Problems, marks: set[str]) -> Laid:
    """An empty cell takes the reverse. `marks` serve where the matrix proves no decimal mark."""
    lines = [line for line in grid.lines if line.number > header.number]
    table = Table(grid, problems, header, lines)
    side = min((line.filled()[0] for line in lines), default=0)
    table.settle_mark(decimal_marks(c for line in lines for c in line.cells[side + 1 :]) or marks)
    corner = header.cell(side)
    if corner is not None and (fault := unit_fault(f"({corner})", "km", FIELDS["distances"])):
        problems.add(table.place(header.number), fault)
    ends = {c: table.value(header, c, "text") for c in header.filled() if c > side}
    rows, numbers, columns = [], array("L"), array("L")
    for line in lines:
        origin = table.value(line, side, "text")
        for column in line.filled():
            if column == side:
                continue
            if origin is None or column not in ends:
                problems.add(table.place(line.number, column), "has no site's name at its edge.")
            elif origin != ends[column] or line.cells[column] not in ("-", "–", "—", "x", "X"):
                km = table.value(line, column, "number")
                rows.append({"from": origin, "to": ends[column], "km": km})
                numbers.append(line.number)
                columns.append(column)

    def place(row: int, field: str | None, period: int) -> str:
        if field == "from":
            return table.place(numbers[row])
        return table.place(header.number if field == "to" else numbers[row], columns[row])

    return Laid(rows, place)
