"""Changed copies of a scenario."""

import re
from collections.abc import Iterable, Mapping
from itertools import product
from typing import Any

from cohaul.scenarios.distances import DistanceTable
from cohaul.scenarios.errors import InputError, Problems, shown, suggestion
from cohaul.scenarios.fields import FIELDS, KEYS, ONE_ROW, TABLE_FIELDS
from cohaul.scenarios.files.spreadsheets.cell_values import parse_value
from cohaul.scenarios.model import Scenario
from cohaul.scenarios.names import in_natural_order, tidy
from cohaul.scenarios.table import WITHOUT_ROUTES
from cohaul.scenarios.validation.consistency import REFERENCES, SITE_TABLES
from cohaul.scenarios.validation.distance_rows import DistanceRows
from cohaul.scenarios.validation.validate import TABLES, data_but_distances, scenario_from_data

Data = dict[str, Any]


def edited(scenario: Scenario, changes: Mapping[str, object]) -> Scenario:
    """The scenario with each path, such as `vehicles.LDV.count`, set to a value.

    A path names a row by its name, by two names in `demand` and `distances`, or by its place
    from 1 in `scenario.events`; `*` stands for any. A value is Python's, or text as typed on a
    command line. None, or `none`, restores the default. The path `events` takes a list of
    events, which are added.
    """
    data: Data = {t: {} if t in ONE_ROW else [] for t in TABLES} | _data(scenario)
    problems = Problems()
    for path, value in changes.items():
        if path == "events" and isinstance(value, list | tuple | Mapping):
            data["events"] += [value] if isinstance(value, Mapping) else value
            continue
        try:
            table, rows, field = _target(data, path)
            parsed = _parsed(value, table, field, [row["name"] for row in data["suppliers"]])
        except InputError as error:
            problems.add(f"Cannot set {path}", str(error))
            continue
        for row in rows:
            if field == "name" and table != "settings":
                _rename(data, table, row.get("name"), parsed)
            row[field] = parsed
    problems.raise_any()
    data["depot"] = data["depot"] or None
    return scenario_from_data(data, f"{scenario.name} as edited")


def without(scenario: Scenario, supplier_names: Iterable[str]) -> Scenario:
    """The scenario less these suppliers, with their goods, trucks, tariffs and events."""
    gone = _suppliers(scenario, supplier_names)
    if len(gone) == len(scenario.suppliers):
        raise InputError(f"{scenario.name}: that leaves no supplier. Keep at least one.")
    goods = {p.name for p in scenario.products if p.supplier in gone}
    data = _data(scenario)
    data["suppliers"] = [row for row in data["suppliers"] if row["name"] not in gone]
    for (table, field), targets in REFERENCES.items():
        dropped = goods if "products" in targets else gone
        data[table] = [row for row in data.get(table, ()) if row.get(field) not in dropped]
    if "coalitions" in data:
        rows = data["coalitions"]
        data["coalitions"] = [row for row in rows if gone.isdisjoint(row["coalition"].split("+"))]
    left = {site.name for site in scenario.sites} - gone
    data["distances"] = DistanceRows(DistanceTable.of(scenario.distances).among(left))
    if scenario.alliance.members:
        data["alliance"]["members"] = [m for m in scenario.alliance.members if m not in gone]
    return scenario_from_data(data, scenario.name)


def scaled_demand(scenario: Scenario, factors: Mapping[str, float]) -> Scenario:
    """The scenario with each named supplier's demand or orders multiplied by its factor."""
    _suppliers(scenario, factors)
    for name, factor in factors.items():
        if not 0 <= factor < float("inf"):
            raise InputError(f"The factor for {name} is {shown(factor)}. It must be at least 0.")
    by_product = {p.name: factors.get(p.supplier, 1.0) for p in scenario.products}
    data = _data(scenario)
    for row in data.get("orders", ()):
        row["kg"] *= by_product[row["product"]]
    for row, demand in zip(data.get("demand", ()), scenario.demand, strict=False):
        row["mean_kg"] = [kg * by_product[demand.product] for kg in demand.mean_kg]
    return scenario_from_data(data, f"{scenario.name} as scaled")


def _data(scenario: Scenario) -> Data:
    """The scenario as plain data. Distances stay in arrays until a change needs their rows."""
    distances = DistanceRows(DistanceTable.of(scenario.distances))
    return data_but_distances(scenario) | {"distances": distances}


def _suppliers(scenario: Scenario, names: Iterable[str]) -> set[str]:
    chosen = [names] if isinstance(names, str) else list(names)
    problems, known = Problems(), scenario.supplier_names
    for name in chosen:
        if name not in known:
            problems.add(
                scenario.name, f"{shown(name)} is not in suppliers. {suggestion(name, known)}"
            )
    problems.raise_any()
    return set(chosen)


