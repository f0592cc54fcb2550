"""Giving each line what the lists say of its order, product, retailer and supplier."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from cohaul.scenarios.errors import InputError, shown
from cohaul.scenarios.files.spreadsheets.headers import squeezed
from cohaul.scenarios.importing.exports import Export, Fault
from cohaul.scenarios.importing.headings import field_of
from cohaul.scenarios.importing.layouts import FACTOR, ONLY
from cohaul.scenarios.importing.options import flag
from cohaul.scenarios.importing.spellings import number_key, spelling_key
from cohaul.scenarios.importing.weights import Row
from cohaul.scenarios.names import LONGEST_NAME, tidy
from cohaul.scenarios.wording import a_few, listed, plural

LISTED = "listed "  # before `retailer`, say: the rows of lists that a line's retailer has
_OF_SUPPLIER = ("supplier", "supplier_number", "supplier_lat", "supplier_lon")
_CODE = re.compile(r"\S*\d\S*|[A-Z_-]+")

_NOT_GIVEN = ("line", "cells", "order", "status", "cancelled")
# Besides its key, what decides which rows are a line's.
_TELLING = {"order": ("supplier", "date", "retailer"), "product": ("supplier",)}

Index = Mapping[str, list[Row]]
Found = Sequence[tuple["_Link", Row]]


def join_lists(orders: Export, exports: Sequence[Export]) -> None:
    """Copy fields to the order lines from the lists of orders, products, shops and suppliers."""
    sources = dict.fromkeys(orders.columns, orders)
    for what in ("order", "product", "retailer", "supplier"):  # each may give the next one's key
        links = []
        for export in _lists_for(orders, exports, what):
            if keys := _keys(orders, export, what, sources):
                _check_unambiguous(export, sources)
                links.append(_Link(export, what, keys, _given(export, sources)))
                orders.show(keys[0])
                export.show(keys[1])
        for link in links:
            sources |= dict.fromkeys(link.given, link.export)
        _join(orders, what, links)
    for export in (export for export in exports if len(export.about) > 1):
        _check_one_kind(orders, export)


def _lists_for(orders: Export, exports: Sequence[Export], what: str) -> list[Export]:
    """The lists of `what` to join to these orders. A firm with its own list uses no other's."""
    lists = [export for export in exports if what in export.about]  # firms' IDs may clash
    if all(export.home != orders.home for export in lists):
        return lists
    others = {export.home for export in exports if export.kind == "orders"} - {orders.home}
    return [export for export in lists if export.home not in others]


def _name_in(export: Export, what: str) -> tuple[str, str]:
    """The two fields under which a list holds the names and the ID numbers of `what`."""
    is_bare = what not in export.columns and what != "order"
    return ("name", "number") if is_bare else (what, f"{what}_number")


def _index(export: Export, what: str, field: str) -> Index:
    """A list's rows by their `field`. An index of suppliers leaves out rows that name a shop."""
    index = defaultdict(list)
    for row in export.rows:
        is_a_shop = what == "supplier" and export.kind == "sites" and "retailer" in row
        if isinstance(row.get(field), str) and not is_a_shop:
            index[number_key(row[field])].append(row)
    return index


def _keys(
    orders: Export, export: Export, what: str, sources: Mapping[str, Export]
) -> tuple[str, str] | None:
    """The fields on which to join, as (orders' field, list's field), or None if none match."""
    (name, number), own_number = _name_in(export, what), f"{what}_number"
    source = sources.get(what, orders)
    ours, theirs = (
        {f: squeezed(table.heading(f)) for f in fields if f in table.columns}
        for table, fields in ((source, (own_number, what)), (export, (number, name)))
    )
    # A list of customers does not say where stores are, if the lines have the numbers of both.
    unread = {squeezed(h) for h, field in source.headings if not field and field_of(h) == what}
    if theirs.get(number) in unread:
        return None
    is_alike = ours.get(own_number, "ours") == theirs.get(number)
    known = {(row.get(what), row.get(own_number)) for row in orders.rows}
    things = [{what: its_name, own_number: its_number} for its_name, its_number in known]
    matches = {}
    for pair in ((own_number, number), (what, name), (what, number), (own_number, name)):
        index, is_sure = _index(export, what, pair[1]), is_alike or pair != (own_number, number)
        matches[pair] = sum(
            is_sure or any(_agree(thing[what], row.get(name)) for row in rows)
            for thing in things
            if isinstance(key := thing[pair[0]], str) and (rows := index.get(number_key(key)))
        )
    if what == "order":  # so that a line with no header is told so
        return what, name
    return next((pair for pair in matches if 2 * matches[pair] > max(matches.values())), None)


