"""The definition of a plan's cost. Every faster copy of it is tested against this one."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from cohaul.scenarios.model import Product, Scenario, Tariff, Vehicle
from cohaul.scenarios.roads import Roads
from cohaul.solver.plan import Plan, Route
from cohaul.solver.stock import holding_costs
from cohaul.solver.timing import TimedStop, timetable


@dataclass(frozen=True)
class Trip:
    """A route as driven, or a shipment by tariff. The tuples have an entry for each stop."""

    route: Route
    arrival_hours: tuple[float, ...]  # from leaving
    call_hours: tuple[float, ...]  # likewise, to the beginning of the call, after any waiting
    loaded_kg: tuple[float, ...]
    onward_kg: tuple[float, ...]  # on board when the truck leaves the stop
    onward_space: tuple[float, ...]  # likewise, in the scenario's `space_unit`
    product_kg: Mapping[str, float]
    leaves: float = 0.0  # hours from the period's start
    load_rate: float = 0.0  # by the fuller of kg and space
    km: float = 0.0
    hours: float = 0.0
    litres: float = 0.0
    rent: float = 0.0
    fuel: float = 0.0
    empty_fuel: float = 0.0  # the part of `fuel` on the first and the last leg
    late: float = 0.0
    by_tariff: bool = False  # it then has no clock, km or load rate

    @property
    def cost(self) -> float:
        return self.rent + self.fuel + self.late

    @property
    def waiting_hours(self) -> tuple[float, ...]:
        return tuple(b - a for a, b in zip(self.arrival_hours, self.call_hours, strict=True))


@dataclass(frozen=True)
class Pricing:
    trips: tuple[Trip, ...]
    holding: Mapping[str, float]  # by supplier

    @property
    def driven(self) -> list[Trip]:
        """The trips by truck, leaving out the shipments by tariff."""
        return [trip for trip in self.trips if not trip.by_tariff]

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
    pricer = _Pricer(scenario)
    trips = tuple(map(pricer.trip, plan.routes))
    return Pricing(trips, holding_costs(scenario, plan.deliveries(scenario.periods)))


class _Pricer:
    def __init__(self, scenario: Scenario) -> None:
        self._scenario, self._roads = scenario, Roads(scenario)
        self._sites, self._carriers = scenario.premises, scenario.carriers
        self._products = {product.name: product for product in scenario.products}
        self._unit = scenario.space_unit

    def trip(self, route: Route) -> Trip:
        carrier = self._carriers[route.vehicle]
        if isinstance(carrier, Tariff):
            return self._shipped(route, carrier)
        return self._driven(route, carrier)

    def _driven(self, route: Route, vehicle: Vehicle) -> Trip:
        scenario, home = self._scenario, self._scenario.home(vehicle)
        sites = [self._sites[stop.site] for stop in route.stops]
        way = [home, *(site.name for site in sites), home]
        legs = [self._roads.leg(a, b) for a, b in pairwise(way)]
        calls = [TimedStop(site.opens, site.closes, scenario.stop_hours(site)) for site in sites]
        times = timetable(vehicle, [leg.hours for leg in legs], calls)
        trip = self._loaded(route)
        km = sum(leg.km for leg in legs)
        use = fuel_use(vehicle, scenario.speed_kmh)
        kg_km = sum(kg * leg.km for kg, leg in zip(trip.onward_kg, legs[1:], strict=True))
        litres = use.litres_per_km * km + use.litres_per_kg_km * kg_km
        late = (
            kg * late_cost_per_kg(self._products[name], hours)
            for stop, hours in zip(route.stops, times.calls, strict=True)
            for name, kg in stop.deliver.items()
        )
        return replace(
            trip,
            leaves=times.leaves,
            arrival_hours=times.arrivals,
            call_hours=times.calls,
            load_rate=max(
                max(trip.onward_kg, default=0.0) / vehicle.capacity_kg,
                max(trip.onward_space, default=0.0) / (vehicle.capacity_space or math.inf),
            ),
            km=km,
            hours=times.hours,
            litres=litres,
            rent=vehicle.fixed_cost
            + vehicle.cost_per_km * km
            + vehicle.rent_per_hour * times.hours,
            fuel=scenario.fuel_price * litres,
            empty_fuel=scenario.fuel_price * use.litres_per_km * (legs[0].km + legs[-1].km),
            late=sum(late, 0.0),
        )

    def _shipped(self, route: Route, tariff: Tariff) -> Trip:
        rent = tariff.per_drop
        for stop in route.stops:
            for name, kg in stop.deliver.items():
                product = self._products[name]
                km = self._roads.leg(product.supplier, stop.site).km
                pallets = kg * product.space_per_kg("pallets")
                rent += tariff.per_kg * kg + tariff.per_pallet * pallets
                rent += tariff.per_tonne_km * kg / 1000 * km
        return replace(self._loaded(route), rent=rent, by_tariff=True)

    def _loaded(self, route: Route) -> Trip:
        """A route's `Trip` with its loads filled in, but as yet no times or costs."""
        on_board: dict[str, tuple[float, float]] = {}  # the kg and the space, by supplier
        loaded, onward_kg, onward_space = [], [], []
        for stop in reversed(route.stops):
            onward_kg.append(sum((kg for kg, _ in on_board.values()), 0.0))
            onward_space.append(sum((space for _, space in on_board.values()), 0.0))
            loaded.append(on_board.pop(stop.site, (0.0, 0.0))[0])
            for name, kg in stop.deliver.items():
                product = self._products[name]
                weight, space = on_board.get(product.supplier, (0.0, 0.0))
                space += kg * product.space_per_kg(self._unit)
                on_board[product.supplier] = weight + kg, space
        product_kg: dict[str, float] = {}
        for name, kg in (drop for stop in route.stops for drop in stop.deliver.items()):
            product_kg[name] = product_kg.get(name, 0.0) + kg
        return Trip(
            route=route,
            arrival_hours=(0.0,) * len(route.stops),
            call_hours=(0.0,) * len(route.stops),
            loaded_kg=tuple(reversed(loaded)),
            onward_kg=tuple(reversed(onward_kg)),
            onward_space=tuple(reversed(onward_space)),
            product_kg=product_kg,
        )


