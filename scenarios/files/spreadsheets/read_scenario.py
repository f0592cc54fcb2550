"""A scenario from a grid for each table: a workbook, a folder of CSV, or DataFrames."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from cohaul.scenarios.clock import WEEKDAYS, Weekday, weekday_number
from cohaul.scenarios.errors import InputError, Problems, shown, warn
from cohaul.scenarios.fields import (
    FIELDS,
    KEYS,
    NEWER_NAMES,
    OPTIONAL_TABLES,
    SERIES,
    TABLE_FIELDS,
    WITH_ORDERS,
    Field,
    required,
)
from cohaul.scenarios.files.spreadsheets.distance_matrix import (
    SiteHeadings,
    matrix_as_seen,
    matrix_header,
    matrix_rows,
)
from cohaul.scenarios.files.spreadsheets.familiar_names import familiar_table
from cohaul.scenarios.files.spreadsheets.headers import matching
from cohaul.scenarios.files.spreadsheets.newer_names import ignore_other_columns
from cohaul.scenarios.files.spreadsheets.preview import COLUMNS, by_span, first_lines, period_span
from cohaul.scenarios.files.spreadsheets.raw_cells import Grid, Line, csv_grid, frame_grid
from cohaul.scenarios.files.spreadsheets.read_table import Table, read_table, top_lines
from cohaul.scenarios.files.spreadsheets.settings_table import (
    SETTINGS,
    SETTINGS_HEADER,
    SettingsTable,
)
from cohaul.scenarios.files.spreadsheets.table_names import GUIDE, SHEETS, Source, table_grids
from cohaul.scenarios.files.spreadsheets.units.columns import warn_of_currencies
from cohaul.scenarios.files.spreadsheets.wide_and_long import (
    Laid,
    long_demand,
    order_rows,
    plain_rows,
)
from cohaul.scenarios.files.spreadsheets.xlsx import workbook_grids
from cohaul.scenarios.model import Scenario
from cohaul.scenarios.names import tidy
from cohaul.scenarios.validation.consistency import SITE_TABLES
from cohaul.scenarios.validation.limits import MOST, check_count, check_repeats, check_size
from cohaul.scenarios.validation.validate import (
    scenario_from_data,
    scenario_from_rows,
    stated_periods,
)

__all__ = ["GUIDE", "SHEETS", "read_folder", "read_frames", "read_workbook"]

_MAY_BE_ABSENT = (*OPTIONAL_TABLES, "demand")  # since orders may take its place
_HEADINGS = {*SETTINGS, *SETTINGS_HEADER, *(name for table in SHEETS for name in COLUMNS[table])}
# Names are learnt from these first, so that a shop called Total is known when others name it.
_FIRST = ("suppliers", "retailers", "products", "orders")
_NAMING = ("products", "demand", "orders", "distances")  # the tables that repeat such names


def read_workbook(path: Path) -> Scenario:
    grids = workbook_grids(path)
    sources = [
        (title, grid.label, partial(grids.__getitem__, title)) for title, grid in grids.items()
    ]
    return _ScenarioReader(str(path), "a sheet named {}").scenario(sources, path.stem)


def read_folder(path: Path) -> Scenario:
    try:
        visible = [f for f in sorted(path.iterdir()) if f.is_file() and f.name[0] not in ".~"]
        files = [file for file in visible if file.suffix.lower() in (".csv", ".tsv", ".txt")]
        size = sum(file.stat().st_size for file in files if _table_named(file.stem))
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}).") from None
    check_size(str(path), size)
    tables = {matching(file.stem, SHEETS) for file in files}
    for file in visible:
        if (table := matching(file.name.partition(".")[0], SHEETS)) and table not in tables:
            remedy = f"a folder's tables are CSV files. Save it as {table}.csv."
            if table not in NEWER_NAMES:
                raise InputError(f"{file}: {remedy}")
            warn(str(file), f"ignoring it, as {remedy}")
    sources = [
        (file.stem, str(file), partial(csv_grid, file, lambda c: bool(matching(c, _HEADINGS))))
        for file in files
    ]
    return _ScenarioReader(str(path), "{}.csv").scenario(sources, path.resolve().name or "scenario")


def _table_named(title: str) -> str | None:
    return matching(title, SHEETS) or familiar_table(title)


def read_frames(frames: Mapping[str, Any]) -> Scenario:
    """Read a scenario from DataFrames or lists of rows. `settings` and `depot` may be dicts."""
    import pandas as pd

    def grid(name: str) -> Grid:
        table = frames[name]
        if isinstance(table, Mapping | pd.Series):
            table = dict(table)
            pairs = pd.DataFrame(table.items(), columns=SETTINGS_HEADER[:2], dtype=object)
            table = pairs if name == "settings" else [table]
        if isinstance(table, list) and all(isinstance(row, Mapping) for row in table):
            table = pd.DataFrame(table, dtype=object)
        if not isinstance(table, pd.DataFrame):
            raise InputError(f"{name}: {shown(table)} is not a table. Give a pandas DataFrame.")
        return frame_grid(name, table)

    for name in frames:
        if name in SETTINGS:
            raise InputError(f'{name}: put this under "settings", as a mapping or a DataFrame.')
    sources = [(str(name), str(name), partial(grid, name)) for name in frames]
    return _ScenarioReader("DataFrames", "a DataFrame under {}").scenario(sources, "scenario")


class _ScenarioReader:
    def __init__(self, source: str, table_form: str) -> None:
        self._source = source
        self._table_form = table_form
        self._problems = Problems()
        self._labels: dict[str, str] = {}
        self._laid: dict[str, Laid] = {}
        self._marks: dict[str, set[str]] = {}  # proved by any file, for each delimiter
        self._has_orders = False
        self._span: str | None = None  # how long a period is, if it is not a day
        self._known: set[str] = set()  # the names in the tables that have been read
        self._on_roads: set[str] = set()  # the names among the distances

    def scenario(self, sources: Sequence[Source], default_name: str) -> Scenario:
        by_name = {matching(s[0], TABLE_FIELDS) or _table_named(s[0]): s[2] for s in sources}
        if "coalitions" in by_name and "products" not in by_name:
            return self._of_given_costs(by_name, default_name)
        grids = self._grids(sources)
        self._on_roads = _names_on_roads(first_lines("distances", grids))
        for name in list(grids):
            ignore_other_columns(name, grids)
        distances = grids.pop("distances", None)
        settings = None
        if "settings" in grids:
            settings = SettingsTable(grids.pop("settings"), self._problems)
        tables = {}
        for name in (name for name in dict.fromkeys([*_FIRST, *grids]) if name in grids):
            if table := self._table(name, grids[name]):
                tables[name] = table
            if table and name == "orders":
                self._has_orders = bool(table.lines)
        if "demand" not in self._labels and not self._has_orders:
            remedy = self._table_form.format("demand")
            self._problems.add(self._source, f"the table demand is missing. Add {remedy}.")
        proofs = [(table, table.marks(COLUMNS[name])) for name, table in tables.items()]
        self._settle_marks(proofs + ([(settings.table, settings.marks())] if settings else []))
        if settings:
            self._laid["settings"] = settings.rows("settings")
            self._laid["settings"].rows[0].setdefault("name", default_name)
        periods = stated_periods(self._rows(), self._place)
        for name, table in tables.items():
            table.first_day = self._first_day()
            if name == "orders":
                self._laid[name] = order_rows(table)
            elif "period" not in table.columns:
                self._laid[name] = plain_rows(table, name, periods)
            elif table.period_columns:
                self._problems.add(
                    table.grid.label, "has a period column and a column for each period. Use one."
                )
            else:
                self._laid[name] = long_demand(table, periods)
        if settings:
            self._laid["alliance"] = settings.rows("alliance", self._names("suppliers"))
        currency = (self._rows().get("settings") or [{}])[0].get("currency")
        warn_of_currencies(tables.values(), currency, self._source)
        if distances:
            self._read_distances(distances)
        if "depot" in self._laid and (count := len(self._laid["depot"].rows)) > 1:
            self._problems.add(self._labels["depot"], f"has {count} rows. Give exactly one depot.")
        absent: dict[str, list[Any]] = {
            t: [] for t in _MAY_BE_ABSENT if t in SHEETS and t not in self._labels
        }
        return scenario_from_rows(absent | self._rows(), self._place, self._problems)

    def _of_given_costs(
        self, tables: Mapping[str | None, Callable[[], Grid]], default_name: str
    ) -> Scenario:
        data: dict[str, Any] = {}
        for name in (name for name in tables if name and name != "settings"):
            top, grid = top_lines(tables[name]())
            fields = TABLE_FIELDS.get(name, FIELDS.get(name, {}))
            if top and (table := read_table(grid, fields, list(fields)[:1], self._problems)):
                table.names = {str(cell) for line in top for cell in line.cells[:1]}
                table.lines = list(table.lines)
                table.settle_mark(table.marks(fields))
                data[name] = [_row_of_given_costs(table, line, fields) for line in table.lines]
        if "settings" in tables:
            settings = SettingsTable(tables["settings"](), self._problems)
            settings.table.settle_mark(settings.marks())
            names = {str(row.get("coalition")) for row in data.get("coalitions", ())}
            data |= settings.rows("settings").rows[0]
            data["alliance"] = settings.rows("alliance", names).rows[0]
        self._problems.raise_any()
        return scenario_from_data({"name": default_name, "coalitions": [], **data}, self._source)

    def _rows(self) -> dict[str, list[Any]]:
        return {name: laid.rows for name, laid in self._laid.items()}

    def _first_day(self) -> Weekday | None:
        day = (self._rows().get("settings") or [{}])[0].get("first_day")
        number = weekday_number(day) if isinstance(day, str) else None
        return None if number is None else WEEKDAYS[number]

    def _names(self, *tables: str) -> set[str]:
        rows = self._rows()
        names = (row.get("name") for table in tables for row in rows.get(table, ()))
        return {name for name in names if isinstance(name, str)}

    def _place(
        self, table: str, row: int | None = None, field: str | None = None, period: int = 0
    ) -> str:
        if row is None:
            return self._labels.get(table, self._source)
        return self._laid[table].place(row, field, period)

    def _grids(self, sources: Iterable[Source]) -> dict[str, Grid]:
        grids, self._labels = table_grids(sources, self._problems)
        for name in SHEETS:
            if name not in (*self._labels, *_MAY_BE_ABSENT):
                remedy = self._table_form.format(name)
                self._problems.add(self._source, f"the table {name} is missing. Add {remedy}.")
        self._has_orders = len(first_lines("orders", grids)) > 1
        self._span = period_span(grids, self._source, self._has_orders)
        return grids

    def _table(self, name: str, grid: Grid) -> Table | None:
        top, grid = top_lines(grid)
        if name == "demand" and self._has_orders and not top:
            del self._labels[name]
            return None
        defaults = WITH_ORDERS.get(name, {}) if self._has_orders else {}
        needed = [field for field in required(name) if field not in defaults]
        fields = by_span(COLUMNS[name], self._span) if self._span else COLUMNS[name]
        table = read_table(grid, fields, needed, self._problems, SERIES.get(name, ""))
        if table:
            if name in (*_NAMING, *SITE_TABLES):
                table.names = self._known if name in _NAMING else self._on_roads
            table.lines = list(_within_limit(name, table))
            for column in (c for key, c in table.columns.items() if key in ("name", "supplier")):
                self._known |= {tidy(str(line.cell(column))) for line in table.lines}
            if name == "demand" and not (table.lines or self._has_orders):
                warn(grid.label, "has no rows, so there is nothing to deliver.")
        return table

    def _settle_marks(self, proofs: list[tuple[Table, set[str]]]) -> None:
        """Set each table's decimal mark from its figures, or else from similar CSV files."""
        for table, marks in proofs:
            if table.grid.delimiter in (";", "\t"):  # similar: both use `;`, or both tabs
                self._marks.setdefault(table.grid.delimiter, set()).update(marks)
        for table, marks in proofs:
            table.settle_mark(marks or self._marks.get(table.grid.delimiter, set()))

    def _read_distances(self, grid: Grid) -> None:
        top, grid = top_lines(grid)
        sites = SiteHeadings(self._names(*SITE_TABLES))
        if header := matrix_header(top, sites):
            marks = self._marks.get(grid.delimiter, set())
            grid = matrix_as_seen(grid, header, self._problems)
            self._laid["distances"] = matrix_rows(grid, header, sites, self._problems, marks)
        elif table := self._table("distances", grid):
            self._settle_marks([(table, table.marks(FIELDS["distances"]))])
            self._laid["distances"] = plain_rows(table, "distances", None)