def _target(data: Data, path: str) -> tuple[str, list[Data], str]:
    """The table, the rows and the field that a path names."""
    table, dot, rest = tidy(path).partition(".")
    if not dot and table not in TABLES:
        table, rest = "settings", table
    fields = TABLE_FIELDS if "coalitions" in data else FIELDS
    named = rest.rpartition(".")[2]
    if named in FIELDS.get(table, ()) and named not in fields.get(table, ()):
        raise InputError(f"it {WITHOUT_ROUTES}")
    if table not in fields:
        raise InputError(f"{shown(table)} is not a table. {suggestion(table, TABLES)}")
    selector, _, field = rest.rpartition(".")
    if not field or bool(selector) == (table in ONE_ROW):
        keys = () if table in ONE_ROW else KEYS.get(table, ("number",))
        raise InputError(f"Write it as {'.'.join([table, *map(str.upper, keys), 'FIELD'])}.")
    if field not in fields[table]:
        known = list(fields[table])
        if table == "settings":
            known += [f"alliance.{name}" for name in FIELDS["alliance"]]
            field = f"alliance.{field}" if field in FIELDS["alliance"] else field
        raise InputError(f"there is no such field. {suggestion(field, known)}")
    if table in ONE_ROW:
        return table, [data if table == "settings" else data[table]], field
    if table == "coalitions":
        selector = "+".join(in_natural_order(map(tidy, selector.strip('"').split("+"))))
    if table == "distances":
        sites = data[table].sound.names
        reopened = () if selector in ("*", "*.*") else {name for name in sites if name in selector}
        data[table].reopen(reopened or set(sites))
    return table, _selected(data[table], table, selector), field


def _selected(rows: list[Data], table: str, selector: str) -> list[Data]:
    keys = [
        [str(row[key]) for key in KEYS[table]] if table in KEYS else [str(number)]
        for number, row in enumerate(rows, 1)
    ]
    found = [row for row, key in zip(rows, keys, strict=True) if _matches(selector, key)]
    if not found and table == "distances":
        # This direction took the reverse so far. It now gets a row of its own.
        reverse = [row for row in rows if _matches(selector, [row["to"], row["from"]])]
        found = [row | {"from": row["to"], "to": row["from"]} for row in reverse]
        rows.extend(found)
    if not found:
        spelled = map(".".join, keys)
        raise InputError(f"{table} has no row {shown(selector)}. {suggestion(selector, spelled)}")
    if len(found) > 1 and "*" not in selector:
        raise InputError(f"{shown(selector)} fits several rows. Put each name in double quotes.")
    return found


def _matches(selector: str, names: list[str]) -> bool:
    spellings = product(*((name, f'"{name}"', "*") for name in names))
    return selector == "*" or selector in map(".".join, spellings)


def _parsed(value: object, table: str, field: str, suppliers: list[str]) -> object:
    if isinstance(value, str) and value.strip().casefold() == "none":
        value = None
    if value is None and field == "name":
        raise InputError("a name cannot be unset. Give another.")
    if not isinstance(value, str):
        return value
    kind = (FIELDS.get(table, {}) | TABLE_FIELDS.get(table, {}))[field].kind
    if table == "coalitions" and value in ("infeasible", "inf"):
        return "infeasible"
    if kind == "series" and "," in value and not re.search(r"[\[;]", value):
        if re.fullmatch(r"[1-9]\d{0,2},\d{3}(\.\d*)?", value.strip()):
            raise InputError(
                f"{shown(value)} is ambiguous. Write {value.replace(',', '')} or [{value}]."
            )
        value = f"[{value}]"
    return parse_value(value, kind, suppliers=suppliers)


def _rename(data: Data, table: str, old: object, new: object) -> None:
    """Carry a new name into every row that refers to the old one."""
    if table in SITE_TABLES:
        data["distances"].reopen([old])
    for (other, field), targets in REFERENCES.items():
        for row in data[other] if table in targets else ():
            if old and row.get(field) == old:
                row[field] = new
    for row in data.get("coalitions", ()) if table == "suppliers" else ():
        names = (new if name == old else name for name in row["coalition"].split("+"))
        row["coalition"] = "+".join(map(str, names))
    if table == "suppliers" and (members := data["alliance"].get("members")):
        data["alliance"]["members"] = [new if name == old else name for name in members]


def with_each_product(scenario: Scenario, field: str, values: Mapping[str, float]) -> Scenario:
    """A copy in which `field` of each demand row is set to its product's entry in `values`."""
    demand = tuple(  # a demand row's value overrides its product's
        row.model_copy(update={field: values[row.product]}) if row.product in values else row
        for row in scenario.demand
    )
    return scenario.model_copy(update={"demand": demand})
