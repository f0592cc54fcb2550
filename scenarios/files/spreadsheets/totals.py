"""Telling a row of totals from a row about something that is called Total."""

import math
import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from functools import lru_cache
from typing import Any

from cohaul.scenarios.errors import InputError, warn
from cohaul.scenarios.fields import Field
from cohaul.scenarios.files.spreadsheets.cell_values import NUMERIC
from cohaul.scenarios.files.spreadsheets.notes_and_merges import (
    KEEP,
    NOTE,
    is_marked_to_keep,
    is_placed,
    rows_in_words,
)
from cohaul.scenarios.files.spreadsheets.numerals import is_figure, parse_number
from cohaul.scenarios.files.spreadsheets.raw_cells import Line
from cohaul.scenarios.files.spreadsheets.table import Table
from cohaul.scenarios.names import tidy

_WORD = (
    r"(?:(?:grand|sub|sous|overall)[ -]?)?(?:totals?|totaal|totale|totaux)(?: g[ée]n[ée]ral)?"
    r"|sum|summe|suma|gesamt(?:summe|ergebnis)?|zwischensumme|ergebnis|average|合计|总计|小计|汇总"
)
_PLAIN = re.compile(rf"(?i)\W*(?:{_WORD})\W*(?:\(.*\))?")
_WITH_NAME = re.compile(rf"(?i)(?:{_WORD}|all)(?:\W+(?:for |of )?(.+))?|(.+?)\W+(?:{_WORD})\W*")
_HINT = re.compile("(?i)tot|sum|gesamt|ergebnis|average|^all|[计总]")
_MOST_HELD = 50


def may_be_skipped(name: str) -> bool:
    """Whether a row of this name could be taken for a total or a note."""
    return bool(_is_label(name) or NOTE.match(name))


@lru_cache(maxsize=16_384)
def _is_label(text: str) -> bool:
    return bool(_HINT.search(text) and any(p.fullmatch(text[:200]) for p in (_PLAIN, _WITH_NAME)))


def without_totals(
    table: Table, lines: Iterable[Line], fields: Mapping[str, Field], needed: Collection[str]
) -> Iterator[Line]:
    finder = _TotalsFinder(table, fields, needed)
    held: list[Line] = []
    totals: list[Line] = []
    for line in lines:
        must_wait = len(held) < _MOST_HELD if held else not finder.kept
        if must_wait and finder.is_list and finder.plain_label(line):
            held.append(line)  # a total above its rows is judged after them, and others after it
        elif finder.is_total(line):
            totals.append(line)
        else:
            yield line
    skipped = []
    for line in held + totals:
        if finder.is_total(line) if line in held else not finder.proved_real(line):
            skipped.append(line.number)
        else:
            yield line
    if skipped:
        what = "they are totals" if skipped[1:] else "it is a total"
        remedy = f" To keep a row, write yes in a column {KEEP}." if finder.is_list else ""
        warn(table.grid.label, f"skipping {rows_in_words(skipped)}, as {what}.{remedy}")


