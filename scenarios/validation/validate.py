"""Between a validated scenario and plain data that is shaped like the TOML file."""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from numbers import Real
from operator import attrgetter
from typing import Any

from pydantic import TypeAdapter, ValidationError

from cohaul.scenarios.arguments import plain
from cohaul.scenarios.distances import NO_DISTANCES, DistanceTable
from cohaul.scenarios.errors import InputError, Problems, shown, suggestion
from cohaul.scenarios.fields import (
    FIELDS,
    ONE_ROW,
    OPTIONAL_TABLES,
    RECORDS,
    SERIES,
    TABLE_FIELDS,
    WITH_ORDERS,
)
from cohaul.scenarios.history import checked_spans, demand_in
from cohaul.scenarios.model import Scenario
from cohaul.scenarios.names import in_natural_order, natural_key, tidy
from cohaul.scenarios.table import TableScenario, WeightedSupplier
from cohaul.scenarios.validation.coalitions import costs_from_rows, faults_in_table
from cohaul.scenarios.validation.consistency import inconsistencies
from cohaul.scenarios.validation.distance_rows import DistanceRows, sound_part
from cohaul.scenarios.validation.faults import UNREAD, Place, Rows, nested_place, reworded
from cohaul.scenarios.validation.limits import check_count, check_format
from cohaul.scenarios.validation.operations import faults_in_operations, with_one_spelling

TABLES = tuple(table for table in FIELDS if table != "settings")


def scenario_from_data(data: Mapping[str, Any], source: str = "scenario") -> Scenario:
    """Build a validated scenario from a dict. `source` labels errors and is the default name."""
    if not isinstance(data, Mapping):
        raise InputError(f"{source}: {shown(data)} is not a mapping of fields and tables.")
    check_format(source, "scenario", data.get("format"))
    problems, has_table = Problems(), data.get("coalitions") is not None
    tables = (*TABLES, "coalitions") if has_table else TABLES
    settings = {key: value for key, value in data.items() if key not in (*tables, "format")}
    rows: dict[str, Sequence[Mapping[str, Any]]] = {
        "settings": [{"name": source, **_given(settings)}]
    }
    for table in tables:
        value = data.get(table)
        if table == "coalitions" and isinstance(value, Mapping):
            value = [{"coalition": members, "cost": cost} for members, cost in value.items()]
        optional = (
            table in OPTIONAL_TABLES or has_table or (table == "demand" and data.get("orders"))
        )
        if value is None and not optional:
            problems.add(source, f"the table {table} is missing. Add it.")
        elif table == "depot" and value is None:
            rows[table] = []
        elif table in ONE_ROW and isinstance(value, Mapping | None):
            rows[table] = [_given(value or {})]
        elif table in ONE_ROW:
            problems.add(f"{source}, {table}", "must be one table, as in { field = value }.")
        elif isinstance(value, DistanceRows):
            rows[table] = DistanceRows(value.sound, (dict(_given(row)) for row in value))
        elif isinstance(value, list | tuple | None) and all(
            isinstance(row, Mapping) for row in value or ()
        ):
            rows[table] = [_given(row) for row in value or ()]
        else:
            problems.add(f"{source}, {table}", "must be a list of rows: [{ field = value }, ...].")
    if has_table:
        problems.raise_any()
        return _table_scenario(rows, source)
    return scenario_from_rows(rows, nested_place(source, rows), problems)


