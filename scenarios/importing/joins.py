"""Giving each line what the lists say of its order, product, retailer and supplier."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence

from cohaul.scenarios.errors import InputError, shown
from cohaul.scenarios.importing.exports import Export, Fault
from cohaul.scenarios.importing.layouts import FACTOR, ONLY
from cohaul.scenarios.importing.options import flag
from cohaul.scenarios.importing.spellings import number_key, spelling_key
from cohaul.scenarios.importing.weights import Row
from cohaul.scenarios.names import LONGEST_NAME, tidy
from cohaul.scenarios.wording import a_few

LISTED = "listed "  # before `retailer`, say: the rows of lists that a line's retailer has
_OF_SUPPLIER = ("supplier", "supplier_number", "supplier_lat", "supplier_lon")
_CODE = re.compile(r"\S*\d\S*|[A-Z_-]+")

Index = Mapping[str, list[Row]]


def join_lists(orders: Export, lists: Sequence[Export]) -> None:
    """In this order, since a header names the shop, and a product its supplier."""
    sources = dict.fromkeys(orders.columns, orders)
    for what in ("order", "product", "retailer", "supplier"):
        for export in (export for export in lists if what in export.about):
            if keys := _keys(orders, export, what):
                _check_unambiguous(export, sources)
                _join(orders, export, what, keys, sources)
    for export in (export for export in lists if len(export.about) > 1):
        _check_one_kind(orders, export)


def _name_in(export: Export, what: str) -> tuple[str, str]:
    """The fields of a list's names and numbers."""
    is_bare = what not in export.columns and what != "order"
    return ("name", "number") if is_bare else (what, f"{what}_number")


def _index(export: Export, what: str, field: str) -> Index:
    """In a list of shops, a supplier's name stands for the supplier only where no shop is named."""
    index = defaultdict(list)
    for row in export.rows:
        is_a_shop = what == "supplier" and export.kind == "sites" and "retailer" in row
        if isinstance(row.get(field), str) and not is_a_shop:
            index[number_key(row[field])].append(row)
    return index


def _keys(orders: Export, export: Export, what: str) -> tuple[str, str] | None:
    """The field of the lines and that of the list by which most match. Numbers come first."""
    (name, number), own_number = _name_in(export, what), f"{what}_number"
    known = {(row.get(what), row.get(own_number)) for row in orders.rows}
    things = [{what: its_name, own_number: its_number} for its_name, its_number in known]
    matches = {}
    for pair in ((own_number, number), (what, name), (what, number), (own_number, name)):
        index = _index(export, what, pair[1])
        matches[pair] = sum(
            any(pair != (own_number, number) or _agree(thing[what], row.get(name)) for row in rows)
            for thing in things
            if isinstance(key := thing[pair[0]], str) and (rows := index.get(number_key(key)))
        )
    return next((pair for pair in matches if 2 * matches[pair] > max(matches.values())), None)


def _agree(one: object, other: object) -> bool:
    """Two names, unless one is missing."""
    if not (isinstance(one, str) and isinstance(other, str)):
        return True
    return spelling_key(one) == spelling_key(other)


def _join(
    orders: Export, export: Export, what: str, keys: tuple[str, str], sources: dict[str, Export]
) -> None:
    own, theirs = keys
    given = [name for name in _given(export) if sources.get(name) is not orders]
    for name in given:
        sources.setdefault(name, export)
    index, namer = _index(export, what, theirs), _namer(export, what, keys)
    suppliers = {spelling_key(s) for x in orders.rows if isinstance(s := x.get("supplier"), str)}
    known: dict[tuple[object, ...], tuple[list[Row], Row]] = {}
    for line in orders.rows:
        if not isinstance(key := line.get(own), str):
            continue
        supplier = line.get("supplier") if what == "product" else None
        if (key, supplier) not in known:
            rows = _narrowed(index.get(number_key(key), []), theirs, key, supplier, suppliers)
            values = {name: _value(export, rows, name, key) for name in given}
            known[key, supplier] = rows, {n: v for n, v in values.items() if v is not None}
            known[key, supplier][1].update(namer(key, rows))
        rows, values = known[key, supplier]
        line[LISTED + what] = (*line.get(LISTED + what, ()), *rows)
        for name, value in values.items():
            if name not in given or name not in line or isinstance(line[name], Fault):
                line[name] = value
    orders.show(own)
    export.show(theirs)


def _given(export: Export) -> list[str]:
    """The fields that pass from a list to the lines. The others describe the list's own rows."""
    flagged = [name for name in export.columns if name.startswith((FACTOR, ONLY))]
    if export.kind == "order headers":
        in_rows = dict.fromkeys(name for row in export.rows for name in row)
        return [name for name in export.columns | in_rows if name not in ("line", "cells", "order")]
    return [*flagged, *(_OF_SUPPLIER if export.kind == "products" else ())]


