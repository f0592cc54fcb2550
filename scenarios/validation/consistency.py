"""The checks that span several fields, rows or tables.

They run on the rows as given, so that a bad figure in a row hides none of its other faults.
"""

from collections.abc import Collection, Mapping
from itertools import islice
from typing import Any

from cohaul.scenarios.errors import shown, suggestion
from cohaul.scenarios.fields import KEYS
from cohaul.scenarios.names import tidy
from cohaul.scenarios.validation.distance_rows import sound_part, unjoined
from cohaul.scenarios.validation.faults import UNREAD, Faults, Place, Rows

SITE_TABLES = ("depot", "suppliers", "retailers")
# The field that holds a name, and the tables in which that name must be.
REFERENCES = {
    ("products", "supplier"): ("suppliers",),
    ("vehicles", "owner"): ("suppliers",),
    ("tariffs", "supplier"): ("suppliers",),
    ("demand", "retailer"): ("retailers",),
    ("demand", "product"): ("products",),
    ("orders", "retailer"): ("retailers",),
    ("orders", "product"): ("products",),
    ("distances", "from"): SITE_TABLES,
    ("distances", "to"): SITE_TABLES,
    ("events", "supplier"): ("suppliers",),
}


def inconsistencies(rows: Rows, place: Place) -> Faults:
    """The faults between fields, rows or tables. `rows` lacks any table that was unreadable."""
    checks = _tables, _repeats, _references, _members, _coordinates, _distances, _pairings, _events
    for check in checks:
        yield from check(rows, place)


def _name(row: Mapping[str, Any], field: str = "name") -> str:
    value = row.get(field)
    return tidy(value) if isinstance(value, str) else ""


def _names(rows: Rows, *tables: str) -> dict[str, None]:
    return dict.fromkeys(filter(None, (_name(r) for t in tables for r in rows.get(t, ()))))


def _tables(rows: Rows, place: Place) -> Faults:
    if rows.get("orders") and rows.get("demand"):
        yield place("orders"), "orders take the place of demand, and both have rows. Empty one."
    if rows.get("vehicles") == [] and rows.get("tariffs") == []:
        fault = "the table vehicles is missing or has no rows."
        yield place("vehicles"), f"{fault} Give at least one vehicle, or else a tariff."
    hired = [_name(row) for row in rows.get("vehicles", ()) if "owner" not in row]
    if hired and rows.get("depot") == []:
        yield (
            place("depot"),
            f"the table depot is missing or has no row. {shown(hired[0])} has no owner, so it "
            "starts there. Give one depot, or give every vehicle an owner.",
        )


def _repeats(rows: Rows, place: Place) -> Faults:
    for tables in (SITE_TABLES, ("vehicles", "tariffs"), ("products",), ("demand",)):
        first: dict[tuple[str, ...], tuple[str, int]] = {}
        for table in tables:
            for i, row in enumerate(rows.get(table, ())):
                key = tuple(_name(row, field) for field in KEYS.get(table, ("name",)))
                if all(key) and first.setdefault(key, (table, i)) != (table, i):
                    remedy = "Add them up" if table == "demand" else "Rename one"
                    yield (
                        place(table, i),
                        f"{' with '.join(map(shown, key))} is repeated; it is also at "
                        f"{place(*first[key])}. {remedy}, or remove one.",
                    )


def _unknown(name: str, among: str, known: Collection[str]) -> str:
    return f"{shown(name)} is not in {among}. {suggestion(name, known)}"


def _references(rows: Rows, place: Place) -> Faults:
    told = set()
    for (table, field), targets in REFERENCES.items():
        if not all(target in rows for target in targets):
            continue
        known = _names(rows, *targets)
        for i, row in enumerate(rows.get(table, ())):
            name = _name(row, field)
            if name and name not in known and (table, name) not in told:
                told.add((table, name))
                what, among = ("site", "the sites") if table == "distances" else (field, *targets)
                yield place(table, i, field), f"{what} {_unknown(name, among, known)}"


