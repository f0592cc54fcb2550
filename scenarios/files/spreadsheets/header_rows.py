"""Finding a table's header among its first lines, also where it takes two of them."""

from collections.abc import Collection, Mapping
from datetime import date

from cohaul.scenarios.errors import shown
from cohaul.scenarios.fields import Field
from cohaul.scenarios.files.spreadsheets.familiar_names import familiar_field
from cohaul.scenarios.files.spreadsheets.headers import (
    headings_in,
    match_header,
    matching,
    period_heading,
    squeezed,
)
from cohaul.scenarios.files.spreadsheets.numerals import is_figure
from cohaul.scenarios.files.spreadsheets.raw_cells import Line
from cohaul.scenarios.files.spreadsheets.units.words import is_unit


def find_header(
    top: list[Line], fields: Mapping[str, Field], needed: Collection[str], series: str
) -> tuple[Line, list[Line]]:
    """The header, numbered as its last row, and what stands above it."""
    at = max(range(len(top)), key=lambda i: _score(top[i], fields, {*needed} - {series}))
    header, above = top[at], top[:at]

    def lacking(line: Line) -> int:
        found = match_header(line, fields, series, needed)
        return len({*needed} - {*found.fields, series if found.periods else ""})

    if above and lacking(header):
        joined, rest = _joined(above[-1], header)
        if lacking(joined) < lacking(header):
            header, above = joined, [*above[:-1], rest]
    for lower in top[at + 1 : at + 3]:
        if lower.number != header.number + 1 or not _continues(header, lower, fields, series):
            break
        header, rest = _joined(header, lower)
        above.append(rest)
    return header, above


def _score(line: Line, fields: Mapping[str, Field], needed: set[str]) -> tuple[int, int, int]:
    names = {matching(c, fields) or familiar_field(c, fields) for c in line.cells[:200]} - {None}
    return len(needed & names), len(names), headings_in(line, fields)


def _continues(upper: Line, lower: Line, fields: Mapping[str, Field], series: str) -> bool:
    """Whether the lower line is more header: only units, periods or further headings."""
    first = upper.filled()[0]
    if squeezed(lower.cell(first) or "unit") not in ("unit", "units", squeezed(upper.cell(first))):
        return False
    news = [c for c in lower.filled() if c != first and lower.cells[c] != upper.cell(c)]
    headed = (matching(upper.cell(column), fields) for column in news)
    if all(name and fields[name].kind in ("text", "list") for name in headed):
        return False  # words have no unit, so these are a row's
    figures = [lower.cells[c] for c in news if is_figure(lower.cells[c])]
    counted = [shown(f).strip('"') for f in figures] == [str(n + 1) for n in range(len(figures))]
    if figures and not (counted and any(upper.cell(column) is None for column in news)):
        return False
    return all(
        is_unit(cell)
        or _is_blank_unit(cell)
        or matching(cell, fields)
        or familiar_field(cell, fields)
        or (series and period_heading(cell, series, True))
        for cell in (lower.cells[column] for column in news)
    )


def _is_blank_unit(cell: object) -> bool:
    """Whether a cell in a row of units is a filler, such as `-` or `text`."""
    return isinstance(cell, str) and squeezed(cell) in ("", "hhmm", "deg", "degrees", "text")


def _joined(upper: Line, lower: Line) -> tuple[Line, Line]:
    """One heading for each column, and what is left over of the upper line."""
    cells, rest = [], []
    for column in range(max(len(upper.cells), len(lower.cells))):
        high, low = upper.cell(column), lower.cell(column)
        if high is None or high == low:
            cell, high = low, None
        elif low is None or _is_blank_unit(low):
            cell, high = high, None
        elif is_unit(low):
            heading = high.strftime("%Y-%m-%d") if isinstance(high, date) else high
            cell, high = f"{heading} ({low.strip('()[]')})", None
        else:
            cell = low
        cells.append(cell)
        rest.append(high)
    return Line(lower.number, cells), Line(upper.number, rest)
