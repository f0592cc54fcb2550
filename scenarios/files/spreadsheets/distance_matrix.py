"""Distances as a square matrix, from each row's site to each column's."""

from array import array
from collections import Counter
from collections.abc import Collection

from cohaul.scenarios.errors import Problems, shown, warn
from cohaul.scenarios.fields import FIELDS
from cohaul.scenarios.files.spreadsheets.headers import headings_in, squeezed, unit_fault
from cohaul.scenarios.files.spreadsheets.numerals import decimal_marks, is_figure
from cohaul.scenarios.files.spreadsheets.raw_cells import TOP_LINES, Grid, Line
from cohaul.scenarios.files.spreadsheets.read_table import Table
from cohaul.scenarios.files.spreadsheets.wide_and_long import Laid
from cohaul.scenarios.names import tidy

_DIAGONAL_MARKS = ("-", "–", "—", "x", "X")


class SiteHeadings:
    """Finds the site that a heading names. Case and spacing matter only to tell two apart."""

    def __init__(self, sites: Collection[str]) -> None:
        self._sites = sites
        spellings = Counter(map(squeezed, sites))
        self._loose = {squeezed(site): site for site in sites if spellings[squeezed(site)] == 1}

    def site(self, cell: object) -> str | None:
        if cell is not None and (name := tidy(str(cell))) in self._sites:
            return name
        spelling = "" if cell is None or is_figure(cell) else squeezed(cell)
        return self._loose.get(spelling) if spelling else None

    def count(self, cells: list[object]) -> int:
        return len(set(map(self.site, cells)) - {None})


def matrix_header(top: list[Line], sites: SiteHeadings) -> Line | None:
    """The line of sites' names, if these lines start a matrix and not a list of pairs."""
    if not top:
        return None
    header = max(top, key=lambda line: sites.count(line.cells))
    headings = max(headings_in(line, FIELDS["distances"]) for line in top)
    return header if sites.count(header.cells) > max(1, headings) else None


def matrix_rows(
    grid: Grid, header: Line, sites: SiteHeadings, problems: Problems, marks: set[str]
) -> Laid:
    """An empty cell takes the reverse. `marks` serve where the matrix proves no decimal mark."""
    lines = [line for line in grid.lines if line.number > header.number]
    table = Table(grid, problems, header, lines)
    side, ends, notes = _edges(table, lines, sites)
    table.settle_mark(decimal_marks(line.cell(c) for line in lines for c in ends) or marks)
    rows, numbers, columns = [], array("L"), array("L")
    for line in lines:
        origin = sites.site(line.cell(side)) or table.value(line, side, "text")
        for column in line.filled():
            if column == side or column in notes:
                continue
            if origin is None or column not in ends:
                problems.add(table.place(line.number, column), "has no site's name at its edge.")
            elif origin != ends[column] or line.cells[column] not in _DIAGONAL_MARKS:
                km = table.value(line, column, "number")
                rows.append({"from": origin, "to": ends[column], "km": km})
                numbers.append(line.number)
                columns.append(column)

    def place(row: int, field: str | None, period: int) -> str:
        if field == "from":
            return table.place(numbers[row])
        return table.place(header.number if field == "to" else numbers[row], columns[row])

    return Laid(rows, place)


def _edges(
    table: Table, lines: list[Line], sites: SiteHeadings
) -> tuple[int, dict[int, str], set[int]]:
    """The column of the rows' names, the site of each other column, and the columns of notes."""
    header, top = table.header, lines[:TOP_LINES]
    width = max((len(line.cells) for line in top), default=0)
    unclaimed = (column for column in range(width) if not sites.site(header.cell(column)))
    side = max(unclaimed, key=lambda c: sites.count([line.cell(c) for line in top]), default=0)
    corner = header.cell(side)
    if corner is not None and (fault := unit_fault(f"({corner})", "km", FIELDS["distances"])):
        table.problems.add(table.place(header.number), fault)
    ends, notes = {}, set()
    for column in (column for column in header.filled() if column != side):
        if site := sites.site(header.cells[column]):
            ends[column] = site
        elif any(is_figure(line.cell(column)) for line in lines):
            ends[column] = table.value(header, column, "text")
        else:
            notes.add(column)
            warn(table.grid.label, f"ignoring the column {shown(header.cells[column])}.")
    return side, ends, notes