def late_cost_per_kg(product: Product, hours: float) -> float:
    if product.soft_hours is None:
        return 0.0
    return product.late_cost * max(0.0, hours - product.soft_hours)


CO2_KG_PER_LITRE = 2.65

LITRES_PER_KJ = 1 / (44 * 737)
ENGINE_KJ_PER_JOULE = 1 / (1000 * 0.45 * 0.45)
AIR_DENSITY = 1.2041
GRAVITY = 9.81
ROLLING_RESISTANCE = 0.01


class FuelModel(NamedTuple):
    curb_kg: float
    engine_friction: float  # kJ a revolution and litre
    engine_speed: float  # revolutions a second
    displacement: float  # litres
    drag: float
    frontal_area: float  # m²


# Illustrative presets, not checked against a source.
FUEL_MODELS = {
    "light": FuelModel(3500, 0.25, 38.34, 4.5, 0.6, 7),
    "medium": FuelModel(5500, 0.20, 36.67, 6.9, 0.7, 8),
    "heavy": FuelModel(14000, 0.15, 30, 10.5, 0.9, 10),
}


class FuelUse(NamedTuple):
    litres_per_km: float  # when empty
    litres_per_kg_km: float


def fuel_use(vehicle: Vehicle, speed_kmh: float) -> FuelUse:
    """A type's fuel rates: as given, or by the comprehensive modal emission model."""
    if vehicle.fuel_model is None:
        return FuelUse(vehicle.litres_per_km or 0.0, (vehicle.litres_per_tonne_km or 0.0) / 1000)
    truck, speed = FUEL_MODELS[vehicle.fuel_model], speed_kmh / 3.6
    # Each term is in kJ a metre.
    engine = truck.engine_friction * truck.engine_speed * truck.displacement / speed
    air = ENGINE_KJ_PER_JOULE * 0.5 * truck.drag * truck.frontal_area * AIR_DENSITY * speed**2
    per_kg = ENGINE_KJ_PER_JOULE * GRAVITY * ROLLING_RESISTANCE
    empty = engine + air + per_kg * truck.curb_kg
    return FuelUse(1000 * LITRES_PER_KJ * empty, 1000 * LITRES_PER_KJ * per_kg)
