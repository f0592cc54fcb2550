"""What each demand row needs and can store, and the stock that deliveries leave."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate
from statistics import NormalDist

from cohaul.scenarios.model import Demand, Product, Scenario

Deliveries = Mapping[tuple[str, str], Sequence[float]]
"""The kg delivered in each period, by retailer and product."""


@dataclass(frozen=True)
class Row:
    """A demand row with its product's defaults filled in. Each tuple runs over the periods."""

    retailer: str
    product: Product
    holding_cost: float
    cv: float
    service_level: float
    mean_kg: tuple[float, ...]
    initial_kg: float
    storage_kg: float  # infinite where there is no limit
    safety_kg: tuple[float, ...]  # the least stock at the period's end
    least_kg: tuple[float, ...]  # limits on all that is delivered up to and in the period
    most_kg: tuple[float, ...]

    def delivered(self, deliveries: Deliveries) -> Sequence[float]:
        return deliveries.get((self.retailer, self.product.name), [0.0] * len(self.mean_kg))

    def stock(self, deliveries: Deliveries) -> list[float]:
        """The mean stock at each period's end."""
        changes = zip(self.delivered(deliveries), self.mean_kg, strict=True)
        return [self.initial_kg + net for net in accumulate(kg - mean for kg, mean in changes)]


def demand_rows(scenario: Scenario) -> list[Row]:
    products = {product.name: product for product in scenario.products}
    return [_row(demand, products[demand.product]) for demand in scenario.demand]


def _row(demand: Demand, product: Product) -> Row:
    holding_cost = product.holding_cost if demand.holding_cost is None else demand.holding_cost
    cv = product.cv if demand.cv is None else demand.cv
    level = product.service_level if demand.service_level is None else demand.service_level
    storage = math.inf if demand.storage_kg is None else demand.storage_kg
    z = max(0.0, NormalDist().inv_cdf(level))
    safety = tuple(z * cv * math.sqrt(s) for s in accumulate(m * m for m in demand.mean_kg))
    used = list(accumulate(demand.mean_kg, initial=-demand.initial_kg))
    return Row(
        retailer=demand.retailer,
        product=product,
        holding_cost=holding_cost,
        cv=cv,
        service_level=level,
        mean_kg=demand.mean_kg,
        initial_kg=demand.initial_kg,
        storage_kg=storage,
        safety_kg=safety,
        least_kg=tuple(kg + spare for kg, spare in zip(used[1:], safety, strict=True)),
        most_kg=tuple(kg + storage for kg in used[:-1]),
    )


def busy_suppliers(scenario: Scenario) -> tuple[str, ...]:
    """Those with goods that a retailer needs, or that cost less to hold there than at home."""
    busy = {
        row.product.supplier
        for row in demand_rows(scenario)
        if row.least_kg[-1] > 1e-7
        or (row.product.stock_kg is not None and row.holding_cost < row.product.stock_holding_cost)
    }
    return tuple(name for name in scenario.supplier_names if name in busy)


def shipments(scenario: Scenario, deliveries: Deliveries) -> dict[str, list[float]]:
    """The kg that leave the supplier in each period, by product."""
    shipped = {product.name: [0.0] * scenario.periods for product in scenario.products}
    for (_, product), series in deliveries.items():
        shipped[product] = [a + b for a, b in zip(shipped[product], series, strict=True)]
    return shipped


def supply_left(product: Product, shipped: Sequence[float]) -> list[float]:
    """What could still have been shipped in each period: with `stock_kg`, the supplier's stock."""
    if product.supply_kg is None:
        return [math.inf] * len(shipped)
    left = [supply - kg for supply, kg in zip(product.supply_kg, shipped, strict=True)]
    return left if product.stock_kg is None else [product.stock_kg + kg for kg in accumulate(left)]


def holding_costs(scenario: Scenario, deliveries: Deliveries) -> dict[str, float]:
    """What each supplier pays for its stock, at the retailers and at home."""
    costs = dict.fromkeys(scenario.supplier_names, 0.0)
    for row in demand_rows(scenario):
        costs[row.product.supplier] += row.holding_cost * sum(row.stock(deliveries))
    shipped = shipments(scenario, deliveries)
    for product in scenario.products:
        if product.stock_kg is not None:
            stock = supply_left(product, shipped[product.name])
            costs[product.supplier] += product.stock_holding_cost * sum(stock)
    return costs
