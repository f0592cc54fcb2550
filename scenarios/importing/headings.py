"""Which field each column of an export holds."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from cohaul.scenarios.errors import InputError, check_known, shown
from cohaul.scenarios.fields import FIELDS, Field
from cohaul.scenarios.files.spreadsheets.familiar_names import HEADINGS
from cohaul.scenarios.files.spreadsheets.headers import squeezed, without_unit
from cohaul.scenarios.files.spreadsheets.raw_cells import Line
from cohaul.scenarios.importing.options import flag

IGNORE = "ignore"
NAMED = ("retailer", "supplier", "product")  # each has a name, and may have a number
OF_SITES = ("lat", "lon", "x", "y", "opens", "closes", "closed", "stop_minutes", "needs")
OF_PRODUCTS = ("kg_per_pallet", "m3_per_tonne", "shelf_periods", "needs")
TEXT = Field("text", "", "")
# The fields that a scenario has too, and those that any export may be refused over.
COLUMNS: dict[str, Field] = {
    **FIELDS["orders"],
    **dict.fromkeys(("supplier", "name"), TEXT),
    "pallets": Field("number", "pallets", ""),
    "supplier_lat": FIELDS["suppliers"]["lat"],
    "supplier_lon": FIELDS["suppliers"]["lon"],
    **{field: FIELDS["retailers"][field] for field in OF_SITES},
    **{field: FIELDS["products"][field] for field in OF_PRODUCTS},
}
# The fields that only help to read the others.
AIDS = (
    *("status", "cancelled", "order", "order_kg", "quantity", "unit", "point", "supplier_point"),
    *("number", "retailer_number", "supplier_number", "product_number"),
)

_NUMBERS = ("code", "id", "no", "number", "nr", "num", "key", "sku", "internal reference")
_ORDERS = ("order", "sales order", "invoice", "document", "shipment", "consignment", "delivery")
_POINTS = "location coordinates coords point position geolocation gps geometry geom wkt"
_POINTS += " latlon latlng latlong lonlat lnglat longlat"
# Headings that only exports have. They come after the usual ones.
_FURTHER = {
    "date": ["shipped date", "posting date", "created at"],
    "retailer": ["sell to customer"],
    "product": ["line item", "variant", "inventory item"],
    "status": [
        *("status", "order status", "line status", "document type", "order type"),
        *("delivery status", "shipment status", "financial status", "transaction type", "type"),
    ],
    "cancelled": [
        f"{word} {end}" for word in ("cancelled", "canceled") for end in ("", "at", "on")
    ],
    "order": [
        *(f"{word} {end}" for word in _ORDERS for end in (*_NUMBERS[1:6], "reference", "ref")),
        *_ORDERS[:3],
    ],
    "name": ["company"],
    "number": list(_NUMBERS[:5]),
    "pallets": ["pallet count", "number of pallets", "no of pallets", "pallet qty", "plts"],
    **{
        prefix + field: [f"{site} {word}" for site in HEADINGS[owner] for word in HEADINGS[field]]
        for prefix, owner in (("", "retailer"), ("supplier_", "supplier"))
        for field in ("lat", "lon")
    },
}
_LATER, _BY_NUMBER = 200, 100  # added to the rank of a further heading, and of a number's
_WEIGHT_UNIT = re.compile(r"(?i)(?:[ _]in)?[ _](kgs?|m?t|tonnes?|tons?|g|grams?|lbs?|pounds?)$")
_OF_LINES = re.compile(r"(?i)^(order|invoice) lines?\s*/")  # as in `Order Lines/Product`
_POINT_OF = {
    squeezed(f"{site} {word}"): field
    for field, owner in (("point", "retailer"), ("supplier_point", "supplier"))
    for site in [*HEADINGS[owner], *([""] if field == "point" else [])]
    for word in _POINTS.split()
}
_DEGREES = r"([-+]?\d{1,3}(?:\.\d+)?)"
_WKT = re.compile(rf"(?i)point ?\( ?{_DEGREES} +{_DEGREES} ?\)$")
_PAIR = re.compile(r"(?:^|[(\[]) ?([-+]?\d{1,3}\.\d+)°? ?[,; ] ?([-+]?\d{1,3}\.\d+)°? ?[)\]]?$")


class Claim(NamedTuple):
    """A match of a column heading to a field. Of rival matches, the lowest rank wins."""

    rank: tuple[int, int]
    field: str
    word: str = ""  # `Store` in `Store Number`
    ending: str = ""

    @property
    def is_further(self) -> bool:
        return self.rank[0] >= _LATER

    @property
    def is_number(self) -> bool:
        return self.ending in _NUMBERS or self.word == "sku"


Claims = dict[str, list[tuple[Claim, int]]]  # by field, each with its column, the best first


def _known_headings() -> Iterator[tuple[str, Claim]]:
    for field in COLUMNS:
        yield field, Claim((1, 0), field, field)
    for field in (*COLUMNS, *AIDS):
        words = [*enumerate(HEADINGS.get(field, ())), *enumerate(_FURTHER.get(field, ()), _LATER)]
        endings = ("name", "", "description", *_NUMBERS) if field in (*NAMED, "name") else ("",)
        for place, word in words:
            for order, ending in enumerate(endings):
                rank = place + _BY_NUMBER * (ending in _NUMBERS), order
                yield word + ending, Claim(rank, field, word, ending)


_CLAIMS = {squeezed(heading): claim for heading, claim in _known_headings()}


def _claim(heading: object) -> Claim | None:
    if not isinstance(heading, str):
        return None
    heading = _OF_LINES.sub("", heading)
    bare = without_unit(heading)
    known = _CLAIMS.get(squeezed(heading)) or _CLAIMS.get(squeezed(bare))
    weight = _CLAIMS.get(squeezed(_WEIGHT_UNIT.sub("", bare)))
    return known or (weight if weight and weight.field == "kg" else None)


def field_of(heading: object) -> str | None:
    claim = _claim(heading)
    return claim.field if claim else None


def columns_called(name: str, header: Line, title: str) -> list[int]:
    """The columns headed `name`, exactly or else loosely. `stores.City` is City in stores."""
    headings = {column: str(header.cells[column]) for column in header.filled()}
    if name.casefold().startswith(f"{title.casefold()}.") and name not in headings.values():
        name = name[len(title) + 1 :].removeprefix("csv.")
    exact = [column for column, heading in headings.items() if heading == name]
    alike = [c for c, heading in headings.items() if squeezed(heading) == squeezed(name) != ""]
    return exact or alike


def check_choices(choices: Mapping[str, str]) -> None:
    for heading, field in choices.items():
        fault = f"column {shown(heading)}: there is no field {{}}."
        check_known(field, [*COLUMNS, *AIDS, IGNORE], fault)


def header_among(top: Sequence[Line], named: Sequence[str]) -> Line:
    """Pick the header: the line with the most headings that are known or `named` by the user."""
    theirs = set(map(squeezed, named))

    def known(line: Line) -> int:
        cells = [line.cells[column] for column in line.filled()[:200]]
        return len({squeezed(c) for c in cells if _claim(c) or squeezed(c) in theirs})

    return max(top, key=known)


def claims_under(header: Line, below: Sequence[Line], chosen: Mapping[int, str]) -> Claims:
    claims: Claims = {}
    for column in header.filled():
        heading = header.cells[column]
        claim = _claim(heading)
        if column in chosen:
            usual = claim if claim and claim.field == chosen[column] else Claim((0, 0), "")
            claim = usual._replace(rank=(-1, 0), field=chosen[column])
        elif (field := _POINT_OF.get(squeezed(without_unit(heading)))) and any(
            point_in(line.cell(column), heading) for line in below
        ):
            claim = Claim((0, column), field)
        if claim and claim.field != IGNORE:
            claims.setdefault(claim.field, []).append((claim, column))
    return {field: sorted(its, key=lambda c: (c[0].rank, c[1])) for field, its in claims.items()}


def best_columns(claims: Claims, header: Line, place: str) -> dict[str, int]:
    """Pick the best column for each field, and any ID column that goes with a column of names."""
    columns = {}
    for field, ((best, column), *others) in claims.items():
        if others and others[0][0].rank == best.rank and (field in COLUMNS or best.rank[0] < 0):
            one, other = (str(header.cells[c]) for c in (column, others[0][1]))
            remedy = f", or leave it out with {flag('--column', f'{other}={IGNORE}')}"
            raise InputError(
                f"{place}, row {header.number}: both {shown(one)} and {shown(other)} could be the "
                f"{field}. Rename one{remedy if one != other else ''}."
            )
        columns[field] = column
        numbers = [c for claim, c in others if field in NAMED and _is_number_of(claim, best)]
        if numbers and f"{field}_number" not in claims:
            columns[f"{field}_number"] = numbers[0]
    return columns


def _is_number_of(claim: Claim, name: Claim) -> bool:
    """Whether the heading `claim` is the ID that goes with `name`, as `Store ID` with `Store`."""
    if name.is_number:
        return False
    if claim.word == name.word:
        return claim.is_number or not claim.ending
    return claim.field == "product" and claim.is_number


def name_and_number(
    what: str, claims: Claims, columns: Mapping[str, int], keys: Sequence[str]
) -> dict[str, int]:
    """Find the name and ID columns in a list of `what`, such as retailers or products.

    Of several ID columns, it prefers one headed like `keys`, the headings that refer to the list.
    """
    name, number = columns.get(what), columns.get(f"{what}_number", columns.get("number"))
    plain = [c for claim, c in claims.get("name", ()) if claim.word in ("name", "company", "")]
    described = [
        c for claim, c in claims.get(what, ())[1:] if "description" in (claim.word, claim.ending)
    ]
    if name is None:
        name = columns.get("name", number)
    elif f"{what}_number" not in columns and claims[what][0][0].ending != "name":
        name, number = ([*plain, *described][0], name) if plain or described else (name, number)
    kinds = {
        key.ending or key.word for heading in keys if (key := _claim(heading)) and key.is_number
    }
    numbers = [*claims.get(what, ()), *claims.get("number", ())]
    alike = [column for claim, column in numbers if (claim.ending or claim.word) in kinds]
    if alike and number not in alike and f"{what}_number" not in claims:
        number = alike[0]
    found = {what: name, f"{what}_number": None if number == name else number}
    return {field: column for field, column in found.items() if column is not None}


def point_in(cell: object, heading: object) -> tuple[float, float] | None:
    """The latitude and longitude in `POINT (-93.6 41.7)`, or in `41.7, -93.6`."""
    text = cell[-200:] if isinstance(cell, str) else ""
    if found := _WKT.search(text):
        lon, lat = map(float, found.groups())
    elif found := _PAIR.search(text):
        lat, lon = map(float, found.groups())
        if re.search("(lon|lng).*lat", squeezed(heading)):
            lat, lon = lon, lat
    else:
        return None
    return (lat, lon) if abs(lat) <= 90 and abs(lon) <= 180 else None
