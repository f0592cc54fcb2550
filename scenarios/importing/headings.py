"""The usual words over an export's columns, and the field that each stands for."""

import re
from collections.abc import Mapping, Sequence

from cohaul.scenarios.errors import InputError, shown
from cohaul.scenarios.fields import FIELDS, Field
from cohaul.scenarios.files.spreadsheets.headers import bracketed, squeezed, without_unit
from cohaul.scenarios.files.spreadsheets.raw_cells import Line
from cohaul.scenarios.names import suggestion

IGNORE = "ignore"
OF_SITES = ("lat", "lon", "x", "y", "opens", "closes", "closed", "stop_minutes", "needs")
OF_PRODUCTS = ("kg_per_pallet", "m3_per_tonne", "shelf_periods", "needs")
COLUMNS: dict[str, Field] = {
    **FIELDS["orders"],
    "supplier": FIELDS["products"]["supplier"],
    "name": FIELDS["retailers"]["name"],
    "status": Field("text", "", ""),
    "pallets": Field("number", "pallets", ""),
    "supplier_lat": FIELDS["suppliers"]["lat"],
    "supplier_lon": FIELDS["suppliers"]["lon"],
    **{field: FIELDS["retailers"][field] for field in OF_SITES},
    **{field: FIELDS["products"][field] for field in OF_PRODUCTS},
}

_SUPPLIERS = "supplier, shipper, vendor, producer, consignor, sender, seller, ship from, origin"
# Where an export has several columns for a field, the one that comes first here is taken.
_WORDS = {
    "date": "delivery date, date of delivery, delivered on, delivered, deliver on, delivery day, "
    "requested delivery date, due date, ship date, shipping date, shipment date, dispatch date, "
    "despatch date, date, day, order date, invoice date",
    "retailer": "retailer, ship to, deliver to, delivery point, consignee, shop, store, outlet, "
    "destination, recipient, customer, client, buyer, sold to, account",
    "supplier": f"{_SUPPLIERS}, manufacturer, farm",
    "product": "product, item, article, goods, commodity, material, sku, description",
    "kg": "line weight, gross weight, gross kg, weight, kg, kgs, kilos, kilograms, wt, mass, "
    "net weight, net kg, quantity kg, qty kg, tonnes, total weight",
    "status": "status, order status, line status, document type, order type",
    "pallets": "pallets, pallet count, number of pallets, no of pallets, pallet qty, plts",
    "name": "name, site, location, place",
    "lat": "lat, latitude, customer latitude, ship to latitude, customer lat, ship to lat",
    "lon": "lon, lng, long, longitude, customer longitude, ship to longitude, customer lon",
    "supplier_lat": ", ".join(
        f"{s} {w}" for s in _SUPPLIERS.split(", ") for w in ("lat", "latitude")
    ),
    "supplier_lon": ", ".join(
        f"{s} {w}" for s in _SUPPLIERS.split(", ") for w in ("lon", "longitude")
    ),
    "opens": "opens, open, opening time, opening, opens at, open from, window start, earliest",
    "closes": "closes, close, closing time, closing, closes at, open until, window end, latest",
    "closed": "closed, closed days, days closed, closed on, closing days",
    "stop_minutes": "stop minutes, unload, unloading, unload minutes, unloading time, unload time, "
    "service time, stop time",
    "needs": "needs, requires, equipment",
}
NAMES = ("retailer", "supplier", "product", "name")  # the fields that hold one
_AS_A_NAME = ("name", "", "description", "code", "id", "no", "number")  # in order of preference
_WEIGHT_UNIT = re.compile(r"(?i)(?:[ _]in)?[ _](kgs?|m?t|tonnes?|tons?|g|grams?|lbs?|pounds?)$")


def _ranked() -> dict[str, tuple[str, tuple[int, int]]]:
    ranks = {squeezed(field): (field, (1, 0)) for field in COLUMNS}
    for field, words in _WORDS.items():
        for place, word in enumerate(words.split(", ")):
            for rank, end in enumerate(_AS_A_NAME if field in NAMES else ("",)):
                ranks[squeezed(word + end)] = field, (place + 100 * (rank > 2), rank)
    return ranks


_RANKS = _ranked()


def unit_in_heading(heading: object) -> str:
    """What a heading says of its unit: in brackets, or as in `Weight in tonnes`."""
    found = _WEIGHT_UNIT.search(f" {without_unit(heading)}")
    return bracketed(heading) or (found[1] if found else "")


def _known(heading: object) -> tuple[str, tuple[int, int]] | None:
    if not isinstance(heading, str):
        return None
    bare = without_unit(heading)
    known = _RANKS.get(squeezed(heading)) or _RANKS.get(squeezed(bare))
    weight = _RANKS.get(squeezed(_WEIGHT_UNIT.sub("", bare)))
    return known or (weight if weight and weight[0] == "kg" else None)


def field_of(heading: object) -> str | None:
    known = _known(heading)
    return known[0] if known else None


def checked_choices(choices: Mapping[str, str]) -> dict[str, str]:
    """The user's own headings, with the field of each."""
    for heading, field in choices.items():
        if field not in (*COLUMNS, IGNORE):
            hint = suggestion(str(field), [*COLUMNS, IGNORE])
            raise InputError(f"column {shown(heading)}: there is no field {shown(field)}. {hint}")
    return {squeezed(heading): field for heading, field in choices.items()}


def header_among(top: Sequence[Line], choices: Mapping[str, str]) -> Line:
    def known(line: Line) -> int:
        cells = [line.cells[column] for column in line.filled()[:200]]
        return len({squeezed(c) for c in cells if _known(c) or squeezed(c) in choices})

    return max(top, key=known)


def fields_under(header: Line, choices: Mapping[str, str], place: str) -> dict[str, int]:
    """The column of each field."""
    claims: dict[str, list[tuple[tuple[int, int], int]]] = {}
    for column in header.filled():
        chosen = choices.get(squeezed(header.cells[column]))
        claim = (chosen, (-1, 0)) if chosen else _known(header.cells[column])
        if claim and claim[0] != IGNORE:
            claims.setdefault(claim[0], []).append((claim[1], column))
    columns = {}
    for field, claimed in claims.items():
        (rank, column), *others = sorted(claimed)
        if others and others[0][0] == rank:
            one, other = (header.cells[c] for c in (column, others[0][1]))
            flag = f', or leave it out with --column "{other}={IGNORE}"'
            raise InputError(
                f"{place}, row {header.number}: both {shown(one)} and {shown(other)} could be the "
                f"{field}. Rename one{flag * (squeezed(one) != squeezed(other))}."
            )
        columns[field] = column
    return columns
