"""A table's visual layout: notes below it, merged and hidden cells, and labels left blank."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence

from cohaul.scenarios.errors import shown, warn
from cohaul.scenarios.files.spreadsheets.numerals import is_figure
from cohaul.scenarios.files.spreadsheets.raw_cells import Line
from cohaul.scenarios.files.spreadsheets.table import Table
from cohaul.scenarios.files.spreadsheets.units.columns import check_note
from cohaul.scenarios.names import tidy
from cohaul.scenarios.wording import listed, noun_for

KEEP = "keep_row"  # the heading under which "yes" says that a row is no total and no note
NOTE = re.compile(
    r"(?i)(sources?|notes?|n\.?b\.?|comments?|remarks?|units?|quelle|注|备注|来源"
    r"|(prepared|exported|printed|generated|created|(last )?updated)( by| on| at)?) ?[:：]"
)


def rows_in_words(numbers: Sequence[int]) -> str:
    more = [f"{len(numbers) - 8:,} more"] if len(numbers) > 8 else []
    return f"{noun_for(len(numbers), 'row')} {listed([*map(str, numbers[:8]), *more])}"


def is_placed(table: Table, line: Line) -> bool:
    given = {name for name, column in table.columns.items() if line.cell(column) is not None}
    return {"x", "y"} <= given or {"lat", "lon"} <= given


def is_marked_to_keep(table: Table, line: Line) -> bool:
    headings = table.header.cells
    return KEEP in headings and str(line.cell(headings.index(KEEP))).casefold() == "yes"


def without_notes(table: Table, lines: Iterable[Line], needed: Collection[str]) -> Iterator[Line]:
    """Skip lines that start with a word such as "Note:", and sentences below the last row."""
    held: list[Line] = []
    last = None
    for line in lines:
        first = next(cell for cell in line.cells if cell is not None)
        if isinstance(first, str) and NOTE.match(first) and _is_prose(table, line):
            _skip(table, line)
        elif last and len(held) < 50 and _may_be_note(table, line, last, needed):
            held.append(line)
        else:
            yield from held
            yield line
            held, last = [], line
    for line in held:
        _skip(table, line)


def with_labels_repeated(table: Table, lines: Iterable[Line], keys: list[int]) -> Iterator[Line]:
    """Fill in the outer labels that a pivot table gives only in the first of their rows."""
    above, filled = Line(0, []), []
    for line in lines:
        if line.cell(keys[0]) is None and line.cell(keys[-1]) is not None:
            blank = keys[: next(i for i, c in enumerate(keys) if line.cell(c) is not None)]
            if all(above.cell(column) is not None for column in (*blank, keys[-1])):
                cells = [above.cells[c] if c in blank else x for c, x in enumerate(line.cells)]
                line = Line(line.number, cells)
                filled.append(line.number)
        above = line
        yield line
    if filled:
        heading = table.header.cell(keys[0])
        place = f"{table.grid.label}, {rows_in_words(filled)}"
        warn(place, f"an empty {heading} is read as the one above it.")


def as_seen(table: Table, lines: Iterable[Line], columns: Collection[int]) -> Iterator[Line]:
    """Yield lines with each merged cell copied across its columns, and warn of hidden cells."""
    sheet, hidden = table.grid.sheet, []
    for line in lines:
        if line.number in sheet.hidden_rows:
            hidden.append(line.number)
        for span in sheet.merges.get(line.number, ()):
            cells = line.cells + [None] * (max(columns, default=0) + 1 - len(line.cells))
            for column in (column for column in columns if column in span):
                cells[column] = line.cell(span.start)
            line = Line(line.number, cells)
        yield line
    unseen = [c for c in sorted(columns) if any(c in span for span in sheet.hidden_columns)]
    parts = ["the sheet"] if sheet.is_hidden else []
    if hidden:
        parts.append(rows_in_words(hidden))
    parts += [f"the column {shown(table.header.cell(c) or c + 1)}" for c in unseen[:8]]
    if parts:
        warn(
            table.grid.label,
            f"hidden, but read all the same: {listed(parts)}. Delete whatever should not count.",
        )


def _is_prose(table: Table, line: Line) -> bool:
    is_known = any(isinstance(c, str) and tidy(c) in table.names for c in line.cells)
    has_figures = any(is_figure(line.cell(column)) for column in table.units)
    return not (is_known or has_figures or is_marked_to_keep(table, line))


def _may_be_note(table: Table, line: Line, last: Line, needed: Collection[str]) -> bool:
    if len(line.cells) - line.cells.count(None) > 1:
        return False
    text = line.cells[line.filled()[0]]
    if not isinstance(text, str) or not (len(needed) > 1 or is_placed(table, last)):
        return False
    words, apart = len(text.split()), line.number > last.number + 1
    return (words > 3 or (apart and words > 1) or text[0] in "*†") and _is_prose(table, line)


def _skip(table: Table, line: Line) -> None:
    warn(table.place(line.number), f"skipping the note {shown(line.cells[line.filled()[0]])}.")
    check_note(table, line, line.filled())
