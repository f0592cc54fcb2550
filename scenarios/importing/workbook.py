"""A draft as a workbook, with the cells that are still to fill in marked."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from cohaul.scenarios.clock import clock_if_exact
from cohaul.scenarios.fields import FIELDS, WITH_ORDERS, explanation
from cohaul.scenarios.files.safe_writing import TO_FILL
from cohaul.scenarios.files.save import explained_workbook, int_if_whole
from cohaul.scenarios.files.spreadsheets.settings_table import SETTINGS_HEADER
from cohaul.scenarios.files.spreadsheets.table_names import SHEETS
from cohaul.scenarios.importing.draft import some
from cohaul.scenarios.importing.weights import Row

Tables = Mapping[str, Sequence[Row]]


class Gap(NamedTuple):
    """Cells that no export can fill."""

    sheet: str
    fields: tuple[str, ...]
    rows: Sequence[str]  # their names. With none, a new row is wanted
    what: str


def gaps(tables: Tables) -> Iterator[Gap]:
    sites = [*tables["suppliers"], *tables["retailers"]]
    place = ("x", "y") if any("x" in site for site in sites) else ("lat", "lon")
    where = " and ".join(place)
    yield Gap("settings", ("speed_kmh",), ["speed_kmh"], "speed_kmh, the trucks' mean speed")
    yield Gap("depot", ("name", *place), [], "where hired trucks start, unless none is hired")
    if not tables["suppliers"]:
        yield Gap("suppliers", ("name", *place), [], f"each supplier's name, {where}")
    for sheet, fields in (("suppliers", place), ("retailers", place), ("products", ("supplier",))):
        if lacking := [row["name"] for row in tables[sheet] if None in map(row.get, fields)]:
            yield Gap(sheet, fields, lacking, f"the {' and '.join(fields)} of {some(lacking)}")
    prices = "fixed_cost", "cost_per_km", "rent_per_hour"
    what = "each type of truck, with its capacity and prices, and its owner unless it is hired"
    yield Gap("vehicles", ("name", "capacity_kg", *prices), [], what)


def workbook(tables: Tables, to_fill: Sequence[Gap]) -> bytes:
    settings = WITH_ORDERS["settings"] | {"speed_kmh": TO_FILL}
    sheets: dict[str, list[list[Any]]] = {
        "settings": [
            list(SETTINGS_HEADER),
            *(
                [f, settings.get(f), explanation(t, f)]
                for t in ("settings", "alliance")
                for f in FIELDS[t]
            ),
        ]
    }
    for sheet in (sheet for sheet in SHEETS[1:] if sheet != "demand"):
        rows = list(tables.get(sheet, ()))
        for gap in (gap for gap in to_fill if gap.sheet == sheet):
            marks, named = dict.fromkeys(gap.fields, TO_FILL), set(gap.rows)
            rows = [marks | _given(row) if row["name"] in named else row for row in rows] or [marks]
        fields = list(FIELDS[sheet])
        sheets[sheet] = [fields, *([_cell(sheet, f, row.get(f)) for f in fields] for row in rows)]
    return explained_workbook(sheets)


def _given(row: Row) -> Row:
    return {field: value for field, value in row.items() if value is not None}


def _cell(sheet: str, field: str, value: Any) -> Any:
    if isinstance(value, float) and FIELDS[sheet][field].kind == "hours":
        return clock_if_exact(value)
    return int_if_whole(value)
