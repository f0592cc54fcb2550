"""The definition of feasibility: every rule that a plan breaks, as a sentence."""

from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import accumulate, chain

from cohaul.scenarios.clock import clock_time, weekday_of
from cohaul.scenarios.model import Premises, Product, Scenario, Tariff, Vehicle
from cohaul.scenarios.wording import figure, listed
from cohaul.solver.plan import Plan
from cohaul.solver.pricing import Pricing, Trip
from cohaul.solver.stock import demand_rows, shipments, supply_left

TOLERANCE = 1e-6  # kg, pallets, m³ and hours


def broken_rules(scenario: Scenario, pricing: Pricing) -> list[str]:
    """Check a priced plan. An empty list means that it is feasible."""
    plan = Plan(tuple(trip.route for trip in pricing.trips))
    return [*_routes(scenario, pricing), *_periods(scenario, plan), *_stock(scenario, plan)]


def _routes(scenario: Scenario, pricing: Pricing) -> Iterator[str]:
    products = {product.name: product for product in scenario.products}
    sites, carriers, unit = scenario.premises, scenario.carriers, scenario.space_unit
    rows = {(row.retailer, row.product) for row in scenario.demand}
    suppliers = set(scenario.supplier_names)
    for number, trip in enumerate(pricing.trips, 1):
        route, carrier = trip.route, carriers[trip.route.vehicle]
        day = f", {weekday_of(scenario.first_day, route.period)}" if scenario.first_day else ""
        for fault in (
            *_calls(trip, suppliers),
            *_drops(trip, products, rows),
            *_opening(trip, scenario, sites),
            *_equipment(trip, carrier, products, sites),
            *(
                _shipment(trip, carrier, products)
                if isinstance(carrier, Tariff)
                else _truck(trip, carrier, unit)
            ),
        ):
            yield f"Route {number} (period {route.period}{day}, {route.vehicle}) {fault}."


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
    for stop, arrival in zip(trip.route.stops, trip.call_hours, strict=True):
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


def _opening(trip: Trip, scenario: Scenario, sites: Mapping[str, Premises]) -> Iterator[str]:
    for stop, hours in zip(trip.route.stops, trip.call_hours, strict=True):
        site, begins = sites[stop.site], trip.leaves + hours
        if scenario.is_closed(site, trip.route.period):
            yield f"calls at {site.name}, which is closed then"
        elif not trip.by_tariff and site.closes is not None and begins > site.closes + TOLERANCE:
            yield (
                f"reaches {site.name} at {clock_time(begins)}, {figure(begins - site.closes)} h "
                f"after it closes at {clock_time(site.closes)}"
            )


def _equipment(
    trip: Trip,
    carrier: Vehicle | Tariff,
    products: Mapping[str, Product],
    sites: Mapping[str, Premises],
) -> Iterator[str]:
    goods = [products[name] for name, kg in trip.product_kg.items() if kg > 0]
    called = [sites[name] for name in dict.fromkeys(stop.site for stop in trip.route.stops)]
    for needy in chain[Product | Premises](goods, called):
        if lacking := [word for word in needy.needs if word not in carrier.has]:
            yield f"lacks {listed(lacking)}, which {needy.name} needs"


def _shipment(trip: Trip, tariff: Tariff, products: Mapping[str, Product]) -> Iterator[str]:
    if len(trip.route.stops) > 2:
        yield f"has {len(trip.route.stops)} stops, but a shipment by tariff has two"
    for name, kg in trip.product_kg.items():
        if kg > 0 and tariff.supplier not in (None, products[name].supplier):
            yield f"carries {name}, but the tariff is only for the goods of {tariff.supplier}"


def _truck(trip: Trip, vehicle: Vehicle, unit: str | None) -> Iterator[str]:
    overload = max(trip.onward_kg, default=0.0) - vehicle.capacity_kg
    if overload > TOLERANCE:
        yield (
            f"carries {figure(overload)} kg over its capacity_kg of {figure(vehicle.capacity_kg)}"
        )
    space = vehicle.capacity_space
    if space and (overfill := max(trip.onward_space, default=0.0) - space) > TOLERANCE:
        yield f"carries {figure(overfill)} {unit} over its capacity_{unit} of {figure(space)}"
    if vehicle.shift_ends is not None and (back := trip.leaves + trip.hours) > (
        vehicle.shift_ends + TOLERANCE
    ):
        yield (
            f"is back at {clock_time(back)}, {figure(back - vehicle.shift_ends)} h after its "
            f"shift_ends at {clock_time(vehicle.shift_ends)}"
        )
    if vehicle.max_hours is not None and trip.hours > vehicle.max_hours + TOLERANCE:
        yield (
            f"takes {figure(trip.hours - vehicle.max_hours)} h longer than its max_hours of "
            f"{figure(vehicle.max_hours)}"
        )


def _periods(scenario: Scenario, plan: Plan) -> Iterator[str]:
    counts = {vehicle.name: vehicle.count for vehicle in scenario.vehicles}
    for (period, vehicle), hired in Counter((r.period, r.vehicle) for r in plan.routes).items():
        count = counts.get(vehicle)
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
            if (over := kg - row.stored_kg[t]) > TOLERANCE:
                yield f"{place} is {figure(over)} kg over its storage_kg in period {t + 1}."
            if (early := kg - row.fresh_kg[t]) > TOLERANCE:
                yield (
                    f"{place} has {figure(early)} kg more by period {t + 1} than its "
                    f"shelf_periods of {row.shelf_periods} allows."
                )
    shipped = shipments(scenario, deliveries)
    for product in scenario.products:
        for period, left in enumerate(supply_left(product, shipped[product.name]), 1):
            if left < -TOLERANCE:
                yield (
                    f"{product.supplier} ships {figure(-left)} kg more {product.name} than it can "
                    f"supply in period {period}."
                )