def _row_of_given_costs(table: Table, line: Line, fields: Mapping[str, Field]) -> dict[str, Any]:
    if "cost" in table.columns and line.cell(table.columns["cost"]) == "infeasible":
        fields = {**fields, "cost": fields["coalition"]}  # it is read as text
    return table.row(line, fields)


def _names_on_roads(lines: list[Line]) -> set[str]:
    """The names in those lines of the distances table whose first three cells have no gap."""
    filled = ((line, line.filled()) for line in lines)  # a line with a gap may be a total
    whole = (line for line, columns in filled if columns[2:3] == [columns[0] + 2])
    return {tidy(cell) for line in whole for cell in line.cells if isinstance(cell, str)}


def _within_limit(name: str, table: Table) -> Iterator[Line]:
    """The table's lines, refused as soon as there are too many."""
    pairs, keys = set(), set()
    for count, line in enumerate(table.lines, 1):
        if name in MOST:
            check_count(table.grid.label, name, count)
        elif name == "demand":
            pairs.add(tuple(str(line.cell(table.columns[key])) for key in KEYS[name]))
            check_count(table.grid.label, "demand pairs", len(pairs))
            check_count(table.grid.label, "periods", count / MOST["demand pairs"])
        elif name in KEYS or name == "depot":
            keys.add(hash(tuple(str(line.cell(table.columns[key])) for key in KEYS.get(name, ()))))
            check_repeats(table.grid.label, count - len(keys))
        yield line
