"""Plans as tables: the routes, the dispatch sheet, the stock, the bills, and who pays whom."""

from collections.abc import Iterable, Iterator, Mapping

import pandas as pd

from cohaul.coalitions.billing import RouteSplit, weight
from cohaul.coalitions.settlement import Extras, Payment, other_payments, route_payments
from cohaul.report.blocks import Block, TextTable
from cohaul.results.dispatch import Dispatcher, Row
from cohaul.scenarios import Scenario
from cohaul.scenarios.files.safe_writing import frame_cells, workbook_bytes
from cohaul.scenarios.table import TableScenario
from cohaul.scenarios.wording import fixed
from cohaul.solver import Plan, Pricing
from cohaul.solver.stock import demand_rows

STOCK = ["retailer", "product", "period", "delivered_kg", "stock_kg", "safety_kg", "storage_kg"]


def plan_tables(
    scenario: Scenario,
    pricings: Iterable[Pricing],
    split: RouteSplit = weight,
    extras: Extras | None = None,
) -> dict[str, pd.DataFrame]:
    """The tables of plans that are driven side by side. A table of costs has none."""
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
    """For a summary, where others than the carrier are paid for routes. Too many are counted."""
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
