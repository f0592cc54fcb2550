"""Synonyms for the names of tables and columns, used only where the proper name is absent."""

import re
from collections.abc import Mapping
from functools import cache, lru_cache

from cohaul.scenarios.fields import Field
from cohaul.scenarios.files.spreadsheets.units.words import (
    SPANS,
    Term,
    dimensions,
    folded,
    is_unit,
    terms,
)

BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")

TABLES = {
    "settings": "parameters options config configuration assumptions 设置 参数",
    "depot": "warehouse warehouses hub distributioncentre distributioncenter dc 仓库",
    "suppliers": "vendors shippers producers manufacturers 供应商",
    "retailers": "customers shops stores outlets clients branches 零售商 客户 门店",
    "vehicles": "trucks fleet lorries vans vehicletypes trucktypes 车辆",
    "products": "items skus goods articles 产品 商品",
    "demand": "sales forecast 需求",
    "distances": "distancematrix roaddistances 距离",
}
# The usual headings of each field, in order of preference, in scenarios and in exports alike.
_HEADINGS = {
    "date": "delivery date, date of delivery, delivered on, delivered, deliver on, delivery day, "
    "requested delivery date, due date, ship date, shipping date, shipment date, dispatch date, "
    "despatch date, date, day, order date, invoice date, 日期",
    "retailer": "retailer, ship to, deliver to, delivery point, consignee, shop, store, outlet, "
    "destination, recipient, customer, client, buyer, sold to, account, branch, 零售商, 门店, 客户",
    "supplier": "supplier, shipper, vendor, producer, consignor, sender, seller, ship from, "
    "origin, manufacturer, farm, 供应商",
    "product": "product, item, article, goods, commodity, material, sku, description, 产品, 商品",
    "kg": "line weight, gross weight, gross kg, weight, kg, kgs, kilos, kilograms, wt, mass, "
    "net weight, net kg, quantity kg, qty kg, tonnes, total weight, 重量",
    "name": "name, site, location, place, 名称",
    "lat": "lat, latitude",
    "lon": "lon, lng, long, longitude",
    "opens": "opens, open, opening time, opening, opens at, open from, window start, earliest",
    "closes": "closes, close, closing time, closing, closes at, open until, window end, latest",
    "closed": "closed, closed days, days closed, closed on, closing days",
    "stop_minutes": "stop minutes, unload, unloading, unload minutes, unloading time, unload time, "
    "service time, stop time",
    "needs": "needs, requires, equipment",
    "from": "origin",
    "to": "destination",
    "km": "distance, road distance",
    "hours": "driving time, drive time, travel time",
    "mean_kg": "demand, mean demand, average demand, kg, weight, 需求量",
    "capacity_kg": "payload, capacity, max load, 载重",
    "fixed_cost": "cost per day, daily cost, day rate, daily rate, rate per day, rent per day, "
    "hire per day, daily hire, cost per route, cost per trip, fixed costs",
    "rent_per_hour": "cost per hour, hourly cost, hourly rate, rate per hour",
    "count": "number of trucks, number of vehicles",
    "speed_kmh": "speed, average speed",
}
HEADINGS = {field: words.split(", ") for field, words in _HEADINGS.items()}

# Stored scenarios must keep their meaning. So in a scenario these come first, and the field's
# other headings serve only for a column that the table cannot do without.
_RETAILER = "retailer shop store outlet branch shipto customer client 零售商 门店 客户"
_PRODUCT = "product item sku article goods 产品 商品"
_SUPPLIER = "supplier vendor shipper producer manufacturer 供应商"
_FIRST = {
    "name": f"{_PRODUCT} vehicle vehicletype truck trucktype tariff carrier {_RETAILER} "
    f"{_SUPPLIER} depot warehouse site location company 名称",
    "retailer": _RETAILER,
    "product": _PRODUCT,
    "supplier": _SUPPLIER,
    "date": "deliverydate day 日期",
    "kg": "weight",
    "stop_minutes": "stoptime servicetime",
    **dict.fromkeys(("lat", "lon", "opens", "closes", "closed", "needs"), ""),
}
LAST_RESORT = 100  # the rank from which a heading is not among those
UNLIKELY = 1000  # the rank from which a heading has the right name but the wrong kind of unit
_PRICE_WORDS = ("cost", "price", "rate")


