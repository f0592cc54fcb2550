"""Tables and columns whose names the first release ignored, so that they may hold something else.

Stored files must keep opening. Each is read only if it holds what its name now means.
"""

import difflib
import math
from collections.abc import Collection, Iterator
from contextlib import suppress
from functools import cache
from itertools import pairwise
from typing import Any

from pydantic import TypeAdapter, ValidationError

from cohaul.scenarios.errors import InputError, shown, suggestion, warn
from cohaul.scenarios.fields import FIELDS, NEWER_NAMES, RECORDS, SERIES, required
from cohaul.scenarios.files.spreadsheets.cell_values import cell_value
from cohaul.scenarios.files.spreadsheets.distance_matrix import SiteHeadings
from cohaul.scenarios.files.spreadsheets.headers import (
    headings_in,
    matching,
    near_miss,
    stated_unit,
)
from cohaul.scenarios.files.spreadsheets.preview import Preview, first_lines, preview
from cohaul.scenarios.files.spreadsheets.raw_cells import TOP_LINES, Grid, Line
from cohaul.scenarios.files.spreadsheets.read_table import UNIT_HEADINGS
from cohaul.scenarios.files.spreadsheets.units.conversions import conversion, unit_of
from cohaul.scenarios.files.spreadsheets.units.words import is_unit, terms
from cohaul.scenarios.validation.consistency import REFERENCES, SITE_TABLES
from cohaul.scenarios.validation.faults import reworded

Grids = dict[str, Grid]

_NEWER_SETTINGS = ("first_day", "replanning", "notice_seasons")
_PRICES = ("per_drop", "per_kg", "per_pallet", "per_tonne_km")
_BULK = {"capacity_m3": "m3_per_tonne", "capacity_pallets": "kg_per_pallet"}


def is_recent(grids: Grids) -> bool:
    """Whether the file uses a setting that was added after cohaul's first release."""
    lines = first_lines("settings", grids)[:TOP_LINES]
    return any(headings_in(line, _NEWER_SETTINGS) for line in lines)


def reason_to_ignore(table: str, grids: Grids) -> str | None:
    """Why a sheet named orders, tariffs or distances seems not to be that table, or None."""
    if table == "distances":
        sites = SiteHeadings({n for t in SITE_TABLES for n in preview(t, grids).texts("name")})
        joins = any(sites.count(line.cells) > 1 for line in first_lines(table, grids)[:TOP_LINES])
        return None if joins else "No row of it has two of the sites."
    seen = preview(table, grids)
    if not seen.body and {*required(table)} <= seen.found.fields.keys():
        return None
    if table == "orders":
        has_demand = not is_recent(grids) and preview("demand", grids).cells("product")
        return "Demand has rows. To plan from orders, empty demand." if has_demand else None
    if is_recent(grids) and seen.found.fields.keys() & _PRICES:
        return None
    if not (seen.cells("name") and any(map(seen.cells, _PRICES))):
        return f"No row has a name and one of the prices {', '.join(_PRICES)}."
    for field, column in seen.found.fields.items():
        if fault := _fault_of_column(table, field, column, seen, grids):
            return f"In its column {shown(seen.header.cells[column])}, {fault}"
    return None


def ignore_other_columns(table: str, grids: Grids) -> None:
    """Blank each column that is headed like a field but holds other data, and warn of it."""
    if table in ("settings", *NEWER_NAMES):
        return
    seen, ignored = preview(table, grids), set()
    for column, fault in _other_columns(table, seen, grids):
        ignored.add(column)
        heading = shown(seen.header.cells[column])
        warn(grids[table].label, f"ignoring the column {heading}, as {fault}")

    def blanked(line: Line) -> Line:
        return Line(line.number, [None if c in ignored else x for c, x in enumerate(line.cells)])

    if ignored:
        lines = (x if x.number < seen.header.number else blanked(x) for x in grids[table].lines)
        grids[table] = grids[table]._replace(lines=filter(Line.filled, lines))