def _agree(one: object, other: object) -> bool:
    """Whether two names match, ignoring case and punctuation. A missing name matches any."""
    if not (isinstance(one, str) and isinstance(other, str)):
        return True
    return spelling_key(one) == spelling_key(other)


def _given(export: Export, sources: Mapping[str, Export]) -> list[str]:
    """The fields that a join copies from a list to the order lines."""
    names = [name for name in export.columns if name.startswith((FACTOR, ONLY))]
    if export.kind == "products":
        names += _OF_SUPPLIER
    elif export.kind == "order headers":
        in_rows = dict.fromkeys(name for row in export.rows for name in row)
        names = [name for name in export.columns | in_rows if name not in _NOT_GIVEN]

    def is_better(name: str) -> bool:
        """Whether the list has the better heading for a field: `Delivery date` beats `Date`."""
        field, source = name.removesuffix("_number"), sources[name]
        of_headers = "order headers" in (export.kind, source.kind)
        if not of_headers or field == "kg" or field not in export.ranks.keys() & source.ranks:
            return False
        return export.ranks[field] < source.ranks[field]

    return [name for name in names if name not in sources or is_better(name)]


class _Link:
    """A lookup from order lines into one list, such as that of products, by a join key."""

    def __init__(self, export: Export, what: str, keys: tuple[str, str], given: list[str]) -> None:
        self.export, self.given, self.own = export, given, keys[0]
        self._what, self._field = what, keys[1]
        self._index = _index(export, what, keys[1])
        self._name, self._number = _name_in(export, what)
        self._by_name = _index(export, what, self._name)

    def rows(self, line: Row, suppliers: set[str]) -> list[Row]:
        """The list's rows that match an order line's key, except other suppliers' products."""
        if not isinstance(key := line.get(self.own), str):
            return []
        rows = self._index.get(number_key(key), [])  # 007 also finds 7
        rows = [r for r in rows if spelling_key(r[self._field]) == spelling_key(key)] or rows
        if self._what == "order":
            return [row for row in rows if _is_header_of(row, line)]
        if self._what != "product" or not isinstance(line.get("supplier"), str):
            return rows
        others = suppliers - {spelling_key(line["supplier"])}
        return [
            row
            for row in rows
            if others.isdisjoint(spelling_key(str(row.get(name))) for name in _OF_SUPPLIER[:2])
        ]

    def named(self, key: str, row: Row) -> Row:
        """The name and ID from the list's `row`, for an order line that gives only the ID."""
        what, name = self._what, row.get(self._name)
        by_number = (self.own, self._field) == (what, self._number) and _CODE.fullmatch(key)
        if not (by_number and isinstance(name, str)):
            return {}
        code, namesakes = row[self._number], self._by_name[number_key(name)]
        is_unique = all(other.get(self._number) == code for other in namesakes)
        is_plain = (what == "supplier" and is_unique) or code in name.split()
        full = tidy(name if is_plain else f"{code} {name}")
        return {what: full[:LONGEST_NAME], f"{what}_number": code}


def _is_header_of(header: Row, line: Row) -> bool:
    """Whether an order header fits a line. Another firm's order may have the same number."""
    if not _agree(header.get("supplier"), line.get("supplier")):
        return False
    if "date" not in line or "retailer" not in line:
        return True
    return header.get("date") == line["date"] or _agree(header.get("retailer"), line["retailer"])


def _join(orders: Export, what: str, links: Sequence[_Link]) -> None:
    suppliers = {spelling_key(s) for x in orders.rows if isinstance(s := x.get("supplier"), str)}
    telling = [*{link.own for link in links}, *_TELLING.get(what, ())]
    known: dict[tuple[object, ...], tuple[list[Row], Row]] = {}
    for line in orders.rows if links else ():
        if (key := tuple(map(line.get, telling))) not in known:
            found = [(link, row) for link in links for row in link.rows(line, suppliers)]
            known[key] = [row for _, row in found], _values(line, what, links, found)
        rows, values = known[key]
        statuses = (*line.get("status", ()), *(s for row in rows for s in row.get("status", ())))
        line |= values | {LISTED + what: rows} | ({"status": statuses} if statuses else {})


