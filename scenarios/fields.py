"""Every field that a user can give: its kind, its unit and what it means.

The readers, the templates and the error messages all draw on this one list. Ranges and defaults
are in the model.
"""

from typing import Any, Literal, NamedTuple

from cohaul.scenarios import model

# A ratio may be written as a percentage. Neither it nor degrees can run into the thousands.
# Hours may be written as a time, and a list holds words or days.
Kind = Literal[
    "text", "choice", "names", "list", "flag", "date",
    "number", "hours", "ratio", "degrees", "series",
]  # fmt: skip

ANY_UNIT = "any"


class Field(NamedTuple):
    kind: Kind
    unit: str
    meaning: str


_SITE = {
    "name": Field("text", "", "Unique over all sites."),
    "x": Field("number", "km", "East on a flat map. Give x and y, or lat and lon, or distances."),
    "y": Field("number", "km", "North on a flat map."),
    "lat": Field("degrees", "degrees", "Latitude, north positive."),
    "lon": Field("degrees", "degrees", "Longitude, east positive."),
}
_PREMISES = {
    "opens": Field("hours", "hours", "The earliest that a call may begin, as 8.5 or 08:30."),
    "closes": Field("hours", "hours", "The latest that a call may begin. Left out, no limit."),
    "stop_minutes": Field("number", "minutes", "How long a call takes. Left out, the setting."),
    "closed": Field("list", "", "Periods with no call: numbers, or weekdays such as Sat, Sun."),
    "needs": Field("list", "", "What any truck that calls must have, such as tail-lift."),
}
_HAS = Field("list", "", "Its equipment, in words such as fridge, tail-lift.")

