"""A table whose header is known: the place of each cell, and its value in its field's unit."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from cohaul.scenarios.clock import Weekday
from cohaul.scenarios.errors import InputError, Problems, shown, warn
from cohaul.scenarios.fields import Field, Kind
from cohaul.scenarios.files.spreadsheets.cell_values import NUMERIC, cell_value, is_time
from cohaul.scenarios.files.spreadsheets.numerals import decimal_marks
from cohaul.scenarios.files.spreadsheets.period_labels import Label
from cohaul.scenarios.files.spreadsheets.raw_cells import Grid, Line, Measured
from cohaul.scenarios.files.spreadsheets.units.conversions import (
    Conversion,
    Unit,
    conversion,
    converted,
    scaled,
)
from cohaul.scenarios.validation.faults import UNREAD


@dataclass
class Table:
    grid: Grid
    problems: Problems
    header: Line
    lines: Iterable[Line]  # below the header
    columns: dict[str, int] = field(default_factory=dict)  # by field
    period_columns: dict[int, Label] = field(default_factory=dict)
    mark: str | None = ""  # the decimal mark, as `parse_number` takes it
    first_day: Weekday | None = None  # the scenario's, from which weekdays and dates count
    units: dict[int, Unit] = field(default_factory=dict)  # of each column of figures
    factors: dict[int, float] = field(default_factory=dict)  # that bring its figures to that unit
    unit_columns: dict[int, int] = field(default_factory=dict)  # where each line states its own
    names: Collection[str] = ()  # known to be real, so never a total. Set it before reading lines
    _told: set[str] = field(default_factory=set)

    @property
    def has_periods(self) -> bool:
        return bool(self.period_columns) or "period" in self.columns

    def place(self, row: int, column: int | None = None) -> str:
        if column is None:
            return f"{self.grid.label}, row {row}"
        heading = (self.grid.own_header or self.header).cell(column)
        title = self.period_columns[column].text if column in self.period_columns else heading
        name = f"column {title}" if heading is not None else f"cell {column + 1}"
        return f"{self.grid.label}, row {row}, {name[:80]}"

    def value(self, line: Line, column: int, kind: Kind, suppliers: Collection[str] = ()) -> Any:
        """A cell's value. An empty cell gives None; a bad one is reported and gives UNREAD."""
        try:
            return self.read(line, column, kind, suppliers)
        except InputError as error:
            self.problems.add(self.place(line.number, column), str(error))
            return UNREAD

    def read(self, line: Line, column: int, kind: Kind, suppliers: Collection[str] = ()) -> Any:
        """A cell's value in its field's unit. Raises an InputError for the caller to locate."""
        cell = line.cell(column)
        value = cell_value(cell, kind, self.header.cell(column), self.mark, suppliers)
        if self.factors or self.unit_columns or isinstance(cell, Measured):
            return self._in_own_unit(value, line, column) if kind in NUMERIC else value
        return value

    def row(self, line: Line, fields: Mapping[str, Field]) -> dict[str, Any]:
        """The values of a line's filled cells, by field."""
        return {
            name: self.value(line, column, fields[name].kind)
            for name, column in self.columns.items()
            if line.cell(column) is not None
        }

    def marks(self, fields: Mapping[str, Field]) -> set[str]:
        """The decimal marks that the table's figures show to be in use."""
        columns = [column for name, column in self.columns.items() if fields[name].kind in NUMERIC]
        columns += self.period_columns
        return decimal_marks(line.cell(column) for line in self.lines for column in columns)

    def settle_mark(self, marks: set[str]) -> None:
        """Choose the decimal mark. With no evidence it is the point, or unknown if `;` delimits."""
        if marks:
            self.mark = min(marks) if len(marks) == 1 else None
        else:
            self.mark = None if self.grid.delimiter == ";" else ""

    def convert(self, column: int, place: str, said: str, found: Conversion) -> None:
        """Apply a unit conversion to a whole column, or report why it cannot be applied."""
        if found.fault and self._is_news(found.fault):
            self.problems.add(place, found.fault)
        elif found.warning:
            self.note(place, found.warning)
        elif found.factor != 1:
            self.factors[column] = found.factor
            self.note(place, converted(said, self.units[column], found.factor))

    def note(self, place: str, message: str) -> None:
        """Give a warning at `place`, unless the same message has been given already."""
        if self._is_news(message):
            warn(place, message)

    def _is_news(self, message: str) -> bool:
        known = message in self._told
        self._told.add(message)
        return not known

    def _in_own_unit(self, value: Any, line: Line, column: int) -> Any:
        cell, factor = line.cell(column), self.factors.get(column, 1.0)
        if column not in self.units or value is None or is_time(cell):
            return value
        said = cell.unit if isinstance(cell, Measured) else None
        if said is None and column in self.unit_columns:
            said = line.cell(self.unit_columns[column])
        if isinstance(said, str):
            factor = self._stated_factor(said, line, column)
        return value if factor == 1 else scaled(value, factor)

    def _stated_factor(self, said: str, line: Line, column: int) -> float:
        """The conversion factor for a unit that one cell's format or one line states."""
        unit, factor = self.units[column], self.factors.get(column, 1.0)
        found = conversion(said, unit)
        if found.fault:
            raise InputError(found.fault)
        if found.warning:
            self.note(self.place(line.number, column), found.warning)
            return factor
        if factor not in (1, found.factor):
            raise InputError(f"the unit {shown(said)} is not that of its column. Mend one.")
        if factor != found.factor:
            self.note(self.place(line.number, column), converted(said, unit, found.factor))
        return found.factor