def _table_scenario(given: Rows, source: str) -> TableScenario:
    problems, place = Problems(), nested_place(source, given)
    costs = costs_from_rows(given, place, problems)
    problems.raise_any()
    for where, message in faults_in_table(costs, given, place):
        problems.add(where, message)
    problems.raise_any()
    listed = {tidy(str(row.get("name"))) for row in given["suppliers"]}
    others = [{"name": name} for name, *partners in costs if not partners and name not in listed]
    rows = {table: given[table] for table in ("alliance", "events")}
    rows["suppliers"] = [*given["suppliers"], *others]
    rows["settings"] = [{"periods": 1, "speed_kmh": 1, **given["settings"][0]}]
    place = nested_place(source, rows)
    records = {table: list(_records(table, rows, 1, place, problems, True)) for table in rows}
    for where, message in inconsistencies(rows, place):
        problems.add(where, message)
    problems.raise_any()
    plain = _assembled({table: [] for table in TABLES} | records, NO_DISTANCES)
    scenario = TableScenario(**dict(plain), coalitions=costs)
    rule = given["alliance"][0].get("rule") and plain.alliance.rule
    terms = plain.alliance.model_copy(update={"rule": rule or scenario.usual_rule})
    return scenario.model_copy(update={"alliance": terms})


def scenario_from_rows(rows: Rows, place: Place, problems: Problems) -> Scenario:
    """Validate any reader's rows into a scenario. `problems` has the faults found so far."""
    rows = _with_defaults_of_orders(rows) if rows.get("orders") else rows
    periods = stated_periods(rows, place)
    for table in ("suppliers", "retailers", "demand", "orders"):
        what = "demand pairs" if table == "demand" else table
        check_count(place(table), what, len(rows.get(table, ())))
    if rows.get("suppliers") == []:
        problems.add(place("suppliers"), "has no rows. Give at least one.")
    records = {
        table: list(_records(table, rows, periods, place, problems))
        for table in FIELDS
        if table in rows
    }
    for where, message in inconsistencies(rows, place):
        problems.add(where, message)
    problems.raise_any()
    for where, message in faults_in_operations(records, place):
        problems.add(where, message)
    problems.raise_any()
    scenario = _assembled(with_one_spelling(records), sound_part(rows["distances"]))
    return _with_first_season(scenario, place) if scenario.orders else scenario


def scenario_to_data(scenario: Scenario) -> dict[str, Any]:
    """The reverse of `scenario_from_data`, without defaults. A constant series is one number."""
    data = data_but_distances(scenario)
    if scenario.distances:
        data["distances"] = DistanceTable.of(scenario.distances).to_data()
    return {field: data[field] for field in type(scenario).model_fields if field in data}


def data_but_distances(scenario: Scenario) -> dict[str, Any]:
    """The scenario as plain data, without the distances, which may have millions of rows."""
    data = scenario.model_dump(
        mode="json", by_alias=True, exclude_defaults=True, exclude={"distances", "coalitions"}
    )
    if isinstance(scenario, TableScenario):
        return _data_of_table(scenario, data)
    for table, field in SERIES.items():
        for row in data[table]:
            if len(set(row.get(field, ()))) == 1:
                row[field] = row[field][0]
    if scenario.orders:
        del data["demand"]
    return data


def _data_of_table(scenario: TableScenario, data: dict[str, Any]) -> dict[str, Any]:
    """A cost-table scenario as plain data, without the sharing rule if that is the default."""
    terms, names = (
        data.pop("alliance", {}) | {"rule": scenario.alliance.rule},
        {*scenario.supplier_names},
    )
    if terms["rule"] == scenario.usual_rule:  # the default can then follow later edits of weights
        del terms["rule"]
    data = {key: data[key] for key in data if key in (*TABLE_FIELDS, *TABLE_FIELDS["settings"])}
    data["coalitions"] = [
        {"coalition": "+".join(members), "cost": cost if math.isfinite(cost) else "infeasible"}
        for members, cost in scenario.coalitions.items()
        if names.issuperset(members)
    ]
    return data | ({"alliance": terms} if terms else {})


def _with_defaults_of_orders(rows: Rows) -> Rows:
    filled = {t: [{**WITH_ORDERS[t], **row} for row in rows[t]] for t in WITH_ORDERS if t in rows}
    return {**rows, **filled}


def _with_first_season(scenario: Scenario, place: Place) -> Scenario:
    orders, first_day = scenario.orders, scenario.first_day or "Mon"
    dates = orders[0].date, orders[-1].date
    seasons = checked_spans(place("orders"), *dates, scenario.periods, first_day)
    check_count(place("orders"), "demand pairs", len({(o.retailer, o.product) for o in orders}))
    return scenario.model_copy(update={"demand": demand_in(orders, seasons[0])})


