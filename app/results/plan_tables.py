"""Plans as tables: the routes, the dispatch sheet, the stock, the bills, and who pays whom."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import pandas as pd

from cohaul.coalitions.billing import RouteSplit, weight
from cohaul.coalitions.settlement import Extras, Payment, other_payments, route_payments
from cohaul.report.blocks import Block, TextTable
from cohaul.scenarios.clock import clock_time, period_name
from cohaul.scenarios.fields import CLOCKS
from cohaul.scenarios.files.safe_writing import frame_cells, workbook_bytes
from cohaul.scenarios.model import Scenario, SpaceUnit
from cohaul.scenarios.table import TableScenario
from cohaul.scenarios.wording import fixed
from cohaul.solver import Plan, Pricing
from cohaul.solver.pricing import Trip
from cohaul.solver.stock import demand_rows

STOCK = ["retailer", "product", "period", "delivered_kg", "stock_kg", "safety_kg", "storage_kg"]
Row = dict[str, Any]
TOTALS = ("load_rate", "km", "hours", "litres", "rent", "fuel", "late")
LOADS = ("loaded", "dropped", "on_board")


def plan_tables(
    scenario: Scenario,
    pricings: Iterable[Pricing],
    split: RouteSplit = weight,
    extras: Extras | None = None,
) -> dict[str, pd.DataFrame]:
    """The plans' route, bill, stock and payment tables, by name; none for a `TableScenario`."""
    if isinstance(scenario, TableScenario):
        return {}
    dispatcher, extras = Dispatcher(scenario), extras or {}
    owner = {product.name: product.supplier for product in scenario.products}
    bills: list[Row] = []
    stock: list[Row] = []
    payments: list[Payment] = []
    for pricing in pricings:
        part = scenario.of(pricing.holding)
        for trip, bill in zip(pricing.trips, split(part, pricing), strict=True):
            truck = dispatcher.add(trip)
            for name, amount in bill.items():
                kg = sum(kg for product, kg in trip.product_kg.items() if owner[product] == name)
                bills.append(
                    truck | {"supplier": name, "item": "route", "kg": kg, "amount": amount}
                )
        for name, holding in pricing.holding.items():
            items = {"holding": holding, **extras.get(name, {})}
            bills += [
                {"supplier": name, "item": item, "amount": due} for item, due in items.items()
            ]
        stock += _stock(part, Plan(tuple(trip.route for trip in pricing.trips)))
        payments += [*route_payments(part, pricing, split), *other_payments(pricing, extras)]
    bills.sort(key=lambda row: scenario.supplier_names.index(row["supplier"]))
    payments.sort(key=lambda payment: scenario.supplier_names.index(payment.payer))
    columns = ["supplier", "item", *dispatcher.truck_columns, "kg", "amount"]
    return dispatcher.tables() | {
        "bills": pd.DataFrame(bills, columns=columns).astype({"period": "Int64", "truck": "Int64"}),
        "stock": pd.DataFrame(stock, columns=STOCK),
        "settlement": pd.DataFrame(payments, columns=list(Payment._fields)),
    }


def dispatch_workbook(tables: Mapping[str, pd.DataFrame]) -> bytes:
    sheets = ("dispatch", "bills", "routes", "settlement")
    return workbook_bytes({name: frame_cells(tables[name].round(2)) for name in sheets})


def settlement_blocks(scenario: Scenario, settlement: pd.DataFrame, most: int = 30) -> list[Block]:
    """A table of who pays whom, if there are own trucks or tariffs. Over `most` rows, a count."""
    if settlement.empty or not (scenario.owners or scenario.tariffs):
        return []
    if len(settlement) > most:
        return [f"There are {len(settlement):,} payments to settle. --out DIR writes them."]
    rows = [[*words, fixed(amount, 2)] for *words, amount in settlement.to_numpy().tolist()]
    return [TextTable(["who pays", "whom", "for", "amount"], rows, 3)]


def _stock(scenario: Scenario, plan: Plan) -> Iterator[Row]:
    deliveries = plan.deliveries(scenario.periods)
    for row, demand in zip(demand_rows(scenario), scenario.demand, strict=True):
        series = zip(row.delivered(deliveries), row.stock(deliveries), row.safety_kg, strict=True)
        for period, figures in enumerate(series, 1):
            values = row.retailer, row.product.name, period, *figures, demand.storage_kg
            yield dict(zip(STOCK, values, strict=True))


def keeps_hours(scenario: Scenario) -> bool:
    tables = ((getattr(scenario, table), fields) for table, fields in CLOCKS.items())
    return any(getattr(row, f) for rows, fields in tables for row in rows for f in fields)


