"""Writing a scenario as TOML, a workbook, a folder of CSV or DataFrames, each column explained."""

import math
import textwrap
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from itertools import product
from pathlib import Path
from typing import TYPE_CHECKING, Any

import tomli_w

from cohaul.scenarios.clock import clock_if_exact
from cohaul.scenarios.distances import DistanceTable
from cohaul.scenarios.errors import InputError
from cohaul.scenarios.fields import CLOCKS, FIELDS, ONE_ROW, SERIES, TABLE_FIELDS, explanation
from cohaul.scenarios.files.safe_writing import (
    PathLike,
    check_access,
    csv_bytes,
    workbook_bytes,
    write_bytes,
    write_folder,
)
from cohaul.scenarios.files.spreadsheets.cell_values import NOBODY, NUMERIC
from cohaul.scenarios.files.spreadsheets.notes_and_merges import KEEP
from cohaul.scenarios.files.spreadsheets.settings_table import SETTINGS_HEADER
from cohaul.scenarios.files.spreadsheets.table_names import GUIDE, SHEETS
from cohaul.scenarios.files.spreadsheets.totals import may_be_skipped
from cohaul.scenarios.model import Scenario
from cohaul.scenarios.table import TableScenario
from cohaul.scenarios.validation.limits import check_size
from cohaul.scenarios.validation.validate import data_but_distances

if TYPE_CHECKING:
    import pandas as pd

Cells = list[list[Any]]  # the header, then the rows

_MOST_PAIRS = 10_000  # more distances than this are written as a matrix, which is far smaller
# What an unused table would look like. Written out empty, it would clash with one added below.
_SAMPLES = {
    "depot": 'depot = { name = "Haulier", x = 0, y = 0 }',
    "tariffs": 'tariffs = [{ name = "Pallet network", per_drop = 8, per_pallet = 38 }]',
    "demand": 'demand = [{ retailer = "A", product = "B", mean_kg = 300 }]',
    "orders": 'orders = [{ date = 2026-01-05, retailer = "A", product = "B", kg = 300 }]',
    "distances": 'distances = [{ from = "A", to = "B", km = 12.5 }]',
    "events": 'events = [{ season = 3, kind = "fuel_price", factor = 1.2 }]',
    "alliance": '[alliance]\nrule = "shapley"',
}
_SERIES_NOTES = {
    "demand": "To vary it, leave it empty and fill columns headed 1, 2, 3 and so on.",
    "products": "To vary it, leave it empty and fill columns headed supply_kg 1, supply_kg 2 ...",
}


def save_scenario(scenario: Scenario, path: PathLike) -> None:
    """Write a .toml file, an .xlsx workbook or, for a path with no suffix, a folder of CSV."""
    check_access(path)
    target = Path(path)
    suffix = target.suffix.lower()
    if target.is_dir() or not suffix:
        tables = _tables(scenario, _as_written(scenario))
        files = {f"{name}.csv": csv_bytes(cells) for name, cells in tables.items()}
        check_size(str(path), sum(map(len, files.values())))
        write_folder(path, files | {f"{GUIDE}.txt": _guide_text(tables).encode()})
        return
    if suffix == ".toml":
        content = "\n".join(_toml_lines(scenario)).encode()
    elif suffix == ".xlsx":
        content = explained_workbook(_tables(scenario, _as_written(scenario)))
    else:
        raise InputError(
            f"{path}: a scenario cannot be saved as {suffix}. "
            "End the name in .toml or .xlsx, or leave the suffix off for a folder of CSV."
        )
    check_size(str(path), len(content))
    write_bytes(path, content)


def explained_workbook(sheets: dict[str, Cells]) -> bytes:
    """An .xlsx file of the sheets, with each column explained in a note and on a last sheet."""
    notes = {table: dict(_explained(table, sheets[table][0])) for table in sheets}
    guide = [[table, *pair] for table in list(sheets)[1:] for pair in notes[table].items()]
    return workbook_bytes(sheets | {GUIDE: [["sheet", "column", "meaning"], *guide]}, notes)


def scenario_to_frames(scenario: Scenario) -> "dict[str, pd.DataFrame]":
    """A DataFrame for each table, as `load_scenario` takes them."""
    import pandas as pd

    frames = {}
    for name, (header, *rows) in _tables(scenario, data_but_distances(scenario)).items():
        frame = pd.DataFrame(rows, columns=header, dtype=object if name == "settings" else None)
        fields = FIELDS.get(name, {})
        figures = [c for c in header if c in fields and fields[c].kind in NUMERIC]
        if name == "distances" and header != list(FIELDS[name]):
            figures = []  # a matrix, whose corner says km above the sites' names
        frames[name] = frame.astype(dict.fromkeys(figures, float))
    return frames


def _tables(scenario: Scenario, data: dict[str, Any]) -> dict[str, Cells]:
    if isinstance(scenario, TableScenario):
        given: dict[str, Cells] = {
            table: [list(fields), *([*map(_cell, map(row.get, fields))] for row in data[table])]
            for table, fields in TABLE_FIELDS.items()
            if table not in ONE_ROW and table in data
        }
        return {"settings": [list(SETTINGS_HEADER), *_settings(scenario, TABLE_FIELDS)], **given}
    tables: dict[str, Cells] = {"settings": [list(SETTINGS_HEADER), *_settings(scenario, FIELDS)]}
    for table in SHEETS[1:]:
        rows = data.get(table, [])
        rows = [rows] if isinstance(rows, dict) else rows
        is_roads = table == "distances"
        tables[table] = _distances(scenario) if is_roads else _cells(table, rows, scenario.periods)
    return tables


