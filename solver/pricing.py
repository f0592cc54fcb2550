"""The definition of a plan's cost. Every faster copy of it is tested against this one."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, pairwise

from cohaul.scenarios import Scenario
from cohaul.scenarios.model import Product, Vehicle
from cohaul.scenarios.roads import Roads
from cohaul.solver.fuel import CO2_KG_PER_LITRE, fuel_use
from cohaul.solver.plan import Plan, Route
from cohaul.solver.stock import holding_costs


@dataclass(frozen=True)
class Trip:
    """A route as driven. The tuples have an entry for each stop."""

    route: Route
    arrival_hours: tuple[float, ...]
    loaded_kg: tuple[float, ...]
    onward_kg: tuple[float, ...]  # on board when the truck leaves the stop
    product_kg: Mapping[str, float]
    load_rate: float
    km: float
    hours: float
    litres: float
    rent: float
    fuel: float
    empty_fuel: float  # the part of `fuel` on the first and the last leg
    late: float

    @property
    def cost(self) -> float:
        return self.rent + self.fuel + self.late


@dataclass(frozen=True)
class Pricing:
    trips: tuple[Trip, ...]
    holding: Mapping[str, float]  # by supplier

    @property
    def costs(self) -> dict[str, float]:
        return {
            "holding": sum(self.holding.values(), 0.0),
            "fuel": sum((trip.fuel for trip in self.trips), 0.0),
            "rent": sum((trip.rent for trip in self.trips), 0.0),
            "late": sum((trip.late for trip in self.trips), 0.0),
        }

    @cached_property
    def total_cost(self) -> float:
        return sum(self.costs.values())

    @property
    def km(self) -> float:
        return sum((trip.km for trip in self.trips), 0.0)

    @property
    def litres(self) -> float:
        return sum((trip.litres for trip in self.trips), 0.0)

    @property
    def co2_kg(self) -> float:
        return CO2_KG_PER_LITRE * self.litres


def price(scenario: Scenario, plan: Plan) -> Pricing:
    """Price a plan, feasible or not. Its names and periods must be the scenario's."""
    roads = Roads(scenario)
    products = {product.name: product for product in scenario.products}
    vehicles = {vehicle.name: vehicle for vehicle in scenario.vehicles}
    trips = (_drive(r, vehicles[r.vehicle], products, roads, scenario) for r in plan.routes)
    return Pricing(tuple(trips), holding_costs(scenario, plan.deliveries(scenario.periods)))


def _drive(
    route: Route,
    vehicle: Vehicle,
    products: Mapping[str, Product],
    roads: Roads,
    scenario: Scenario,
) -> Trip:
    depot, stop_hours = scenario.depot.name, scenario.stop_minutes / 60
    legs = [roads.leg(a, b) for a, b in pairwise([depot, *(s.site for s in route.stops), depot])]
    *arrivals, hours = (
        driven + calls * stop_hours
        for calls, driven in enumerate(accumulate(leg.hours for leg in legs))
    )
    km = sum(leg.km for leg in legs)
    loaded, onward = _loads(route, products)
    use = fuel_use(vehicle, scenario.speed_kmh)
    kg_km = sum(kg * leg.km for kg, leg in zip(onward, legs[1:], strict=True))
    litres = use.litres_per_km * km + use.litres_per_kg_km * kg_km
    product_kg: dict[str, float] = {}
    late = 0.0
    for stop, arrival in zip(route.stops, arrivals, strict=True):
        for name, kg in stop.deliver.items():
            product_kg[name] = product_kg.get(name, 0.0) + kg
            late += kg * late_cost_per_kg(products[name], arrival)
    return Trip(
        route=route,
        arrival_hours=tuple(arrivals),
        loaded_kg=tuple(loaded),
        onward_kg=tuple(onward),
        product_kg=product_kg,
        load_rate=max(onward, default=0.0) / vehicle.capacity_kg,
        km=km,
        hours=hours,
        litres=litres,
        rent=vehicle.fixed_cost + vehicle.cost_per_km * km + vehicle.rent_per_hour * hours,
        fuel=scenario.fuel_price * litres,
        empty_fuel=scenario.fuel_price * use.litres_per_km * (legs[0].km + legs[-1].km),
        late=late,
    )


def late_cost_per_kg(product: Product, arrival_hours: float) -> float:
    if product.soft_hours is None:
        return 0.0
    return product.late_cost * max(0.0, arrival_hours - product.soft_hours)


def _loads(route: Route, products: Mapping[str, Product]) -> tuple[list[float], list[float]]:
    """The kg loaded at each stop, and the kg on board after it, worked back from the end."""
    on_board: dict[str, float] = {}
    loaded, onward = [], []
    for stop in reversed(route.stops):
        onward.append(sum(on_board.values(), 0.0))
        loaded.append(on_board.pop(stop.site, 0.0))
        for name, kg in stop.deliver.items():
            supplier = products[name].supplier
            on_board[supplier] = on_board.get(supplier, 0.0) + kg
    return loaded[::-1], onward[::-1]