class Dispatcher:
    """Builds the route and dispatch tables trip by trip, numbering each period's trucks from 1."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario, self._clocked = scenario, keeps_hours(scenario)
        self._products = {product.name: product for product in scenario.products}
        on_pallets = scenario.products and all(p.kg_per_pallet for p in scenario.products)
        self._unit: SpaceUnit | None = scenario.space_unit or ("pallets" if on_pallets else None)
        self._units = ["kg", *filter(None, [self._unit])]
        self._routes: list[Row] = []
        self._lines: list[Row] = []
        self._trucks = dict.fromkeys(range(1, scenario.periods + 1), 0)
        self.truck_columns = [
            "period",
            *(["day"] if scenario.first_day else []),
            "truck",
            "vehicle",
        ]

    def add(self, trip: Trip) -> Row:
        """Add a trip to the tables, and return the cells that identify its truck."""
        period = trip.route.period
        self._trucks[period] += 1
        truck = {
            "period": period,
            "day": period_name(self._scenario.first_day, period),
            "truck": self._trucks[period],
            "vehicle": trip.route.vehicle,
        }
        self._routes.append(truck | self._route(trip))
        self._lines += [truck | line for line in self._calls(trip)]
        return truck

    def tables(self) -> dict[str, pd.DataFrame]:
        times = ["leaves_at", "back_at", "waiting_minutes"] * self._clocked
        clock = ["arrives_at", "waiting_minutes", "begins_at", "leaves_at"] * self._clocked
        loads = [f"{load}_{unit}" for unit in self._units for load in LOADS]
        columns = {
            "routes": ["stops", *times, *self._units, *TOTALS],
            "dispatch": ["stop", "site", *clock, "arrives", "arrival_hours", "product", *loads],
        }
        return {
            name: pd.DataFrame(
                sorted(rows, key=lambda row: (row["period"], row["truck"])),
                columns=[*self.truck_columns, *columns[name]],
            )
            for name, rows in (("routes", self._routes), ("dispatch", self._lines))
        }

    def _sizes(self, product: str, kg: float) -> dict[str, float]:
        space = kg * self._products[product].space_per_kg(self._unit)
        return dict(zip(self._units, (kg, space), strict=False))

    def _route(self, trip: Trip) -> Row:
        sizes = [self._sizes(*goods) for goods in trip.product_kg.items()]
        row: Row = {"stops": " > ".join(stop.site for stop in trip.route.stops)}
        row |= {unit: sum(size[unit] for size in sizes) for unit in self._units}
        if trip.by_tariff:
            return row | {"rent": trip.rent, "fuel": 0.0, "late": 0.0}
        return row | {
            "leaves_at": clock_time(trip.leaves),
            "back_at": clock_time(trip.leaves + trip.hours),
            "waiting_minutes": round(60 * sum(trip.waiting_hours), 6),
            **{name: getattr(trip, name) for name in TOTALS},
        }

    def _calls(self, trip: Trip) -> Iterator[Row]:
        """Yield dispatch rows: each product loaded or dropped, the departure and the return."""
        scenario, on_board = self._scenario, dict.fromkeys(self._units, 0.0)
        empty = {f"on_board_{unit}": 0.0 for unit in self._units}
        homes = [scenario.home(v) for v in scenario.vehicles if v.name == trip.route.vehicle]
        for home in homes * self._clocked:
            yield {"stop": 0, "site": home, "leaves_at": clock_time(trip.leaves)} | empty
        for number, stop in enumerate(trip.route.stops):
            call = {"stop": number + 1, "site": stop.site} | self._times(trip, number)
            goods = trip.product_kg.items()
            loads = {p: kg for p, kg in goods if self._products[p].supplier == stop.site}
            for load, sign, moved in (("loaded", 1, loads), ("dropped", -1, stop.deliver)):
                for product, kg in moved.items():
                    line = call | {"product": product}
                    for unit, size in self._sizes(product, kg).items():
                        on_board[unit] += sign * size
                        line[f"{load}_{unit}"] = size
                        line[f"on_board_{unit}"] = round(on_board[unit], 6) + 0.0
                    yield line
        for home in homes:
            back = {"stop": len(trip.route.stops) + 1, "site": home}
            yield back | _arrival(trip, trip.hours) | empty

    def _times(self, trip: Trip, number: int) -> Row:
        if trip.by_tariff:
            return {}
        site = self._scenario.premises[trip.route.stops[number].site]
        begins = trip.leaves + trip.call_hours[number]
        return _arrival(trip, trip.arrival_hours[number]) | {
            "waiting_minutes": round(60 * trip.waiting_hours[number], 6),
            "begins_at": clock_time(begins),
            "leaves_at": clock_time(begins + self._scenario.stop_hours(site)),
        }


def _arrival(trip: Trip, hours: float) -> Row:
    return {
        "arrives_at": clock_time(trip.leaves + hours),
        "arrives": "{} h {:02} min".format(*divmod(round(60 * hours), 60)),
        "arrival_hours": hours,
    }