def _members(rows: Rows, place: Place) -> Faults:
    for i, row in enumerate(rows.get("suppliers", ())):
        if "+" in _name(row):
            yield (
                place("suppliers", i, "name"),
                f'{shown(_name(row))} has a "+", which joins suppliers in a coalition\'s name. '
                'Write "&" or "and" instead.',
            )
    members = (rows.get("alliance") or [{}])[0].get("members")
    if "suppliers" not in rows or not isinstance(members, list | tuple):
        return
    known, seen = _names(rows, "suppliers"), set()
    for name in (tidy(member) for member in members if isinstance(member, str)):
        if name not in known:
            yield place("alliance", 0, "members"), _unknown(name, "suppliers", known)
        elif name in seen:
            yield place("alliance", 0, "members"), f"{shown(name)} is repeated. List it once."
        seen.add(name)


def _coordinates(rows: Rows, place: Place) -> Faults:
    first: dict[str, str] = {}  # the first site with each kind of coordinates
    for table in SITE_TABLES:
        for i, row in enumerate(rows.get(table, ())):
            pairs = [p for p in (("x", "y"), ("lat", "lon")) if p[0] in row or p[1] in row]
            if not pairs and "distances" in rows and not rows["distances"]:
                yield place(table, i), "has no coordinates. Give x, y or lat, lon, or distances."
            for pair in pairs:
                kind = " and ".join(pair)
                if len(first) == 1 and kind not in first:
                    [(other, site)] = first.items()
                    yield (
                        place(table, i, pair[0]),
                        f"mixed kinds of coordinates: {kind} here, but {other} for {shown(site)}. "
                        "Use one kind for all sites.",
                    )
                first.setdefault(kind, _name(row))
                for field in pair:
                    if field not in row:
                        yield place(table, i, field), f"is missing. Give both {kind}."


def _distances(rows: Rows, place: Place) -> Faults:
    if not rows.get("distances"):
        return
    first: dict[str, dict[str, int]] = {}
    for i, row in enumerate(rows["distances"]):
        origin, to = _name(row, "from"), _name(row, "to")
        if not origin or not to:
            continue
        if (earlier := first.setdefault(origin, {}).setdefault(to, i)) != i:
            yield (
                place("distances", i),
                f"{shown(origin)} to {shown(to)} is repeated; it is also at "
                f"{place('distances', earlier)}. Remove one.",
            )
        if origin == to and isinstance(km := row.get("km"), int | float) and km:
            yield place("distances", i, "km"), f"{shown(origin)} is 0 km from itself. Write 0."
    count, pairs = unjoined(list(_names(rows, *SITE_TABLES)), sound_part(rows["distances"]), first)
    if some := [f"{shown(a)} and {shown(b)}" for a, b in islice(pairs, 5)]:
        more = f"; and {count - 5:,} more" if count > 5 else ""
        yield (
            place("distances"),
            f"the distance is missing between {'; '.join(some)}{more}. "
            "Give every two sites a distance, in at least one direction.",
        )


def _pairings(rows: Rows, place: Place) -> Faults:
    for i, row in enumerate(rows.get("vehicles", ())):
        if "fuel_model" in row and ("litres_per_km" in row or "litres_per_tonne_km" in row):
            yield (
                place("vehicles", i, "fuel_model"),
                "takes the place of litres_per_km and litres_per_tonne_km. Give it or them.",
            )
    for i, row in enumerate(rows.get("products", ())):
        if "stock_kg" in row and "supply_kg" not in row:
            yield place("products", i, "stock_kg"), "needs supply_kg. Give that too, if only as 0."


def _events(rows: Rows, place: Place) -> Faults:
    first: dict[tuple[str, ...], int] = {}
    for i, row in enumerate(rows.get("events", ())):
        kind = _name(row, "kind")
        moves = kind in ("arrives", "departs")
        if not moves and kind not in ("demand", "fuel_price", "rent"):
            continue
        needed, unwanted = ("supplier", "factor") if moves else ("factor", "supplier")
        if needed not in row:
            yield place("events", i, needed), f'is missing. An event of kind "{kind}" needs one.'
        if unwanted in row and kind != "demand":
            yield place("events", i, unwanted), f'does not apply to "{kind}". Leave it out.'
        if UNREAD in (figures := (row.get("season"), row.get("factor"))):
            continue
        key = ("moves" if moves else kind, _name(row, "supplier"), *map(shown, figures))
        if first.setdefault(key, i) != i:
            yield (
                place("events", i),
                f"repeats or undoes {place('events', first[key])} in one season. Keep one.",
            )