def _other_columns(table: str, seen: Preview, grids: Grids) -> Iterator[tuple[int, str]]:
    if not {*required(table)} <= {*seen.found.fields, SERIES.get(table)}:
        return  # as in a matrix
    is_old = not (is_recent(grids) or first_lines("orders", grids)[1:])
    familiar = {seen.found.fields[field]: field for field in seen.found.familiar}
    for column in filter(seen.column, seen.header.filled()):
        heading, cells = seen.header.cells[column], seen.column(column)
        field = familiar.get(column) or matching(heading, FIELDS[table])
        if matching(heading, UNIT_HEADINGS):
            if any(terms(str(cell)) for cell in cells) and not any(map(is_unit, cells)):
                yield column, f"{shown(cells[0])} is not a unit."
        elif is_old and field and _was_ignored(table, field, heading, seen):
            fault = _fault_of_column(table, field, column, seen, grids)
            if fault := fault or _lack(field, cells, grids):
                yield column, fault


def _was_ignored(table: str, field: str, heading: object, seen: Preview) -> bool:
    """Whether cohaul's first release ignored this heading, rather than read or refused it."""
    if field in required(table) or field not in FIELDS[table]:
        return False
    older = [name for name in FIELDS[table] if name not in NEWER_NAMES]
    present = seen.found.fields.keys() - seen.found.familiar
    return not (matching(heading, older) or near_miss(heading, older, present))


def _fault_of_column(
    table: str, field: str, column: int, seen: Preview, grids: Grids
) -> str | None:
    """Why a column cannot be this field: a fault in its heading, or in most of its cells."""
    heading, cells = seen.header.cells[column], seen.column(column)
    unit = unit_of(field, FIELDS[table][field])
    if unit and (fault := conversion(stated_unit(heading, field), unit).fault):
        return fault
    suppliers = preview("suppliers", grids).texts("name") if (table, field) in REFERENCES else None
    periods, faults = _periods(grids), []
    for cell in cells:
        try:
            value = _value(table, field, cell, heading)
            if field == "closed":
                _check_closed(value, periods)
            elif suppliers is not None and not _is_near(value, suppliers):
                raise InputError(
                    f"{shown(value)} is not a supplier. {suggestion(value, suppliers)}"
                )
        except InputError as error:
            faults.append(str(error))
    return faults[0] if 2 * len(faults) > len(cells) else None


def _lack(field: str, cells: list[Any], grids: Grids) -> str | None:
    """A message if this column needs data that the other tables lack, or else None."""
    if field in _BULK:
        products = preview("products", grids)
        if 2 * len(products.cells(_BULK[field])) < len(products.cells("name")):
            return f"the products have no {_BULK[field]}. Give that to limit loads by it."
    elif field == "needs":
        has = _words([c for t in ("vehicles", "tariffs") for c in preview(t, grids).cells("has")])
        if not any(_is_near(word, has) for word in _words(cells)):
            return f"no vehicle or tariff has {shown(cells[0])}. Give equipment in a column has."
    return None


def _value(table: str, field: str, cell: object, heading: object = "") -> Any:
    """A cell as the field's value. Raises an InputError if the field cannot hold it."""
    try:
        value = cell_value(cell, FIELDS[table][field].kind, heading, ".")
        return _adapter(table, field).validate_python(value)
    except ValidationError as invalid:
        raise InputError(reworded(invalid.errors()[0])) from None


@cache
def _adapter(table: str, field: str) -> TypeAdapter[Any]:
    return TypeAdapter(RECORDS[table].__pydantic_fields__[field].rebuild_annotation())


def _periods(grids: Grids) -> float:
    """The setting `periods`, or infinity if it is not given."""
    lines = first_lines("settings", grids)[:TOP_LINES]
    for line, below in pairwise([*lines, Line(0, [])]):
        for column in (c for c in line.filled() if matching(line.cells[c], ["periods"])):
            for cell in (line.cell(column + 1), below.cell(column)):
                with suppress(InputError):
                    return int(_value("settings", "periods", cell))
    return math.inf


def _check_closed(days: Collection[int | str], periods: float) -> None:
    for day in days:
        if isinstance(day, str):
            raise InputError(f"{shown(day)} is a weekday, which needs the setting first_day.")
        if day > periods:
            raise InputError(f"there is no period {day}.")


def _words(cells: list[Any]) -> set[str]:
    words = set()
    for cell in cells:
        with suppress(InputError):
            words.update(_value("vehicles", "has", cell))
    return words


def _is_near(name: str, known: Collection[str]) -> bool:
    folded = [other.casefold() for other in known]
    return bool(difflib.get_close_matches(name.casefold(), folded, n=1, cutoff=0.75))
