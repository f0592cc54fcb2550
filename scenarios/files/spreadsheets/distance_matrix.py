"""Distances as a square matrix, from each row's site to each column's, and their unit."""

import math
import re
import sys
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from itertools import chain, islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cohaul.scenarios.errors import Problems, shown, warn
from cohaul.scenarios.fields import FIELDS
from cohaul.scenarios.files.spreadsheets.headers import headings_in, squeezed
from cohaul.scenarios.files.spreadsheets.notes_and_merges import as_seen
from cohaul.scenarios.files.spreadsheets.numerals import decimal_marks, is_figure
from cohaul.scenarios.files.spreadsheets.raw_cells import TOP_LINES, Grid, Line, Measured
from cohaul.scenarios.files.spreadsheets.read_table import top_lines
from cohaul.scenarios.files.spreadsheets.table import Table
from cohaul.scenarios.files.spreadsheets.wide_and_long import Laid
from cohaul.scenarios.names import tidy
from cohaul.scenarios.validation.distance_rows import rows_of_matrix
from cohaul.scenarios.validation.faults import UNREAD

_DIAGONAL_MARKS = ("-", "–", "—", "x", "X")
_ONES = str.maketrans("23456789", "11111111")
# For each decimal mark, the figures that need no closer look.
_PLAIN = {
    mark: re.compile(rf"[0-9]{{1,15}}{decimals}")
    for mark, decimals in (
        ("", r"(\.[0-9]+)?"),
        (".", r"(\.[0-9]+)?"),
        (",", "(,[0-9]+)?"),
        (None, ""),
    )
}
KM_IN = {"km": 1.0, "miles": 1.609344, "metres": 0.001}
# For each unit, the words that mean it wherever they stand, and those that may mean something
# else in a sentence, as in "Mile End" or "M & S". "other" is all that cannot be converted.
_WORDS = {
    "km": ("km kms kilometre kilometres kilometer kilometers 公里 千米", ""),
    "miles": ("miles meilen millas 英里", "mile mi"),
    "metres": ("metres meters mètres 米", "metre meter m mtr mtrs metros"),
    "other": (
        "minutes mins seconds secs feet nautical 分钟 小时",
        "hours hour hrs hr h minute min second sec s day days ft yards yd yds nm nmi mph"
        " k 000 000s 10 100 1000 tens hundreds thousand thousands million millions 万"
        " kg tonnes litres pence cents % £ $ € ¥",
    ),
}
_TOKEN = re.compile(r"公里|千米|英里|分钟|小时|[米万%£$€¥]|(?:(?![\u4e00-\u9fff])[^\W_])+")
# Where a unit is expected: in brackets, or last after "in", "distance" or a mark.
_SET_OFF = re.compile(r"[(\[]([^()\[\]]*)[)\]]|(?:\bin |\bdistances? |[:,/] ?| - )([^\s()]+)$")


class SiteHeadings:
    """Finds the site that a heading names: by exact name, or else by letters and digits alone."""

    def __init__(self, sites: Collection[str]) -> None:
        self.names = sites
        spellings = Counter(map(squeezed, sites))
        self._loose = {squeezed(site): site for site in sites if spellings[squeezed(site)] == 1}

    def site(self, cell: object) -> str | None:
        if cell is not None and (name := tidy(str(cell))) in self.names:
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


class _MatrixLines:
    """The lines below a matrix's header. Each CSV line is held as one string, to save memory."""

    def __init__(self, lines: Iterable[Line], *, is_csv: bool) -> None:
        self._lines = [
            (line.number, "\0".join([c or "" for c in line.cells]) if is_csv else line.cells)
            for line in lines
        ]

    def __iter__(self) -> Iterator[Line]:
        for number, kept in self._lines:
            cells = [c or None for c in kept.split("\0")] if isinstance(kept, str) else kept
            yield Line(number, cells)