FIELDS: dict[str, dict[str, Field]] = {
    "settings": {
        "name": Field("text", "", "The scenario's title. Left out, it is the file's name."),
        "currency": Field("text", "", "A label for all money."),
        "periods": Field("number", "", "How many periods, usually days, one plan covers."),
        "speed_kmh": Field("number", "km per hour", "The speed of every truck."),
        "fuel_price": Field("number", "per litre", "The price of fuel."),
        "split_deliveries": Field(
            "flag", "", "If false, at most one truck calls at a retailer in a period."
        ),
        "stop_minutes": Field("number", "minutes", "Time spent at each supplier and retailer."),
        "road_factor": Field("ratio", "", "Multiplies distances worked out from coordinates."),
        "first_day": Field(
            "choice", "", "The weekday of period 1, Mon to Sun, if periods are days."
        ),
    },
    "alliance": {
        "rule": Field("text", "", "How the bill is shared, such as weight, equal or shapley."),
        "side_payments": Field("flag", "", "Whether counter-offers may move money among members."),
        "admission": Field("choice", "", "How an applicant gets in: open, majority or unanimous."),
        "breakaways": Field("flag", "", "Whether a group may leave to form a second alliance."),
        "fee": Field("number", "per season", "What each member pays to belong."),
        "replanning": Field("flag", "", "Whether to seek another plan before anyone is dropped."),
        "notice_seasons": Field(
            "number", "seasons", "How long a member stays after giving notice."
        ),
        "members": Field("names", "", "Who sits at the table in season 1. Left out, everyone."),
    },
    "depot": _SITE,
    "suppliers": {
        **_SITE,
        **_PREMISES,
        "min_saving": Field("ratio", "", "The fraction of its cost alone that it must save."),
        "declares": Field("ratio", "", "The holding cost that it declares, over the true one."),
        "strategy": Field("text", "", "How it bargains."),
        "entry_cost": Field("number", "", "Paid in the season in which it joins."),
        "exit_cost": Field("number", "", "Paid in the season in which it leaves."),
        "payback_seasons": Field("number", "seasons", "It spreads entry and exit over this long."),
        "patience": Field("number", "seasons", "Losing seasons in a row that it sits through."),
        "cost_today": Field("number", "per season", "What it pays now, holding included."),
    },
    "retailers": _SITE | _PREMISES,
    "vehicles": {
        "name": Field("text", "", "One row for each type of truck."),
        "capacity_kg": Field("number", "kg", "The most that it carries."),
        "rent_per_hour": Field("number", "per hour", "Rent, from leaving until it is back."),
        "fixed_cost": Field("number", "per route", "Paid for each route driven."),
        "cost_per_km": Field("number", "per km", "Paid for the distance driven, besides fuel."),
        "count": Field("number", "", "Trucks of this type in a period. Left out, no limit."),
        "max_hours": Field("hours", "hours", "The longest route. Left out, no limit."),
        "fuel_model": Field("choice", "", "light, medium or heavy. Or give the next two instead."),
        "litres_per_km": Field("number", "litres per km", "Fuel burnt when empty."),
        "litres_per_tonne_km": Field("number", "litres per tonne km", "Further fuel for the load."),
        "capacity_pallets": Field("number", "pallets", "Its pallet places. Left out, no limit."),
        "capacity_m3": Field("number", "m3", "Its load space, if no vehicle has capacity_pallets."),
        "has": _HAS,
        "shift_starts": Field("hours", "hours", "The earliest that it may leave, as 05:00."),
        "shift_ends": Field(
            "hours", "hours", "The latest that it may be back. Left out, no limit."
        ),
        "owner": Field("text", "", "The supplier whose truck it is. Left out, it is hired."),
    },
    "tariffs": {
        "name": Field("text", "", "One row for each price of a parcel or pallet carrier."),
        "supplier": Field("text", "", "Whose contract it is. Left out, anyone may use it."),
        "per_drop": Field("number", "per drop", "Paid for each shipment to a retailer."),
        "per_kg": Field("number", "per kg", "Paid for its weight."),
        "per_pallet": Field("number", "per pallet", "Paid for its pallets, and parts of one."),
        "per_tonne_km": Field("number", "per tonne km", "Paid for its weight over the distance."),
        "has": _HAS,
    },
    "products": {
        "name": Field("text", "", "Unique among products."),
        "supplier": Field("text", "", "Who owns it. A supplier may have several products."),
        "holding_cost": Field("number", "per kg and period", "The cost of stock at a retailer."),
        "cv": Field("ratio", "", "Demand's standard deviation over its mean."),
        "service_level": Field("ratio", "", "The chance of not running out."),
        "soft_hours": Field("hours", "hours", "It is late this long after the truck sets out."),
        "hard_hours": Field("hours", "hours", "It must arrive within this long of setting out."),
        "late_cost": Field("number", "per kg and hour", "The cost of arriving after soft_hours."),
        "supply_kg": Field("series", "kg", "What can be shipped in a period. Left out, no limit."),
        "stock_kg": Field(
            "number", "kg", "Opening stock at the supplier. Unshipped supply_kg then carries over."
        ),
        "stock_holding_cost": Field("number", "per kg and period", "The cost of that stock."),
        "m3_per_tonne": Field(
            "number", "m3 per tonne", "Bulk, for capacity_m3 and the volume rule."
        ),
        "kg_per_pallet": Field("number", "kg per pallet", "What one full pallet of it weighs."),
        "needs": Field("list", "", "What any truck that carries it must have, such as fridge."),
        "shelf_periods": Field(
            "number", "", "How many periods' needs may be in stock at once. Left out, no limit."
        ),
    },
    "demand": {
        "retailer": Field("text", "", "One row for each retailer and product that trade."),
        "product": Field("text", "", "A name from products."),
        "mean_kg": Field("series", "kg", "Expected sales in a period."),
        "storage_kg": Field("number", "kg", "Room for this product here. Left out, no limit."),
        "initial_kg": Field("number", "kg", "Opening stock."),
        "holding_cost": Field("number", "per kg and period", "Replaces the product's, here."),
        "cv": Field("ratio", "", "Replaces the product's, here."),
        "service_level": Field("ratio", "", "Replaces the product's, here."),
        "shelf_periods": Field("number", "", "Replaces the product's, here."),
    },
    "orders": {
        "date": Field("date", "", "The day of delivery. Give orders or demand, not both."),
        "retailer": Field("text", "", "A name from retailers."),
        "product": Field("text", "", "A name from products."),
        "kg": Field("number", "kg", "What was ordered. Orders on one day add up."),
    },
    "distances": {
        "from": Field("text", "", "A site. With any rows here, every two sites need one."),
        "to": Field("text", "", "Another site. A missing direction takes the reverse."),
        "km": Field("number", "km", "The distance by road."),
        "hours": Field("hours", "hours", "The driving time. Left out, km over speed_kmh."),
    },
    "events": {
        "season": Field("number", "", "When it happens, counted from 1."),
        "kind": Field("choice", "", "arrives, departs, demand, fuel_price or rent."),
        "supplier": Field("text", "", "Who arrives or departs, or whose demand changes."),
        "factor": Field("ratio", "", "Multiplies demand, fuel_price or rent from that season on."),
    },
}

