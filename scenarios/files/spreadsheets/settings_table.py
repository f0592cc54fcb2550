"""The settings table: the scenario's own fields and the alliance's, a row or a column each."""

import re
from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

from cohaul.scenarios.errors import InputError, Problems, shown, suggestion, warn
from cohaul.scenarios.fields import FIELDS, Field
from cohaul.scenarios.files.spreadsheets.cell_values import NUMERIC, cell_value
from cohaul.scenarios.files.spreadsheets.familiar_names import familiar_field
from cohaul.scenarios.files.spreadsheets.headers import (
    headings_in,
    matching,
    near_miss,
    squeezed,
    stated_unit,
)
from cohaul.scenarios.files.spreadsheets.notes_and_merges import as_seen
from cohaul.scenarios.files.spreadsheets.numerals import decimal_marks, is_figure
from cohaul.scenarios.files.spreadsheets.raw_cells import Grid, Line, Measured
from cohaul.scenarios.files.spreadsheets.read_table import UNIT_HEADINGS, Table, top_lines
from cohaul.scenarios.files.spreadsheets.units.conversions import (
    conversion,
    converted,
    scaled,
    unit_of,
)
from cohaul.scenarios.files.spreadsheets.units.words import is_unit
from cohaul.scenarios.files.spreadsheets.wide_and_long import Laid
from cohaul.scenarios.validation.faults import UNREAD
from cohaul.scenarios.validation.limits import check_format

SETTINGS = FIELDS["settings"] | FIELDS["alliance"] | {"format": Field("number", "", "")}
_FIGURES = {name: field for name, field in SETTINGS.items() if field.kind == "number"}
SETTINGS_HEADER = ("setting", "value", "meaning")
_MOST_UNKNOWN = 10_000
_KEY_HEADINGS = ("setting", "settings", "field", "key", "parameter", "name", "option")


class _Setting(NamedTuple):
    place: str
    key: Any
    cell: Any
    unit: Any = None  # as a cell beside the value states it