def matrix_rows(
    grid: Grid, header: Line, sites: SiteHeadings, problems: Problems, marks: set[str]
) -> Laid:
    """Read a distance matrix. `marks` are the decimal marks to assume if its figures show none."""
    top, grid = top_lines(grid)
    titles = [line for line in top if line.number < header.number]
    below = (line for line in grid.lines if line.number > header.number)
    body = _MatrixLines(below, is_csv=bool(grid.delimiter))
    table = Table(grid, problems, header, body)
    side, ends, notes = _edges(table, sites)
    table.settle_mark(decimal_marks(_shapes(body, ends)) or marks)
    origins, numbers, figures, remarks = [], [], [], []
    for line in body:
        origin = sites.site(line.cell(side)) or table.value(line, side, "text")
        row = _figures(table, line, origin, ends, {side, *notes})
        if not np.isnan(row).all():
            origins.append(origin)
            numbers.append(line.number)
            figures.append(row)
        elif origin not in sites.names:
            remarks.append(line)
    km = np.array(figures).reshape(len(origins), len(ends))
    del figures
    rows, cells = rows_of_matrix(origins, list(ends.values()), km, sites.names)
    captions = _captions(table, [*titles, *remarks], side, notes)
    if (factor := km_per_figure(captions, sites.names, problems)) != 1:
        rows.scale(factor)
    columns = list(ends)

    def place(row: int, field: str | None, period: int) -> str:
        i, j = cells[row]
        if field == "from":
            return table.place(numbers[i])
        return table.place(header.number if field == "to" else numbers[i], columns[j])

    return Laid(rows, place)


def _edges(table: Table, sites: SiteHeadings) -> tuple[int, dict[int, str], set[int]]:
    """The column of the rows' names, the site of each other column, and the columns of notes."""
    header, top = table.header, list(islice(table.lines, TOP_LINES))
    width = max((len(line.cells) for line in top), default=0)
    headed = [sites.site(header.cell(column)) for column in range(width)]
    times = Counter(headed)  # a site may be called as the corner is, such as km
    unclaimed = (column for column, site in enumerate(headed) if not site or times[site] > 1)
    side = max(unclaimed, key=lambda c: sites.count([line.cell(c) for line in top]), default=0)
    ends, notes = {}, set()
    for column in (column for column in header.filled() if column != side):
        if site := sites.site(header.cells[column]):
            ends[column] = site
        elif any(is_figure(line.cell(column)) for line in table.lines):
            ends[column] = table.value(header, column, "text")
        else:
            notes.add(column)
            warn(table.grid.label, f"ignoring the column {shown(header.cells[column])}.")
    return side, ends, notes


def _shapes(lines: Iterable[Line], columns: Collection[int]) -> set[str]:
    """The distinct digit patterns of the text cells, from which to find the decimal mark."""
    shapes: set[str] = set()
    for line in lines:
        texts = [c for i, c in enumerate(line.cells) if i in columns and isinstance(c, str)]
        shapes.update("\0".join(texts).translate(_ONES).split("\0"))
    return shapes


def _figures(
    table: Table, line: Line, origin: str | None, ends: dict[int, str], skipped: set[int]
) -> NDArray[np.float64]:
    """One matrix row's distances to the destination columns `ends`, with NaN where empty."""
    is_plain = _PLAIN[table.mark].fullmatch
    figures = dict.fromkeys(ends, math.nan)
    for column, cell in enumerate(line.cells):
        if cell is None or column in skipped:
            continue
        if origin is None or column not in ends:
            table.problems.add(table.place(line.number, column), "has no site's name at its edge.")
        elif isinstance(cell, str) and is_plain(cell):
            figures[column] = float(cell.replace(",", "."))
        elif origin != ends[column] or cell not in _DIAGONAL_MARKS:
            figures[column] = _unusual_figure(table, line, column)
    return np.fromiter(figures.values(), float, len(ends))


def _unusual_figure(table: Table, line: Line, column: int) -> float:
    """Parse a cell that is no plain number. A faulty one is reported, and then counts as 0."""
    value = table.value(line, column, "number")
    if value is UNREAD:
        return 0.0
    if value != value or abs(value) > sys.float_info.max:
        fault = f"{shown(value)} is not a finite number. Give a figure."
        table.problems.add(table.place(line.number, column), fault)
        return 0.0
    return float(value)