def _narrowed(
    rows: list[Row], field: str, key: str, supplier: object, suppliers: set[str]
) -> list[Row]:
    """007 is 7 only if the list has no 007. Suppliers may each have an item of one number."""
    rows = [row for row in rows if spelling_key(row[field]) == spelling_key(key)] or rows
    if not isinstance(supplier, str):
        return rows
    others = suppliers - {spelling_key(supplier)}
    return [
        row
        for row in rows
        if others.isdisjoint(spelling_key(str(row.get(name))) for name in _OF_SUPPLIER[:2])
    ]


def _value(export: Export, rows: Sequence[Row], name: str, key: str) -> object:
    """What the rows agree on. A line that needs more is left with a fault."""
    values = list(dict.fromkeys(row[name] for row in rows if name in row))
    if len({spelling_key(v) if isinstance(v, str) else v for v in values}) == 1:
        return values[0]
    if not (name.startswith((FACTOR, ONLY)) or name in ("date", "retailer", "kg")):
        return None
    if not rows:
        return Fault(export.place, f"has no row for {shown(key)}. Add one.")
    if values:
        return export.fault(rows[-1], name, f"differs between the rows for {shown(key)}. Keep one.")
    return None if ONLY in name else export.fault(rows[0], name, "is empty. Fill it in.")


def _namer(export: Export, what: str, keys: tuple[str, str]) -> Callable[[str, Sequence[Row]], Row]:
    """What lines know only by number is called by number and name, and a supplier by its name."""
    name, number = _name_in(export, what)
    by_name = _index(export, what, name)

    def named(key: str, rows: Sequence[Row]) -> Row:
        names = [tidy(row[name]) for row in rows if isinstance(row.get(name), str)]
        if keys != (what, number) or not names or not _CODE.fullmatch(key):
            return {}
        code, namesakes = rows[0][number], by_name[number_key(names[0])]
        is_unique = all(row.get(number) == code for row in namesakes)
        is_plain = (what == "supplier" and is_unique) or code in names[0].split()
        full = names[0] if is_plain else f"{code} {names[0]}"
        return {what: full[:LONGEST_NAME], f"{what}_number": code}

    return named


def _check_unambiguous(export: Export, sources: Mapping[str, Export]) -> None:
    """A flag's column must not be in two lists of different things."""
    for name, column in export.columns.items():
        other = sources.get(name)
        if not (name.startswith((FACTOR, ONLY)) and other) or other.about in ((), export.about):
            continue
        if not export.shown_as[column] == other.shown_as[other.columns[name]] == "supplier":
            option, heading = name.split(" ", 1)
            raise InputError(
                f"{option}: both {other.place} and {export.place} have a column {shown(heading)}. "
                f'Put the name of the file or sheet before it, as in "{export.title}.{heading}".'
            )


def _check_one_kind(orders: Export, export: Export) -> None:
    """Shops and suppliers may both be numbered from 1."""
    shops, suppliers = (
        {id(row) for line in orders.rows for row in line.get(LISTED + what, ())}
        for what in ("retailer", "supplier")
    )
    if "number" in export.columns and shops & suppliers & set(map(id, export.rows)):
        choice = f"{export.title}.{export.heading('number')}=retailer"
        raise InputError(
            f"{export.place}: its numbers are those of shops and of suppliers alike. Say which it "
            f"lists, as in {flag('--column', choice)}."
        )


def part_namesakes(export: Export, others: Sequence[Export]) -> Iterator[str]:
    """Shops of one name and different numbers stay apart. Each file may have its own numbers."""
    numbers: dict[str, dict[str, None]] = defaultdict(dict)
    for name, number in {(x.get("retailer"), x.get("retailer_number")) for x in export.rows}:
        if isinstance(name, str) and number:
            numbers[spelling_key(name)][number_key(number)] = None
    shared, names = {key for key in numbers if len(numbers[key]) > 1}, dict[str, None]()
    for line in (line for each in others for line in each.rows if shared):
        name, number = line.get("retailer"), line.get("retailer_number")
        if isinstance(name, str) and number and spelling_key(name) in shared:
            names[name], line["retailer"] = None, f"{number} {tidy(name)}"[:LONGEST_NAME]
    if names:
        heading = export.heading("retailer_number") if "retailer_number" in export.columns else ""
        remedy = f" If not, give {flag('--column', f'{heading}=ignore')}." if heading else ""
        yield (
            f"Shops called {a_few([shown(name) for name in names])} have several numbers. Each "
            f"number is taken to be another shop, and is put before its name.{remedy}"
        )