def familiar_table(title: str) -> str | None:
    typed = _joined(BRACKETS.sub("", folded(title))).removesuffix("list")
    spellings = {typed, f"{typed}s"}
    return next((table for table, names in TABLES.items() if spellings & {*names.split()}), None)


def familiar_rank(heading: object, name: str, field: Field) -> int | None:
    """The heading's rank among the field's synonyms, from 0 for the likeliest, or None."""
    return _rank(heading, name, field) if isinstance(heading, str) else None


def familiar_field(heading: object, fields: Mapping[str, Field]) -> str | None:
    return next((n for n in fields if familiar_rank(heading, n, fields[n]) is not None), None)


def stem_and_unit(heading: str) -> tuple[str, str]:
    """A heading without its brackets, cut where its unit starts: `cost` and `per mile`."""
    text = BRACKETS.sub("", folded(heading)).replace("_", " ").strip()
    cuts = (found.start() for found in re.finditer(r"(?<![\w/])\S|/", text))
    start = next((cut for cut in cuts if _starts_unit(text[cut:])), len(text))
    return text[:start].strip(), text[start:]


def _starts_unit(text: str) -> bool:
    first = re.split(r"[\s/]", text)[0]
    if first in SPANS or not is_unit(text):
        return False
    return first in ("", "in", "per") or is_unit(first)


@lru_cache(maxsize=16_384)
def _rank(heading: str, name: str, field: Field) -> int | None:
    heading = re.sub(r"^sum of ", "", folded(heading))
    whole = _joined(BRACKETS.sub("", heading))
    spellings = [whole, _joined(heading), whole.removesuffix("name")]
    penalty = 0
    if field.kind in ("number", "hours", "series"):
        stem, unit = stem_and_unit(heading)
        stated = terms(f"{unit}, {', '.join(BRACKETS.findall(heading))}")
        measured = {dimension for dimension, _ in _shape(stated)}
        if _is_name_in_other_units(stem, stated, name):
            return 0
        if name in ("hours", "stop_minutes") and "time" not in measured:
            return None  # a bare time is as likely to be in minutes as in hours
        penalty = UNLIKELY * (name.endswith("kg") and bool(measured - {"mass"}))
        spellings.append(_joined(stem) or ("kg" if measured == {"mass"} else ""))
    ranks = _ranks(name)
    return min((penalty + ranks[other] for other in spellings if other in ranks), default=None)


@cache
def _ranks(name: str) -> dict[str, int]:
    kinds = ("name", "product", "retailer", "supplier") if name == "name" else (name,)
    usual = [_joined(word) for kind in kinds for word in HEADINGS.get(kind, ())]
    first = [name.replace("_", ""), *(_FIRST[name].split() if name in _FIRST else usual)]
    ranked = [*enumerate(first), *enumerate(usual, LAST_RESORT)]
    return {word: rank for rank, word in reversed(ranked)}


def _is_name_in_other_units(stem: str, stated: tuple[Term, ...], name: str) -> bool:
    """Whether a heading is the field's name in another unit: `Cost per mile` for cost_per_km."""
    own_stem, own_unit = stem_and_unit(name)
    own = _shape(terms(own_unit))
    stems = [[word for word in s.split() if word not in _PRICE_WORDS] for s in (stem, own_stem)]
    same_kind = any(below for _, below in own) or stem == own_stem
    return bool(own) and same_kind and stems[0] == stems[1] and _shape(stated) == own


def _shape(stated: tuple[Term, ...]) -> set[tuple[str, bool]]:
    """What a unit measures, apart from money, as pairs of (dimension, whether it follows "per")."""
    kept = (term for term in stated if term.below or "money" not in dimensions(term))
    return {(d, t.below) for t in kept for d in dimensions(t) if d not in ("money", "scale")}


def _joined(text: str) -> str:
    return re.sub(r"[\W_]", "", text.replace("/", "per"))