class _TotalsFinder:
    """Finds rows of totals: labelled like `Total`, and either incomplete or a sum of other rows."""

    def __init__(self, table: Table, fields: Mapping[str, Field], needed: Collection[str]) -> None:
        columns = table.columns
        words = [name for name in columns if fields[name].kind not in NUMERIC]
        self._table = table
        self._keys = [columns[n] for n in words if n in needed or n == "period"]
        self._keys = self._keys or [columns[name] for name in words]
        self._choices = [columns[name] for name in words if fields[name].kind == "choice"]
        self._figures = [c for n, c in columns.items() if n not in words] + [*table.period_columns]
        self._needed = [c for name, c in columns.items() if name in needed or name == "period"]
        places = [c for name, c in columns.items() if name in ("x", "y", "lat", "lon")]
        self._has_places = "lat" in fields or "x" in fields
        self._telling = places if self._has_places else self._figures  # if a row leaves them empty
        prices = [c for c, unit in table.units.items() if ("money", False) in unit.sizes]
        self._prices = [] if self._has_places else prices
        self.is_list = "name" in columns or len(self._keys) == 1  # of things, each in one row
        self._labelled = [columns["name"]] if "name" in columns else self._keys
        self._labelled = [
            *self._labelled,
            *range(min([*columns.values(), *self._figures], default=0)),
        ]
        self.kept: list[Line] = []
        self._since = 0  # how many were kept before the last total
        self._real: set[object] = set()  # labels that proved to be names

    def plain_label(self, line: Line) -> bool:
        return any(_PLAIN.fullmatch(text) for _, text in self._labels(line))

    def proved_real(self, line: Line) -> bool:
        """Whether a row that seemed a total is data, as another row with its label was."""
        is_full = not self.is_list and all(line.cell(c) is not None for c in self._needed)
        return is_full and any(label in self._real for _, label in self._labels(line))

    def is_total(self, line: Line) -> bool:
        labels = self._labels(line)
        if labels or line.number in self._table.grid.sheet.sums:
            found = any(self._is_total(line, *label) for label in labels or [(-1, "")])
        else:
            found = all(line.cell(c) is None for c in self._keys) and self._is_bare_total(line)
        if found:
            self._since = len(self.kept)
        else:
            self.kept.append(line)
        return found

    def _labels(self, line: Line) -> list[tuple[int, str]]:
        return [
            (column, cell)
            for column in self._labelled
            if isinstance(cell := line.cell(column), str) and _is_label(cell)
        ]

    def _is_bare_total(self, line: Line) -> bool:
        if None in self._real or not self._adds_up(line, -1, fewest=2):
            self._real.add(None)
            return False
        return True

    def _is_total(self, line: Line, column: int, label: str) -> bool:
        if is_marked_to_keep(self._table, line):
            return False
        if tidy(label) in self._table.names:
            lacks_a_name = any(line.cell(c) is None for c in self._keys if c > column)
            return lacks_a_name and bool(_PLAIN.fullmatch(label))
        is_plain = bool(_PLAIN.fullmatch(label)) or self._is_of_group(label)
        lacks = [c for c in self._needed if line.cell(c) is None]
        if lacks and is_plain:
            return True
        if label in self._real and not lacks:
            return False
        if self.is_list:
            found = self._is_total_of_list(line, column, label, is_plain)
        elif lacks:
            found = self._adds_up(line, column, fewest=1)
        else:
            fewest = 1 if self._table.names or self._since else 2
            found = is_plain and not self._has_details(line) and self._adds_up(line, column, fewest)
        if not found:
            self._real.add(label)
        return found

    def _is_total_of_list(self, line: Line, column: int, label: str, is_plain: bool) -> bool:
        others = [line.cell(c) for c in (*self._keys, *self._choices) if c != column >= 0]
        if any(map(self._describes, others)) or not self.kept:
            return False
        by_formula = line.number in self._table.grid.sheet.sums
        gaps = any(
            line.cell(c) is None and all(other.cell(c) is not None for other in self.kept)
            for c in self._telling
        ) and not any(line.cell(c) is not None for c in self._prices)
        figures = [c for c in self._figures if _figure(line.cell(c), ".")]
        sums = [_is_sum(line, self.kept, c) for c in figures]
        if len(self.kept) == 1:  # then a sum is a copy, and two real rows share many figures
            some = any(sums) and all(sums) and not self._has_places
        elif "average" in label.casefold():
            some = bool(figures) and all(_is_mean(line, self.kept, c) for c in figures)
        else:
            some = any(sums)
        if is_placed(self._table, line):
            found, ambiguous = by_formula and is_plain, some and all(sums)
        elif is_plain:
            found, ambiguous = gaps or some or by_formula, not self._has_places
        else:
            several = len(self.kept) > 1 and not self._has_places and len(sums) > 1
            found = by_formula or (some and gaps) or (several and all(sums))
            ambiguous = some and len(self.kept) > 1
        if ambiguous and not found:
            remark = f'"{label}" is read as a name. If the row is a total, remove it.'
            warn(self._table.place(line.number), remark)
        return found

    def _describes(self, cell: object) -> bool:
        """Whether a cell has words, such as a supplier's name, which a total would not have."""
        if not isinstance(cell, str):
            return False
        return tidy(cell) in self._table.names or (
            any(map(str.isalnum, cell)) and not is_figure(cell)
        )

    def _has_details(self, line: Line) -> bool:
        """Whether a line fills all columns that the previous row does, even text like a code."""
        above = {*self.kept[-1].filled()} if self.kept else set()
        texts = (c for c in above - {*self._keys, *self._figures} if not is_figure(line.cell(c)))
        return above <= {*line.filled()} and any(True for _ in texts)

    def _is_of_group(self, label: str) -> bool:
        """Whether a label names a subtotal, as `York Total` does below a row for York."""
        found = _WITH_NAME.fullmatch(label[:200])
        name = found and (found[1] or found[2])
        if self.is_list or not name or label in self._real:
            return False
        return any(str(line.cell(c)) == name for line in self.kept[-1:] for c in self._keys)

    def _adds_up(self, line: Line, column: int, fewest: int) -> bool:
        """Whether a line's figures are the sums of a group of at least `fewest` rows above it."""
        shared = [
            (c, cell)
            for c in self._keys
            if c != column and (cell := line.cell(c)) and not _WITH_NAME.fullmatch(str(cell)[:200])
        ]
        figures = [c for c in self._figures if _figure(line.cell(c), ".")]
        is_inner = column == max(self._keys, default=None)  # so the outer label may be a repeat
        scopes = [(self._since, shared), (0, shared), *[(0, [])] * is_inner]
        for start, same in scopes:
            group = [x for x in self.kept[start:] if all(x.cell(c) == cell for c, cell in same)]
            if figures and len(group) >= fewest and all(_is_sum(line, group, c) for c in figures):
                return True
        return False


def _is_sum(line: Line, group: list[Line], column: int) -> bool:
    """Whether a line's figure is the sum of the group's, under either decimal mark."""
    return any(
        math.isclose(
            _figure(line.cell(column), mark),
            sum(_figure(other.cell(column), mark) for other in group),
            rel_tol=1e-3,
        )
        for mark in ".,"
    )


def _is_mean(line: Line, group: list[Line], column: int) -> bool:
    """Whether a line's figure is within 1% of the mean of the group's filled cells."""
    cells = [other.cell(column) for other in group if other.cell(column) is not None]
    return any(
        math.isclose(
            _figure(line.cell(column), mark) * len(cells),
            sum(_figure(cell, mark) for cell in cells),
            rel_tol=0.01,
        )
        for mark in ".,"
        if cells
    )


def _figure(cell: Any, mark: str) -> float:
    """A cell's number, or 0 if it has none."""
    try:
        return parse_number(cell, mark) if isinstance(cell, str) else float(cell)
    except (InputError, TypeError, ValueError, OverflowError):
        return 0.0