# All that a scenario with a table of coalition costs may have. The other fields need routes.
_TERMS = "min_saving strategy entry_cost exit_cost payback_seasons patience cost_today"
TABLE_FIELDS: dict[str, dict[str, Field]] = {
    "settings": {name: FIELDS["settings"][name] for name in ("name", "currency")},
    "alliance": {name: f for name, f in FIELDS["alliance"].items() if name != "replanning"},
    "suppliers": {
        "name": Field("text", "", "As in coalitions. List only those that have terms."),
        "weight": Field("number", ANY_UNIT, "Its volume, by which the weight rule splits a cost."),
        **{name: FIELDS["suppliers"][name] for name in _TERMS.split()},
    },
    "coalitions": {
        "coalition": Field("text", "", "Suppliers' names, joined by +. Every one needs a row."),
        "cost": Field("number", ANY_UNIT, 'Its cost for a season, or "infeasible".'),
    },
    "events": FIELDS["events"],
}

RECORDS: dict[str, Any] = {
    "settings": model.Settings,
    "alliance": model.Alliance,
    "depot": model.Site,
    "suppliers": model.Supplier,
    "retailers": model.Premises,
    "vehicles": model.Vehicle,
    "tariffs": model.Tariff,
    "products": model.Product,
    "demand": model.Demand,
    "orders": model.Order,
    "distances": model.Distance,
    "events": model.Event,
}
ONE_ROW = ("settings", "alliance", "depot")
# The depot and the vehicles may be left out only where owners' trucks or tariffs take their place.
OPTIONAL_TABLES = ("alliance", "depot", "vehicles", "tariffs", "orders", "distances", "events")
# With orders, these take the place of the usual defaults, and demand is left out.
WITH_ORDERS: dict[str, dict[str, object]] = {
    "settings": {"periods": 7, "first_day": "Mon"},
    "products": {"holding_cost": 0, "shelf_periods": 1},
}
SERIES = {"products": "supply_kg", "demand": "mean_kg"}
CLOCKS = {
    "suppliers": ("opens", "closes"),
    "retailers": ("opens", "closes"),
    "vehicles": ("shift_starts", "shift_ends"),
}

# Stored spreadsheets may have notes under headings that are near these, and must keep opening.
NEWER_NAMES = {
    *_PREMISES,
    *("cost_today", "capacity_pallets", "capacity_m3", "has", "shift_starts", "shift_ends"),
    *("owner", "kg_per_pallet", "shelf_periods", "tariffs", "orders"),
    *("replanning", "notice_seasons"),
}

# The fields that tell a table's rows apart.
KEYS = {
    **dict.fromkeys(("suppliers", "retailers", "vehicles", "tariffs", "products"), ("name",)),
    "demand": ("retailer", "product"),
    "distances": ("from", "to"),
    "coalitions": ("coalition",),
}


def required(table: str) -> list[str]:
    declared = RECORDS[table].__pydantic_fields__
    return [info.alias or name for name, info in declared.items() if info.is_required()]


def default(table: str, field: str) -> object:
    """The value of a field that is left out, or None."""
    return None if field in required(table) else RECORDS[table].__pydantic_fields__[field].default


def explanation(table: str, field: str) -> str:
    """A field's help text for templates: its meaning, unit, and default or "Required"."""
    if field not in FIELDS.get(table, ()):
        return TABLE_FIELDS[table][field].meaning
    _, unit, meaning = FIELDS[table][field]
    parts = [meaning, f"Unit: {unit}." if unit else ""]
    if field in required(table) and (table, field) != ("settings", "name"):
        parts.append("Required.")
    elif (value := default(table, field)) not in (None, ()):
        parts.append(f"Default: {str(value).lower().removesuffix('.0')}.")
    return " ".join(filter(None, parts))