def _values(line: Row, what: str, links: Sequence[_Link], found: Found) -> Row:
    """The fields that a line gets from the lists. Conflicting or missing ones may be a `Fault`."""
    key = line.get(links[0].own)
    if not isinstance(key, str):
        return {}
    values: Row = {}
    for link in links:
        for name in link.given:
            having = [(its, row) for its, row in found if name in its.given]
            if (value := _value(link.export, having, name, key)) is not None and (
                name not in line or having
            ):
                values[name] = value
    names = [(link, named) for link, row in found if (named := link.named(key, row))]
    if names and any(
        link is not names[0][0] and not _agree(x[what], names[0][1][what]) for link, x in names
    ):
        return values | {what: _clash([link for link, _ in names], key)}
    return values | (names[0][1] if names else {})


def _value(export: Export, found: Found, name: str, key: str) -> object:
    values = [row[name] for _, row in found if name in row]
    if len({spelling_key(v) if isinstance(v, str) else v for v in values}) == 1:
        return values[0]
    if values and len({link for link, _ in found}) > 1:
        return _clash([link for link, _ in found], key)
    if not (name.startswith((FACTOR, ONLY)) or name in ("date", "retailer", "kg")):
        return None
    if not found:
        return Fault(export.place, f"has no row for {shown(key)}. Add one.")
    link, row = found[-1]
    if values:
        return link.export.fault(row, name, f"differs between the rows for {shown(key)}. Keep one.")
    return None if ONLY in name else link.export.fault(row, name, "is empty. Fill it in.")


def _clash(links: Sequence[_Link], key: str) -> Fault:
    return Fault(
        listed(dict.fromkeys(link.export.place for link in links)),
        f"they disagree on {shown(key)}. If they are of different firms, put each firm's lines and "
        "lists in a workbook or a folder of its own.",
    )


def orders_without_lines(export: Export, orders: Sequence[Export]) -> list[Row]:
    used = {id(row) for each in orders for x in each.rows for row in x.get(LISTED + "order", ())}
    return [row for row in export.rows if id(row) not in used]


def _check_unambiguous(export: Export, sources: Mapping[str, Export]) -> None:
    """Refuse a column named by --kg or --only if two lists of different things both have it."""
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
    """Refuse a list if the orders match one of its rows both as a shop and as a supplier."""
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
    """Tell apart shops that share a name by putting each one's ID first, and yield remarks."""
    numbers: dict[str, dict[str, str]] = defaultdict(dict)  # by name, as each was first written
    names: dict[str, dict[str, str]] = defaultdict(dict)  # by number
    for name, number in dict.fromkeys(_shop(line) for line in export.rows):
        if name and number:
            numbers[spelling_key(name)].setdefault(number_key(number), number)
            names[number_key(number)].setdefault(spelling_key(name), name)
    parted: dict[str, None] = {}
    for line in (line for each in others for line in each.rows if numbers):
        name, number = _shop(line)
        if number and len(known := numbers.get(spelling_key(name), {})) > 1:
            number, parted[name] = known.get(number_key(number), number), None
            line["retailer"] = f"{number} {tidy(name)}"[:LONGEST_NAME]
    if parted:
        yield (
            f"Shops called {a_few([shown(name) for name in parted])} have several numbers. Each "
            "number is taken to be another shop, and is put before its name."
            f"{_or_ignore(export, 'retailer_number')}"
        )
    if renamed := [listed(map(shown, its.values())) for its in names.values() if len(its) > 1]:
        yield (
            f"{renamed[0]} have one number, and are taken to be different shops. "
            f"{plural(len(renamed), 'number')} had several names.{_or_ignore(export, 'retailer')}"
        )


def _shop(line: Row) -> tuple[str, str]:
    name = line.get("retailer")
    return (name, line.get("retailer_number", "")) if isinstance(name, str) else ("", "")


def _or_ignore(export: Export, field: str) -> str:
    if not {"retailer", "retailer_number"} <= export.columns.keys():
        return ""
    return f" If not, give {flag('--column', f'{export.flagged(field)}=ignore')}."
