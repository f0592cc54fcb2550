"""A CSV file, a sheet or a DataFrame as numbered lines of cells, before any has a meaning."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from cohaul.scenarios.errors import InputError
from cohaul.scenarios.files.encodings import text_of
from cohaul.scenarios.files.safe_writing import FORMULA_START

TOP_LINES = 40  # the header is looked for this far down
_MOST_COLUMNS = 200_000
_DELIMITERS = "\t;,|"


class Line(NamedTuple):
    number: int  # as a spreadsheet shows it
    cells: list[Any]  # None where empty

    def cell(self, column: int) -> Any:
        return self.cells[column] if column < len(self.cells) else None

    def filled(self) -> list[int]:
        return [column for column, cell in enumerate(self.cells) if cell is not None]


@dataclass
class Sheet:
    """What a workbook knows of a sheet besides its values. It is filled in as lines are read."""

    is_hidden: bool = False
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: list[range] = field(default_factory=list)
    merges: dict[int, list[range]] = field(default_factory=dict)  # by row: the columns of each
    merged_down: set[tuple[int, int]] = field(default_factory=set)  # cells filled from above
    sums: set[int] = field(default_factory=set)  # the rows with a formula that adds up a column

    def merged_with(self, row: int, column: int) -> range:
        merged = (span for span in self.merges.get(row, ()) if span.start == column)
        return next(merged, range(column, column + 1))


class Grid(NamedTuple):
    label: str
    lines: Iterator[Line]  # those with anything in them, read on demand
    delimiter: str = ""  # of a CSV file
    title: str = ""  # the name of the sheet or the file
    sheet: Sheet = Sheet()
    own_header: Line | None = None  # for messages, where its lines have ours in its place


class Flaw(NamedTuple):
    """A cell that has no value, such as a formula that was never worked out."""

    message: str


class Percentage(float):
    """A fraction that its sheet shows with a percent sign."""


class Measured(float):
    """A figure that its sheet shows with a unit, as the format `0.0 "t"` does."""

    unit: str


def filled_lines(rows: Iterable[Iterable[Any]], first: int = 1) -> Iterator[Line]:
    for number, row in enumerate(rows, first):
        cells = [_trimmed(c) if isinstance(c, str) else c for c in row]
        if any(cell is not None for cell in cells):
            yield Line(number, cells)


def csv_grid(path: Path, is_heading: Callable[[str], bool], any_size: bool = False) -> Grid:
    """A CSV file's cells, split at the delimiter that finds most headings, or splits most lines."""
    text = text_of(path, any_size)
    if declared := re.match(r'"?sep=([\t;,|])"?[\t;,|]*\n', text):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = max(_DELIMITERS, key=lambda d: _fit(text[:100_000], d, is_heading))
    lines = filled_lines(_records(text, delimiter, str(path)))
    return Grid(str(path), lines, delimiter, path.stem)


def frame_grid(label: str, frame: Any) -> Grid:
    """A DataFrame's cells. Its index counts as a column if it has a name or holds names."""
    if any(frame.index.names) or frame.index.dtype.kind not in "iuf":
        names = [name or " " * (level + 1) for level, name in enumerate(frame.index.names)]
        frame = frame.reset_index(names=names, allow_duplicates=True)
    header: list[Any] = [
        None if re.fullmatch(r"Unnamed: \d+", str(c)) else c for c in frame.columns
    ]
    body = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    rows = ([c.tolist() if hasattr(c, "tolist") else c for c in row] for row in [header, *body])
    return Grid(label, filled_lines(rows, first=0), title=label)


def _trimmed(text: str) -> str | None:
    if "_x000" in text:  # how a workbook spells a tab or a line break
        text = re.sub("_x000[9ADad]_", " ", text)
    return text.strip().strip("\u200b\ufeff") or None


def _fit(text: str, delimiter: str, is_heading: Callable[[str], bool]) -> tuple[int, int, int]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    rows = [row for row in islice(filter(None, reader), TOP_LINES) if len(row) > 1]
    headings = [sum(is_heading(cell) for cell in row[:20] if len(cell) < 80) for row in rows]
    return max(headings, default=0), sum(headings), len(rows)


def _records(text: str, delimiter: str, label: str) -> Iterator[list[str]]:
    for long in re.finditer(rf"^.{{{_MOST_COLUMNS},}}", text, re.MULTILINE):
        if text.count(delimiter, *long.span()) > _MOST_COLUMNS:
            raise InputError(
                f"{label}: a line has over {_MOST_COLUMNS:,} cells. Give each row its own line."
            )
    if '" ' in text:  # the csv module refuses spaces after a closing quote
        quoted = rf'(?<![^{delimiter}\n])( *+"(?:[^"]|"")*+") *+(?=[{delimiter}\n]|\Z)'
        text = re.sub(quoted, r"\1", text)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    done = 0
    try:
        for record in reader:
            done += 1
            yield [c[1:] if c[:1] == "'" and FORMULA_START.match(c) else c for c in record]
    except csv.Error as error:
        raise InputError(
            f"{label}, row {done + 1}: a quote is not closed, or a cell is far too long ({error}). "
            'Inside quotes, write a quote as "".'
        ) from None
