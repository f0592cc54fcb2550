"""The rules that split a plan's transport cost route by route."""

from collections.abc import Callable, Mapping

from cohaul.games import NotApplicable
from cohaul.scenarios import Scenario
from cohaul.scenarios.wording import listed, plural
from cohaul.solver.pricing import Pricing, Trip

NAMED_LETTERS = 60  # a longer list of products is counted

RouteBills = list[dict[str, float]]
"""For each route of a plan, what each supplier pays for it."""
RouteSplit = Callable[[Scenario, Pricing], RouteBills]


def weight(scenario: Scenario, pricing: Pricing) -> RouteBills:
    """Split each route's cost by its suppliers' kg, but the fuel of its empty legs equally."""
    per_kg = {product.name: 1.0 for product in scenario.products}
    return [_split(scenario, trip, per_kg) for trip in pricing.trips]


def volume(scenario: Scenario, pricing: Pricing) -> RouteBills:
    """Split each route's cost by m³ (or else pallets), but the fuel of its empty legs equally."""
    per_kg = bulk(scenario)
    return [_split(scenario, trip, per_kg) for trip in pricing.trips]


def equal(scenario: Scenario, pricing: Pricing) -> RouteBills:
    """Split each route's cost equally among all suppliers that ship anything in the plan."""
    shipped = {name for trip in pricing.trips for name, kg in trip.product_kg.items() if kg > 0}
    shippers = dict.fromkeys(p.supplier for p in scenario.products if p.name in shipped)
    return [{name: trip.cost / len(shippers) for name in shippers} for trip in pricing.trips]


def plan_shares(split: RouteSplit, scenario: Scenario, pricing: Pricing) -> dict[str, float]:
    """Each supplier's share of a plan: its bills for the routes, plus its own holding cost."""
    bills = split(scenario, pricing)
    return {
        name: holding + sum(bill.get(name, 0.0) for bill in bills)
        for name, holding in pricing.holding.items()
    }


def bulk(scenario: Scenario) -> dict[str, float]:
    """The m³ per tonne of each product or, if one in demand lacks that, the pallets per tonne."""
    traded = {row.product for row in scenario.demand if any(row.mean_kg)}
    products = [product for product in scenario.products if product.name in traded]
    if not (lacking := [product.name for product in products if not product.m3_per_tonne]):
        return {product.name: product.m3_per_tonne or 1.0 for product in scenario.products}
    if all(product.kg_per_pallet for product in products):
        return {p.name: 1000 / (p.kg_per_pallet or 1000) for p in scenario.products}
    instead = ", or else kg_per_pallet for all" if any(p.kg_per_pallet for p in products) else ""
    named = (
        listed(lacking)
        if len(listed(lacking)) <= NAMED_LETTERS
        else plural(len(lacking), "product")
    )
    raise NotApplicable(f"It needs m3_per_tonne for {named}{instead}.")


def _split(scenario: Scenario, trip: Trip, per_kg: Mapping[str, float]) -> dict[str, float]:
    amounts: dict[str, float] = {}
    for product in scenario.products:
        if (kg := trip.product_kg.get(product.name, 0.0)) > 0:
            amounts[product.supplier] = (
                amounts.get(product.supplier, 0.0) + kg * per_kg[product.name]
            )
    total, loaded_cost = sum(amounts.values()), trip.cost - trip.empty_fuel
    return {
        name: trip.empty_fuel / len(amounts) + loaded_cost * amount / total
        for name, amount in amounts.items()
    }
