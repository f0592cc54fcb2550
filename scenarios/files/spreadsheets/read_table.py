"""A grid read as a table: its header found, its columns matched, and its rows picked out."""

from collections.abc import Collection, Iterator, Mapping
from datetime import date
from itertools import chain, islice

from cohaul.scenarios.errors import Problems, shown, warn
from cohaul.scenarios.fields import Field
from cohaul.scenarios.files.spreadsheets.familiar_names import familiar_field
from cohaul.scenarios.files.spreadsheets.headers import (
    Columns,
    headings_in,
    match_header,
    matching,
    period_heading,
    squeezed,
)
from cohaul.scenarios.files.spreadsheets.notes_and_merges import (
    KEEP,
    as_seen,
    with_labels_repeated,
    without_notes,
)
from cohaul.scenarios.files.spreadsheets.numerals import is_figure
from cohaul.scenarios.files.spreadsheets.raw_cells import TOP_LINES, Grid, Line
from cohaul.scenarios.files.spreadsheets.table import Table
from cohaul.scenarios.files.spreadsheets.totals import without_totals
from cohaul.scenarios.files.spreadsheets.units.columns import check_note, settle_units
from cohaul.scenarios.files.spreadsheets.units.conversions import unit_of
from cohaul.scenarios.files.spreadsheets.units.words import dimensions, is_unit, terms
from cohaul.scenarios.wording import noun_for

__all__ = ["UNIT_HEADINGS", "Table", "read_table", "top_lines"]

UNIT_HEADINGS = ("unit", "units", "uom", "unit_of_measure", "weight_unit", "单位")


def top_lines(grid: Grid, count: int = TOP_LINES) -> tuple[list[Line], Grid]:
    """The lines that may hold the header, and the grid as if they had not been read."""
    top = list(islice(grid.lines, count))
    return top, grid._replace(lines=chain(top, grid.lines))


def read_table(
    grid: Grid,
    fields: Mapping[str, Field],
    needed: Collection[str],
    problems: Problems,
    series: str = "",
) -> Table | None:
    """The grid as a table, or None if its header is unusable. For `series`, see `match_header`.

    The table's lines leave out totals and notes, and its values are in the units of `fields`.
    """
    top, grid = top_lines(grid)
    if not top:
        problems.add(grid.label, f"is empty. It needs a header with {', '.join(needed)}.")
        return None
    header, above = find_header(top, fields, needed, series)
    found = match_header(header, fields, series, needed)
    table = Table(grid, problems, header, [], found.fields, found.periods)
    for column, fault in found.faults:
        problems.add(table.place(header.number, column), fault)
    given = [*table.columns, *([series] if table.period_columns else [])]
    if missing := [name for name in needed if name not in given]:
        if untold := [name for name in missing if name not in found.misspelt]:
            problems.add(
                table.place(header.number),
                f"the header has no column {' or '.join(untold)}. "
                f"The table needs {', '.join(needed)}.",
            )
        return None
    names = {c: name for name, c in table.columns.items()} | dict.fromkeys(found.periods, series)
    table.units = {c: unit for c, n in names.items() if (unit := unit_of(n, fields[n]))}
    _find_unit_column(table, found, needed, top)
    _tell_of_columns(table, found)
    _check_above(table, above, sorted(names))
    settle_units(table, above)
    lines = without_notes(table, _body(table, sorted(names)), needed)
    if series in needed:
        keys = sorted(c for c, name in names.items() if fields[name].kind == "text")
        lines = with_labels_repeated(table, lines, keys)
    table.lines = as_seen(table, without_totals(table, lines, fields, needed), names)
    return table


def _find_unit_column(
    table: Table, found: Columns, needed: Collection[str], top: list[Line]
) -> None:
    """Find a column headed `unit`, which gives each row's unit of weight or distance.

    In `qty, unit, kg` the unit may be the quantity's, so it is not applied to `kg`.
    """
    counts_else = any(is_figure(line.cell(c)) for line in top for c in found.notes)
    amounts = [
        column
        for column, unit in table.units.items()
        if unit.field in needed
        and unit.sizes.keys() & {("mass", False), ("length", False)}
        and not (counts_else and any(map(dimensions, terms(str(table.header.cells[column])))))
    ]
    for column in [c for c in found.notes if matching(table.header.cells[c], UNIT_HEADINGS)]:
        if amounts and not any(is_figure(line.cell(column)) for line in top):
            table.unit_columns = dict.fromkeys(amounts, column)
            del found.notes[column]


def _tell_of_columns(table: Table, found: Columns) -> None:
    label, headings = table.grid.label, table.header.cells
    for name in () if table.grid.own_header else found.familiar:
        warn(label, f"reading the column {shown(headings[table.columns[name]])} as {name}.")
    if notes := [c for c, like in found.notes.items() if not like and headings[c] != KEEP]:
        listed = ", ".join(shown(headings[column]) for column in notes[:10])
        warn(label, f"ignoring the {noun_for(len(notes), 'column')} {listed}.")
    for column, like in found.notes.items():
        if like:
            warn(label, f'ignoring the column {shown(headings[column])}. Did you mean "{like}"?')


def _check_above(table: Table, above: list[Line], used: list[int]) -> None:
    for line in above:
        cells = [line.cell(column) for column in used]
        if sum(c is not None for c in cells) >= min(3, len(used)) and any(map(is_figure, cells)):
            table.problems.add(table.place(line.number), "is above the header. Move it below.")


def _body(table: Table, used: list[int]) -> Iterator[Line]:
    header, headed, is_used = table.header, set(table.header.filled()), set(used)
    headings, told, notes = [squeezed(header.cell(column)) for column in used], False, 0
    for line in table.grid.lines:
        if line.number <= header.number:
            continue
        like_header = line.cell(used[0]) == header.cells[used[0]]
        if like_header and [squeezed(line.cell(column)) for column in used] == headings:
            continue
        filled = line.filled()
        in_table, unheaded = not is_used.isdisjoint(filled), sorted(set(filled) - headed)
        for column in unheaded:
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
        if (unheaded or not in_table) and (notes := notes + 1) <= TOP_LINES:
            check_note(table, line, unheaded if in_table else filled)
        if in_table:
            yield line


def find_header(
    top: list[Line], fields: Mapping[str, Field], needed: Collection[str], series: str
) -> tuple[Line, list[Line]]:
    """The header, joined into one line if it spans several, and the lines above it."""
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
    """Merge two header lines into one, and return it with the upper line's unused cells."""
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
