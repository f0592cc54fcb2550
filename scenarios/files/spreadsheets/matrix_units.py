"""A matrix of distances in the unit that its corner, its title or a note below it states."""

from collections.abc import Iterator

from cohaul.scenarios.errors import Problems
from cohaul.scenarios.fields import FIELDS
from cohaul.scenarios.files.spreadsheets.asides import as_seen, without_notes
from cohaul.scenarios.files.spreadsheets.column_units import settle_units
from cohaul.scenarios.files.spreadsheets.distance_matrix import SiteHeadings, matrix_rows
from cohaul.scenarios.files.spreadsheets.familiar_names import BRACKETS
from cohaul.scenarios.files.spreadsheets.raw_cells import Grid, Line, Measured
from cohaul.scenarios.files.spreadsheets.read_table import Table, top_lines
from cohaul.scenarios.files.spreadsheets.unit_words import MEASURES, is_known, terms
from cohaul.scenarios.files.spreadsheets.units import scaled, unit_of
from cohaul.scenarios.files.spreadsheets.wide_and_long import Laid


def matrix_in_km(
    grid: Grid, header: Line, sites: SiteHeadings, problems: Problems, marks: set[str]
) -> Laid:
    """As `matrix_rows`, which is handed the matrix without any word of its unit."""
    top, grid = top_lines(grid)
    columns = [column for column in header.filled() if sites.site(header.cells[column])]
    below = [line for line in top if line.number > header.number]
    side = next((c for line in below for c in line.filled() if sites.site(line.cells[c])), 0)
    corner = None if side in columns else header.cell(side)
    states_unit = isinstance(corner, str) and any(map(is_known, terms(corner)))
    if states_unit:
        header = Line(header.number, [None if c is corner else c for c in header.cells])
    # All the figures are in one unit, so they are judged as one column, headed by the corner.
    column = max(len(line.cells) for line in top)
    heading = f"({_unit_in(corner)})" if states_unit else None
    table = Table(grid, problems, Line(header.number, [*[None] * column, heading]), [])
    if unit := unit_of("km", FIELDS["distances"]["km"]):
        table.units[column] = unit
    above = [line for line in top if line.number < header.number]
    formats = {cell.unit for line in below for cell in line.cells if isinstance(cell, Measured)}
    settle_units(table, [*above, *(Line(header.number, [said]) for said in sorted(formats))])
    table.header = header._replace(cells=[*map(header.cell, range(column)), heading])
    factor = table.factors.get(column)
    label = BRACKETS.sub("", grid.label) if factor and BRACKETS.search(grid.title) else grid.label
    bare = Grid(label, _rows(table, sites, columns), grid.delimiter)
    laid = matrix_rows(bare, header, sites, problems, marks)
    if factor is None:
        return laid
    return Laid([{**row, "km": scaled(row["km"], factor)} for row in laid.rows], laid.place)


def _rows(table: Table, sites: SiteHeadings, columns: list[int]) -> Iterator[Line]:
    table.names = {name for c in columns if (name := sites.site(table.header.cells[c]))}
    lines = (line for line in table.grid.lines if line.number > table.header.number)
    return as_seen(table, without_notes(table, lines, ("from", "km")), columns)


def _unit_in(corner: object) -> object:
    """Any unit in the corner is meant as one, as in `miles from / to`."""
    units = [term.word for term in terms(str(corner)) if term.word in MEASURES]
    return " ".join(units) or corner