class SettingsTable:
    """The settings' cells. `marks` finds their decimal mark, and `rows` then reads them."""

    def __init__(self, grid: Grid, problems: Problems) -> None:
        top, grid = top_lines(grid)
        self.table = Table(grid, problems, Line(0, []), [])
        header = max(
            top, key=lambda line: len({*map(_setting, line.cells[:200])} - {None}), default=None
        )
        across = header is not None and _runs_across(header, top)
        self._entries: dict[str, _Setting] = {}
        unknown = []
        for entry in self._across(header) if header and across else self._down(top):
            name = _setting(entry.key)
            if name is None:
                unknown.append(entry)
                if len(unknown) > _MOST_UNKNOWN:
                    raise InputError(
                        f"{grid.label}: over {_MOST_UNKNOWN:,} rows are not settings. Remove them."
                    )
            elif (first := self._entries.setdefault(name, entry)) is not entry:
                problems.add(entry.place, f"{name} is repeated from {first.place}. Keep one.")
        if stated := self._entries.get("format"):
            number = self.table.value(Line(0, [stated.cell]), 0, "number")
            check_format(stated.place, "scenario", stated.cell if number is UNREAD else number)
        for place, key, cell, _ in unknown:
            is_note = squeezed(key) in ("note", "notes", "comment", "comments")
            if is_note or (cell is None and not near_miss(key, SETTINGS, self._entries)):
                warn(place, f"ignoring {shown(key)}.")
            else:
                remedy = suggestion(str(key), SETTINGS)
                problems.add(place, f"{shown(key)} is not a setting. {remedy}")

    def marks(self) -> set[str]:
        entries = self._entries.items()
        return decimal_marks(e.cell for name, e in entries if SETTINGS[name].kind in NUMERIC)

    def rows(self, part: str, suppliers: Collection[str] = ()) -> Laid:
        """Read the settings of one `part`, "settings" or "alliance", as a table of one row."""
        row = {}
        for name, entry in self._entries.items():
            if name in FIELDS[part] and entry.cell is not None:
                try:
                    kind = SETTINGS[name].kind
                    heading = f"{entry.key} {entry.unit}"
                    value = cell_value(entry.cell, kind, heading, self.table.mark, suppliers)
                    row[name] = _in_own_unit(value, name, entry)
                except InputError as error:
                    self.table.problems.add(f"{entry.place}, {name}", str(error))
                    row[name] = UNREAD

        def locate(row: int, field: str | None, period: int) -> str:
            entry = self._entries.get(field or "")
            return f"{entry.place if entry else self.table.grid.label}, {field}"

        return Laid([row], locate)

    def _across(self, header: Line) -> Iterator[_Setting]:
        below: Iterator[Line] = (x for x in self.table.grid.lines if x.number > header.number)
        below = as_seen(self.table, below, header.filled())
        values, units = next(below, Line(header.number + 1, [])), Line(0, [])
        if values.cells and all(is_unit(values.cells[column]) for column in values.filled()):
            values, units = next(below, Line(values.number + 1, [])), values
        if second := next(below, None):
            self.table.problems.add(self.table.place(second.number), "is a second row. Keep one.")
        for column in sorted({*header.filled(), *values.filled()}):
            place, key = self.table.place(values.number), header.cell(column) or ""
            yield _Setting(place, key, values.cell(column), units.cell(column))

    def _down(self, top: list[Line]) -> Iterator[_Setting]:
        header = next((line for line in top if _is_header(line)), None)
        if header:
            value = next(c for c in header.filled() if matching(header.cells[c], ["value"]))
            key = next(c for c in header.filled() if matching(header.cells[c], _KEY_HEADINGS))
            ours = (*SETTINGS_HEADER, *_KEY_HEADINGS, *UNIT_HEADINGS)
            if extra := [c for c in header.cells if c is not None and not matching(c, ours)]:
                warn(self.table.grid.label, f"ignoring the column {', '.join(map(shown, extra))}.")
        else:
            keyed = (c for line in top for c in line.filled() if _setting(line.cells[c]))
            key = next(keyed, 0)
            value = key + 1
        start = header.number + 1 if header else 0
        headed = [
            c for c, x in enumerate(header.cells if header else ()) if matching(x, UNIT_HEADINGS)
        ]
        for line in as_seen(self.table, self.table.grid.lines, [value]):
            if line.number < start and (line is header or not _setting(line.cell(key))):
                if line is not header and any(map(_has_unit, line.cells)):
                    warn(self.table.place(line.number), "ignoring it. Give each setting its unit.")
                continue  # a title, or the header
            place = self.table.place(line.number)
            spilt = line.cell(value + 1) is not None and not (header and header.cell(value + 1))
            if spilt and self.table.grid.delimiter:
                self.table.problems.add(
                    place, "has a cell after its value. Quote a value that has a comma in it."
                )
            if line.cell(key) is not None or line.cell(value) is not None:
                beside = line.cell(headed[0] if headed else value + 1)
                is_free = not (header and header.cell(value + 1))
                unit = beside if headed or (is_free and is_unit(beside)) else None
                yield _Setting(place, line.cell(key) or "", line.cell(value), unit)


def _runs_across(header: Line, top: list[Line]) -> bool:
    """Whether the settings' names run across the `header` line, with their values below them."""
    if headings_in(header, ("periods", "speed_kmh")) == 2:
        return True
    columns = [column for column in header.filled() if _setting(header.cells[column])]
    below = [line for line in top if line.number > header.number]
    if not (columns and below) or _is_header(header):
        return False
    if any(_setting(line.cell(columns[0])) for line in top if line is not header):
        return False
    return len(columns) > 1 or any(is_figure(line.cell(columns[0])) for line in below[:1])


def _in_own_unit(value: Any, name: str, entry: _Setting) -> Any:
    """Convert a setting from any unit stated in its name, beside it, or in its cell's format."""
    shown_with = entry.cell.unit if isinstance(entry.cell, Measured) else None
    stated = (stated_unit(_key(entry.key), name), entry.unit, shown_with)
    said, unit = ", ".join(map(str, filter(None, stated))), unit_of(name, SETTINGS[name])
    if not said or unit is None:
        return value
    factor, warning, fault = conversion(said, unit)
    if fault:
        raise InputError(fault)
    if warning or factor != 1:
        warn(entry.place, warning or converted(said, unit, factor))
    return value if factor == 1 else scaled(value, factor)


def _is_header(line: Line) -> bool:
    return bool(headings_in(line, ["value"]) and headings_in(line, _KEY_HEADINGS))


def _has_unit(title: object) -> bool:
    """Whether a title names a unit that would need converting, such as pence or miles."""
    return bool(re.search(r"(?i)\b(pence|cents|miles?|mph|gallons?|thousands)\b", str(title)))


def _key(key: str) -> str:
    return re.sub(r"(?i)^alliance[ ._]+", "", key)


def _setting(key: object) -> str | None:
    if not isinstance(key, str):
        return None
    return matching(_key(key), SETTINGS) or familiar_field(_key(key), _FIGURES)