def _given(row: Mapping[str, Any]) -> Mapping[str, Any]:
    """The row without its None values, which stand for fields that are left out."""
    if all(type(value) in (str, int, float) for value in row.values()):
        return row
    return {field: plain(value) for field, value in row.items() if value is not None}


def stated_periods(rows: Rows, place: Place) -> int | None:
    """The number of periods, unless that setting is itself at fault."""
    periods: Any = (rows.get("settings") or [{}])[0].get("periods")
    is_number = isinstance(periods, Real) and not isinstance(periods, bool)
    if not is_number or periods % 1 or periods < 1:
        return None
    whole = int(periods)
    check_count(place("settings", 0, "periods"), "periods", whole)
    return whole


def _records(
    table: str,
    rows: Rows,
    periods: int | None,
    place: Place,
    problems: Problems,
    has_table: bool = False,
) -> Iterator[Any]:
    record, fields, series = RECORDS[table], FIELDS[table], SERIES.get(table, "")
    if has_table and table == "suppliers":
        record, fields = WeightedSupplier, TABLE_FIELDS[table]
    validate = TypeAdapter(record).validator.validate_python
    for i, row in enumerate(rows[table]):
        if not row.keys() <= fields.keys():
            for field in (field for field in row if field not in fields):
                problems.add(place(table, i), _unknown_field(table, field))
            row = {field: value for field, value in row.items() if field in fields}
        constant = isinstance(row.get(series), Real)
        if constant:
            row = {**row, series: [row[series]] * (periods or 1)}
        elif periods and hasattr(row.get(series), "__len__"):
            figures = row[series]
            if not isinstance(figures, str) and len(figures) != periods:
                problems.add(
                    place(table, i, series),
                    f"has {len(figures)} figures, but periods is {periods}. "
                    "Give one for each period, or one number for all.",
                )
        try:
            yield validate(row)
        except ValidationError as invalid:
            for error in invalid.errors():
                if error["input"] is not UNREAD:
                    field, *within = map(str, error["loc"])
                    period = int(within[0]) + 1 if field == series and within else 0
                    problems.add(place(table, i, field, 0 if constant else period), reworded(error))


def _unknown_field(table: str, field: object) -> str:
    if (table, field) == ("suppliers", "weight"):
        return '"weight" is for a scenario with a table of coalitions. Routes carry their own kg.'
    known = [*FIELDS[table], *(TABLES if table == "settings" else ())]
    for home in ("settings", "alliance"):
        if (field in FIELDS[home] and field != "name") or field == "format":
            where = "at the top, above every [table]" if home == "settings" else "under [alliance]"
            return f"{shown(field)} is not a field here. Put it {where}."
    return f"{shown(field)} is not a field here. {suggestion(str(field), known)}"


def _assembled(records: Mapping[str, list[Any]], sound: DistanceTable) -> Scenario:
    """Build the scenario with every table sorted, so that the input's order makes no difference."""
    key = cache(natural_key)
    [settings], depots, [alliance] = records["settings"], records["depot"], records["alliance"]
    if alliance.members:
        alliance = alliance.model_copy(update={"members": in_natural_order(alliance.members)})
    tables: dict[str, Any] = {
        table: sorted(records[table], key=lambda row: key(row.name))
        for table in ("suppliers", "retailers", "vehicles", "tariffs", "products")
    }
    tables["demand"] = sorted(records["demand"], key=lambda d: (key(d.retailer), key(d.product)))
    tables["orders"] = sorted(
        records["orders"], key=attrgetter("date", "retailer", "product", "kg")
    )
    tables["distances"] = sound.with_rows([d for d in records["distances"] if d.origin != d.to])
    tables["events"] = sorted(
        records["events"], key=lambda e: (e.season, e.kind, key(e.supplier or ""), e.factor or 0)
    )
    return Scenario(**dict(settings), depot=next(iter(depots), None), alliance=alliance, **tables)
