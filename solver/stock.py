"""What each demand row needs and can store, and the stock that deliveries leave."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, pairwise
from statistics import NormalDist

from cohaul.scenarios.model import Demand, Premises, Product, Scenario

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
    stored_kg: tuple[float, ...]  # the most, by its storage
    shelf_periods: int | None
    closed: tuple[bool, ...]  # its supplier or its retailer takes no call
    needs: frozenset[str]  # of whatever brings it

    @cached_property
    def need_kg(self) -> tuple[float, ...]:
        """Net requirements: the kg that each period adds to `least_kg`, after opening stock."""
        if not (self.initial_kg or self.safety_kg[-1]):
            return self.mean_kg
        least = (max(0.0, kg) for kg in (0.0, *self.least_kg))
        return tuple(b - a if b - a > 1e-9 else 0.0 for a, b in pairwise(least))

    @cached_property
    def fresh_kg(self) -> tuple[float, ...]:
        """The upper bound on cumulative deliveries that the shelf life sets."""
        periods = len(self.least_kg)
        if self.shelf_periods is None:
            return (math.inf,) * periods
        ends = (min(periods, t + self.shelf_periods) - 1 for t in range(periods))
        return tuple(max(0.0, self.least_kg[end]) for end in ends)

    @cached_property
    def most_kg(self) -> tuple[float, ...]:
        return tuple(map(min, self.stored_kg, self.fresh_kg))

    @cached_property
    def due_kg(self) -> tuple[float, ...]:
        """The least cumulative deliveries, with closed periods' needs brought forward."""
        due = list(self.least_kg)
        for t in range(len(due) - 1, 0, -1):
            if self.closed[t]:
                due[t - 1] = due[t]
        return tuple(due)

    def delivered(self, deliveries: Deliveries) -> Sequence[float]:
        return deliveries.get((self.retailer, self.product.name), [0.0] * len(self.mean_kg))

    def stock(self, deliveries: Deliveries) -> list[float]:
        """The mean stock at each period's end."""
        changes = zip(self.delivered(deliveries), self.mean_kg, strict=True)
        return [self.initial_kg + net for net in accumulate(kg - mean for kg, mean in changes)]


def demand_rows(scenario: Scenario) -> list[Row]:
    products = {product.name: product for product in scenario.products}
    sites = scenario.premises
    return [_row(scenario, row, products[row.product], sites) for row in scenario.demand]


def _row(
    scenario: Scenario, demand: Demand, product: Product, sites: Mapping[str, Premises]
) -> Row:
    ends = sites[product.supplier], sites[demand.retailer]
    closed = [False] * scenario.periods
    for site in (site for site in ends if site.closed):
        closed = [shut or scenario.is_closed(site, t) for t, shut in enumerate(closed, 1)]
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
        stored_kg=tuple(kg + storage for kg in used[:-1]),
        shelf_periods=demand.shelf_periods or product.shelf_periods,
        closed=tuple(closed),
        needs=frozenset(product.needs + ends[0].needs + ends[1].needs),
    )


def busy_suppliers(scenario: Scenario) -> tuple[str, ...]:
    """The suppliers with cause to ship: demand to meet, or stock cheaper to hold at a retailer."""
    busy = {
        row.product.supplier
        for row in demand_rows(scenario)
        if row.least_kg[-1] > 1e-7
        or (row.product.stock_kg is not None and row.holding_cost < row.product.stock_holding_cost)
    }
    return tuple(name for name in scenario.supplier_names if name in busy)


def working_suppliers(scenario: Scenario) -> tuple[str, ...]:
    """The suppliers that affect a plan: the busy ones, and any that own a truck."""
    working = {*busy_suppliers(scenario), *scenario.owners.values()}
    return tuple(name for name in scenario.supplier_names if name in working)


def shipments(scenario: Scenario, deliveries: Deliveries) -> dict[str, list[float]]:
    """The kg that leave the supplier in each period, by product."""
    shipped = {product.name: [0.0] * scenario.periods for product in scenario.products}
    for (_, product), series in deliveries.items():
        shipped[product] = [a + b for a, b in zip(shipped[product], series, strict=True)]
    return shipped


def supply_left(product: Product, shipped: Sequence[float]) -> list[float]:
    """The unused supply in each period, negative if exceeded. Cumulative if `stock_kg` is set."""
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