def _settings(scenario: Scenario, fields: Mapping[str, Iterable[str]]) -> Iterator[list[Any]]:
    for table, record in (("settings", scenario), ("alliance", scenario.alliance)):
        for field in fields[table]:
            value = getattr(record, field)
            if isinstance(value, tuple):
                value = "+".join(value) or NOBODY
            yield [field, int_if_whole(value), explanation(table, field)]


def _cells(table: str, rows: list[dict[str, Any]], periods: int) -> Cells:
    """A table's header and rows. A value that varies by period gets a column for each period."""
    series, header = SERIES.get(table, ""), list(FIELDS[table])
    if any(isinstance(row.get(series), list) for row in rows):
        prefix = "" if table == "demand" else f"{series} "
        spread = [f"{prefix}{period}" for period in range(1, periods + 1)]
        after = header.index(series) + 1
        header[after:after] = spread
        for row in rows:
            if isinstance(row.get(series), list):
                row.update(zip(spread, row.pop(series), strict=True))
    # No other table names a vehicle or a tariff, so nothing else would show that Total is one.
    if table in ("vehicles", "tariffs") and any(may_be_skipped(row["name"]) for row in rows):
        header.append(KEEP)
        rows = [row | {KEEP: "yes"} for row in rows]
    return [header, *([_cell(row.get(field)) for field in header] for row in rows)]


def _cell(value: Any) -> Any:
    if not isinstance(value, list):
        return int_if_whole(value)
    text = ", ".join(map(str, value))
    return f", {text}" if text.startswith("[") else text  # or the word would lose its brackets


def _as_written(scenario: Scenario) -> dict[str, Any]:
    """The scenario's data for saving, with times of day as HH:MM wherever that is exact."""
    data = data_but_distances(scenario)
    for table, fields in CLOCKS.items():
        for row, field in product(data.get(table, ()), fields):
            if row.get(field, math.inf) <= 48:
                row[field] = clock_if_exact(row[field])
    for row in data.get("orders", ()):
        row["date"] = date.fromisoformat(row["date"])
    return data


def _distances(scenario: Scenario) -> Cells:
    table = DistanceTable.of(scenario.distances)
    if len(table) <= _MOST_PAIRS or table.hours is not None:
        return _cells("distances", table.to_data(), scenario.periods)
    names = [site.name for site in scenario.sites]
    km, _ = table.square(names)
    rows = ([None if math.isnan(k) else int_if_whole(k) for k in row.tolist()] for row in km)
    return [["km", *names], *([name, *row] for name, row in zip(names, rows, strict=True))]


def int_if_whole(value: Any) -> Any:
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _explained(table: str, header: Sequence[Any]) -> Iterator[tuple[str, str]]:
    is_given = table == "coalitions" or (table == "suppliers" and "weight" in header)
    for field in (TABLE_FIELDS if is_given else FIELDS)[table]:
        note = f" {_SERIES_NOTES[table]}" if field == SERIES.get(table) else ""
        yield field, explanation(table, field) + note


def _guide_text(tables: dict[str, Cells]) -> str:
    lines = ["Each CSV file here is one table. An empty cell takes the default."]
    for table, (header, *_) in list(tables.items())[1:]:
        notes = (f"  {name}: {text}" for name, text in _explained(table, header))
        lines += ["", f"{table}.csv", *notes]
    return "\n".join([*lines, ""])


def _toml_lines(scenario: Scenario) -> Iterator[str]:
    """Yield the scenario as TOML: a line for each row, under comments that explain the fields."""
    data = _as_written(scenario)
    data["distances"] = DistanceTable.of(scenario.distances).to_data()
    fields = TABLE_FIELDS if isinstance(scenario, TableScenario) else FIELDS
    for table in sorted(fields, key=lambda table: table == "alliance"):
        values = data if table == "settings" else data.get(table, {})
        yield from _comments(table, fields[table])
        if table in _SAMPLES and not values and table not in data.keys() & {"demand"}:
            yield from (f"# {line}" for line in _SAMPLES[table].split("\n"))
        elif table == "depot":
            yield f"depot = {_toml(values)}"
        elif table in ONE_ROW:
            yield from ["[alliance]"] if table == "alliance" else []
            yield from (f"{f} = {_toml(values[f])}" for f in fields[table] if f in values)
        else:
            yield from (f"{table} = [", *(f"  {_toml(row)}," for row in values), "]")
        yield ""


def _comments(table: str, fields: Iterable[str]) -> Iterator[str]:
    for field in fields:
        note = " One number, or a list by period." if field == SERIES.get(table) else ""
        text = f"{field}: {explanation(table, field)}{note}"
        yield from textwrap.wrap(text, 100, initial_indent="# ", subsequent_indent="#   ")


def _toml(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {_toml(item)}" for key, item in value.items()) + " }"
    if isinstance(value, list):
        return f"[{', '.join(map(_toml, value))}]"
    return tomli_w.dumps({"v": int_if_whole(value)}).removeprefix("v = ").rstrip()
