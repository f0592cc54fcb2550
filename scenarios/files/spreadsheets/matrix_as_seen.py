"""A matrix as its sheet shows it: with merged and hidden cells, and a unit in a number format."""

from itertools import chain

from cohaul.scenarios.errors import Problems
from cohaul.scenarios.files.spreadsheets.asides import as_seen
from cohaul.scenarios.files.spreadsheets.raw_cells import Grid, Line, Measured
from cohaul.scenarios.files.spreadsheets.read_table import top_lines
from cohaul.scenarios.files.spreadsheets.table import Table


def matrix_as_seen(grid: Grid, header: Line, problems: Problems) -> Grid:
    """The grid with merged cells filled in, and any unit in a number format as a title."""
    top, grid = top_lines(grid)
    units = {cell.unit for line in top for cell in line.cells if isinstance(cell, Measured)}
    titles = [Line(header.number - 1, [unit]) for unit in sorted(units)]
    above = [line for line in top if line.number <= header.number]
    below = (line for line in grid.lines if line.number > header.number)
    lines = as_seen(Table(grid, problems, header, []), below, header.filled())
    return grid._replace(lines=chain(titles, above, lines))