class Caption(NamedTuple):
    """Text near a distance matrix that may state its unit: a title, a note or the corner cell."""

    place: str
    text: str
    is_corner: bool = False


def _captions(table: Table, lines: list[Line], side: int, notes: set[int]) -> Iterator[Caption]:
    """Yield the texts around a distance matrix that may state its unit, such as its titles."""
    header = table.header
    if (corner := header.cell(side)) is not None:
        yield Caption(table.place(header.number), str(corner), is_corner=True)
    for column in sorted(notes):
        yield Caption(table.place(header.number), str(header.cells[column]))
    for line in lines:
        if words := [cell for cell in line.cells if isinstance(cell, str)]:
            yield Caption(table.place(line.number), ", ".join(dict.fromkeys(words)))
    if bracket := re.search(r"([(\[][^()\[\]/]*[)\]])(\.\w+)?$", table.grid.label):
        yield Caption(table.grid.label, bracket[1])


def matrix_as_seen(grid: Grid, header: Line, problems: Problems) -> Grid:
    """The grid with merged cells filled in, and a title line for each unit in its cell formats."""
    top, grid = top_lines(grid)
    units = {cell.unit for line in top for cell in line.cells if isinstance(cell, Measured)}
    titles = [Line(header.number - 1, [unit]) for unit in sorted(units)]
    above = [line for line in top if line.number <= header.number]
    below = (line for line in grid.lines if line.number > header.number)
    lines = as_seen(Table(grid, problems, header, []), below, header.filled())
    return grid._replace(lines=chain(titles, above, lines))


def km_per_figure(captions: Iterable[Caption], sites: Collection[str], problems: Problems) -> float:
    """The km in one unit of the matrix, going by its captions. Warns if that unit is not km."""
    stated: dict[str, Caption] = {}
    unclear = []
    for caption in captions:
        units = _units(caption, sites)
        lengths = [unit for unit in units if unit in KM_IN]
        if "other" in units and (not lengths or _qualifies(units["other"], caption)):
            fault = f"the unit {shown(units['other'])} is not km, miles or metres."
            problems.add(caption.place, f"{fault} Convert the figures to km, and mend the heading.")
        elif len(lengths) == 1:
            stated.setdefault(lengths[0], caption)
        elif lengths or "mileage" in caption.text.casefold():
            unclear.append(caption)
    if len(stated) > 1:
        (one, first), (other, second), *_ = stated.items()
        problems.add(second.place, f"says {other}, but {first.place} says {one}. Mend one of them.")
        return 1.0
    for unit, caption in stated.items():
        if unit != "km":
            note = f"so the figures are converted from {unit} to km, at {KM_IN[unit]} km each."
            warn(caption.place, f"it says {shown(caption.text)}, {note}")
        return KM_IN[unit]
    for caption in unclear:
        remedy = "If they are miles or metres, write that word in the matrix's corner."
        warn(caption.place, f"it says {shown(caption.text)}. The figures are read as km. {remedy}")
    return 1.0


def _units(caption: Caption, sites: Collection[str]) -> dict[str, str]:
    """Each unit that a caption names, with the word that does so."""
    text = caption.text
    for site in sites:
        if site in text and " " in site:  # such as "Miles Platting"
            text = text.replace(site, " ")
    text = unicodedata.normalize("NFKC", text).casefold().rstrip(". ")
    words = _TOKEN.findall(text)
    set_off = _TOKEN.findall(" ".join(" ".join(found) for found in _SET_OFF.findall(text)))
    if caption.is_corner or len(words) == 1:
        set_off = words
    units: dict[str, str] = {}
    for unit, (sure, unsure) in _WORDS.items():
        found = [w for w in words if w in sure.split()] + [
            w for w in set_off if w in unsure.split()
        ]
        if found:
            units[unit] = found[0]
    return units


def _qualifies(word: str, caption: Caption) -> bool:
    """Whether the word changes the length beside it, as in "nautical miles" or "100 km"."""
    return caption.is_corner or word in ("nautical", "000", "100", "1000", "hundreds", "thousands")
