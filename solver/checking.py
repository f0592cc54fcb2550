"""The definition of feasibility: every rule that a plan breaks, as a sentence."""

from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import accumulate

from cohaul.scenarios import Scenario
from cohaul.scenarios.model import Product, Vehicle
from cohaul.scenarios.wording import figure
from cohaul.solver.plan import Plan
from cohaul.solver.pricing import Pricing, Trip
from cohaul.solver.stock import demand_rows, shipments, supply_left

TOLERANCE = 1e-6  # kg and hours


def broken_rules(scenario: Scenario, pricing: Pricing) -> list[str]:
    """Check a priced plan. An empty list means that it is feasible."""
    plan = Plan(tuple(trip.route for trip in pricing.trips))
    return [*_routes(scenario, pricing), *_periods(scenario, plan), *_stock(scenario, plan)]


def _routes(scenario: Scenario, pricing: Pricing) -> Iterator[str]:
    products = {product.name: product for product in scenario.products}
    vehicles = {vehicle.name: vehicle for vehicle in scenario.vehicles}
    rows = {(row.retailer, row.product) for row in scenario.demand}
    suppliers = set(scenario.supplier_names)
    for number, trip in enumerate(pricing.trips, 1):
        route = trip.route
        for fault in (
            *_calls(trip, suppliers),
            *_drops(trip, products, rows),
            *_truck(trip, vehicles[route.vehicle]),
        ):
            yield f"Route {number} (period {route.period}, {route.vehicle}) {fault}."


def _calls(trip: Trip, suppliers: set[str]) -> Iterator[str]:
    sites = [stop.site for stop in trip.route.stops]
    if not sites:
        yield "has no stops"
        return
    if sites[0] not in suppliers:
        yield f"calls first at {sites[0]}, which is not a supplier"
    if sites[-1] in suppliers:
        yield f"calls last at {sites[-1]}, which is not a retailer"
    for site, calls in Counter(sites).items():
        if calls > 1:
            yield f"calls at {site} {calls} times"
    for stop, loaded in zip(trip.route.stops, trip.loaded_kg, strict=True):
        if loaded <= 0 and not any(kg > 0 for kg in stop.deliver.values()):
            yield f"calls at {stop.site} and neither loads nor drops"


def _drops(
    trip: Trip, products: Mapping[str, Product], rows: set[tuple[str, str]]
) -> Iterator[str]:
    called = set()
    for stop, arrival in zip(trip.route.stops, trip.arrival_hours, strict=True):
        for name, kg in stop.deliver.items():
            product = products[name]
            if kg < 0:
                yield f"drops a negative amount of {name} at {stop.site}"
            if kg <= 0:
                continue
            if (stop.site, name) not in rows:
                yield f"drops {name} at {stop.site}, which has no demand for it"
            if product.supplier not in called:
                yield f"drops {name} at {stop.site} without first calling at {product.supplier}"
            if product.hard_hours is not None and arrival > product.hard_hours + TOLERANCE:
                yield (
                    f"brings {name} to {stop.site} {figure(arrival - product.hard_hours)} h "
                    f"after its hard_hours of {figure(product.hard_hours)}"
                )
        called.add(stop.site)


def _truck(trip: Trip, vehicle: Vehicle) -> Iterator[str]:
    overload = max(trip.onward_kg, default=0.0) - vehicle.capacity_kg
    if overload > TOLERANCE:
        yield (
            f"carries {figure(overload)} kg over its capacity_kg of {figure(vehicle.capacity_kg)}"
        )
    if vehicle.max_hours is not None and trip.hours > vehicle.max_hours + TOLERANCE:
        yield (
            f"takes {figure(trip.hours - vehicle.max_hours)} h longer than its max_hours of "
            f"{figure(vehicle.max_hours)}"
        )


def _periods(scenario: Scenario, plan: Plan) -> Iterator[str]:
    counts = {vehicle.name: vehicle.count for vehicle in scenario.vehicles}
    for (period, vehicle), hired in Counter((r.period, r.vehicle) for r in plan.routes).items():
        count = counts[vehicle]
        if count is not None and hired > count:
            yield f"Period {period} uses {hired} of {vehicle}, whose count is {count}."
    if scenario.split_deliveries:
        return
    retailers = {retailer.name for retailer in scenario.retailers}
    calls = Counter(
        (route.period, site)
        for route in plan.routes
        for site in dict.fromkeys(stop.site for stop in route.stops)
    )
    for (period, site), trucks in calls.items():
        if trucks > 1 and site in retailers:
            yield (
                f"{trucks} trucks call at {site} in period {period}, but split_deliveries is false."
            )


def _stock(scenario: Scenario, plan: Plan) -> Iterator[str]:
    deliveries = plan.deliveries(scenario.periods)
    for row in demand_rows(scenario):
        place = f"{row.product.name} at {row.retailer}"
        for t, kg in enumerate(accumulate(row.delivered(deliveries))):
            if (short := row.least_kg[t] - kg) > TOLERANCE:
                yield f"{place} is {figure(short)} kg short of its service level in period {t + 1}."
            if (over := kg - row.most_kg[t]) > TOLERANCE:
                yield f"{place} is {figure(over)} kg over its storage_kg in period {t + 1}."
    shipped = shipments(scenario, deliveries)
    for product in scenario.products:
        for period, left in enumerate(supply_left(product, shipped[product.name]), 1):
            if left < -TOLERANCE:
                yield (
                    f"{product.supplier} ships {figure(-left)} kg more {product.name} than it can "
                    f"supply in period {period}."
                )
