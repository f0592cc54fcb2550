"""Plans as tables: the routes, the dispatch sheet, the stock, and the bills route by route."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import pandas as pd

from cohaul.coordinator.billing import PLAN_RULES
from cohaul.scenarios import Scenario
from cohaul.scenarios.files.safe_writing import frame_cells, workbook_bytes
from cohaul.solver import Plan, Pricing
from cohaul.solver.pricing import Trip
from cohaul.solver.stock import demand_rows

Row = dict[str, Any]
TRUCK = ["period", "truck", "vehicle"]
COLUMNS = {
    "routes": [*TRUCK, "stops", "kg", "load_rate", "km", "hours", "litres", "rent", "fuel", "late"],
    "dispatch": [
        *TRUCK,
        "stop",
        "site",
        "arrives",
        "arrival_hours",
        "product",
        "loaded_kg",
        "dropped_kg",
        "on_board_kg",
    ],
    "bills": ["supplier", "item", *TRUCK, "kg", "amount"],
    "stock": [
        "retailer",
        "product",
        "period",
        "delivered_kg",
        "stock_kg",
        "safety_kg",
        "storage_kg",
    ],
}


def plan_tables(
    scenario: Scenario,
    pricings: Iterable[Pricing],
    rule: str = "weight",
    extras: Mapping[str, Mapping[str, float]] | None = None,
) -> dict[str, pd.DataFrame]:
    """The tables of plans that are driven side by side. `extras` are further items on each bill."""
    rows: dict[str, list[Row]] = {name: [] for name in COLUMNS}
    trucks = dict.fromkeys(range(1, scenario.periods + 1), 0)
    for pricing in pricings:
        part = scenario.of(pricing.holding)
        owner = {product.name: product.supplier for product in part.products}
        for trip, bill in zip(pricing.trips, PLAN_RULES[rule](part, pricing), strict=True):
            period = trip.route.period
            trucks[period] += 1
            truck = {"period": period, "truck": trucks[period], "vehicle": trip.route.vehicle}
            rows["routes"].append(truck | _route(trip))
            rows["dispatch"] += [truck | line for line in _calls(trip, owner, scenario.depot.name)]
            for name, amount in bill.items():
                kg = sum(kg for product, kg in trip.product_kg.items() if owner[product] == name)
                rows["bills"].append(
                    truck | {"supplier": name, "item": "route", "kg": kg, "amount": amount}
                )
        for name, holding in pricing.holding.items():
            items = {"holding": holding, **(extras or {}).get(name, {})}
            rows["bills"] += [
                {"supplier": name, "item": item, "amount": amount} for item, amount in items.items()
            ]
        rows["stock"] += _stock(part, Plan(tuple(trip.route for trip in pricing.trips)))
    for name in ("routes", "dispatch"):
        rows[name].sort(key=lambda row: (row["period"], row["truck"]))
    rows["bills"].sort(key=lambda row: scenario.supplier_names.index(row["supplier"]))
    tables = {name: pd.DataFrame(rows[name], columns=columns) for name, columns in COLUMNS.items()}
    return tables | {"bills": tables["bills"].astype({"period": "Int64", "truck": "Int64"})}


def dispatch_workbook(tables: Mapping[str, pd.DataFrame]) -> bytes:
    return workbook_bytes(
        {name: frame_cells(tables[name].round(2)) for name in ("dispatch", "bills", "routes")}
    )


def _route(trip: Trip) -> Row:
    return {
        "stops": " > ".join(stop.site for stop in trip.route.stops),
        "kg": sum(trip.product_kg.values()),
        **{
            name: getattr(trip, name)
            for name in ("load_rate", "km", "hours", "litres", "rent", "fuel", "late")
        },
    }


def _calls(trip: Trip, owner: Mapping[str, str], depot: str) -> Iterator[Row]:
    """A line for each product that is loaded or dropped, and one for the return."""
    on_board = 0.0
    for number, (stop, hours) in enumerate(
        zip(trip.route.stops, trip.arrival_hours, strict=True), 1
    ):
        loads = {
            product: kg for product, kg in trip.product_kg.items() if owner[product] == stop.site
        }
        for column, sign, goods in (("loaded_kg", 1, loads), ("dropped_kg", -1, stop.deliver)):
            for product, kg in goods.items():
                on_board += sign * kg
                load = {"product": product, column: kg, "on_board_kg": round(on_board, 6) + 0.0}
                yield _call(number, stop.site, hours) | load
    yield _call(len(trip.route.stops) + 1, depot, trip.hours) | {"on_board_kg": 0.0}


def _call(number: int, site: str, hours: float) -> Row:
    arrives = "{} h {:02} min".format(*divmod(round(60 * hours), 60))
    return {"stop": number, "site": site, "arrives": arrives, "arrival_hours": hours}


def _stock(scenario: Scenario, plan: Plan) -> Iterator[Row]:
    deliveries = plan.deliveries(scenario.periods)
    for row, demand in zip(demand_rows(scenario), scenario.demand, strict=True):
        series = zip(row.delivered(deliveries), row.stock(deliveries), row.safety_kg, strict=True)
        for period, figures in enumerate(series, 1):
            values = row.retailer, row.product.name, period, *figures, demand.storage_kg
            yield dict(zip(COLUMNS["stock"], values, strict=True))
