"""The scenario and its tables. Units are kg, km, hours, litres and one currency.

A `Scenario` is immutable. Its tables are in natural name order, and each series has one figure
for each period.
"""

from collections.abc import Iterable
from typing import Annotated, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, StrictBool
from pydantic.dataclasses import dataclass

from cohaul.scenarios.clock import weekday_of
from cohaul.scenarios.distances import NO_DISTANCES, Distance as Distance, DistanceTable
from cohaul.scenarios.values import (
    Amount,
    Coordinate,
    Count,
    Date,
    Day,
    Days,
    Hours,
    Name,
    Ordinal,
    Positive,
    PositiveHours,
    Series,
    ServiceLevel,
    Words,
)

SpaceUnit = Literal["pallets", "m3"]


class Record(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class Site(Record):
    name: Name
    x: Coordinate | None = None
    y: Coordinate | None = None
    lat: Annotated[float, Field(strict=True, ge=-90, le=90)] | None = None
    lon: Annotated[float, Field(strict=True, ge=-180, le=180)] | None = None


class Premises(Site):
    """A site at which trucks call: a supplier's or a retailer's."""

    opens: Hours = 0.0
    closes: Hours | None = None
    stop_minutes: Amount | None = None
    closed: Days = ()
    needs: Words = ()


class Supplier(Premises):
    min_saving: Annotated[float, Field(strict=True, ge=0, le=1)] = 0.0
    declares: Amount = 1.0
    strategy: Name = "truthful"
    entry_cost: Amount = 0.0
    exit_cost: Amount = 0.0
    payback_seasons: Positive = 4.0
    patience: Count = 0
    cost_today: Amount | None = None

    def threshold(self, alone: float, today: float | None) -> float:
        """The most the supplier will pay in an alliance, apart from entry and exit costs."""
        cost = alone if today is None else min(alone, today)
        return cost * (1 - self.min_saving if cost > 0 else 1 + self.min_saving)  # or a profit


class Vehicle(Record):
    name: Name
    capacity_kg: Positive
    rent_per_hour: Amount = 0.0
    fixed_cost: Amount = 0.0
    cost_per_km: Amount = 0.0
    count: Count | None = None
    max_hours: PositiveHours | None = None
    fuel_model: Literal["light", "medium", "heavy"] | None = None
    litres_per_km: Amount | None = None
    litres_per_tonne_km: Amount | None = None
    capacity_pallets: Positive | None = None
    capacity_m3: Positive | None = None
    has: Words = ()
    shift_starts: Hours = 0.0
    shift_ends: Hours | None = None
    owner: Name | None = None

    @property
    def capacity_space(self) -> float | None:
        """A vehicle's capacity in the scenario's `space_unit`: pallets or m³."""
        return self.capacity_pallets or self.capacity_m3


class Tariff(Record):
    """The price at which a parcel or pallet carrier takes goods from a supplier to a retailer."""

    name: Name
    supplier: Name | None = None
    per_drop: Amount = 0.0
    per_kg: Amount = 0.0
    per_pallet: Amount = 0.0
    per_tonne_km: Amount = 0.0
    has: Words = ()


class Product(Record):
    name: Name
    supplier: Name
    holding_cost: Amount
    cv: Amount = 0.0
    service_level: ServiceLevel = 0.95
    soft_hours: Hours | None = None
    hard_hours: Hours | None = None
    late_cost: Amount = 0.0
    supply_kg: Series | None = None
    stock_kg: Amount | None = None
    stock_holding_cost: Amount = 0.0
    m3_per_tonne: Positive | None = None
    kg_per_pallet: Positive | None = None
    needs: Words = ()
    shelf_periods: Ordinal | None = None

    def space_per_kg(self, unit: SpaceUnit | None) -> float:
        """The pallets or the m³ that a kg takes up. It is 0 where that is not known."""
        if unit == "pallets":
            return 1 / self.kg_per_pallet if self.kg_per_pallet else 0.0
        return (self.m3_per_tonne or 0.0) / 1000 if unit else 0.0


class Demand(Record):
    """One product at one retailer. The last four fields override the product's."""

    retailer: Name
    product: Name
    mean_kg: Series
    storage_kg: Amount | None = None
    initial_kg: Amount = 0.0
    holding_cost: Amount | None = None
    cv: Amount | None = None
    service_level: ServiceLevel | None = None
    shelf_periods: Ordinal | None = None


@dataclass(
    frozen=True, slots=True, kw_only=True, config=ConfigDict(extra="forbid", allow_inf_nan=False)
)
class Order:
    """One line of an order history."""

    date: Date
    retailer: Name
    product: Name
    kg: Amount


class Alliance(Record):
    rule: Name = "weight"
    side_payments: StrictBool = False
    admission: Literal["open", "majority", "unanimous"] = "open"
    breakaways: StrictBool = False
    fee: Amount = 0.0
    replanning: StrictBool = False
    notice_seasons: Count = 0
    members: tuple[Name, ...] | None = None


class Event(Record):
    season: Ordinal
    kind: Literal["arrives", "departs", "demand", "fuel_price", "rent"]
    supplier: Name | None = None
    factor: Amount | None = None


class Settings(Record):
    """The scenario's own fields, apart from its tables."""

    name: Name
    currency: Name | None = None
    periods: Ordinal
    speed_kmh: Positive
    fuel_price: Amount = 0.0
    split_deliveries: StrictBool = True
    stop_minutes: Amount = 0.0
    road_factor: Positive = 1.0
    first_day: Day | None = None


class Scenario(Settings):
    depot: Site | None = None
    suppliers: tuple[Supplier, ...]
    retailers: tuple[Premises, ...]
    vehicles: tuple[Vehicle, ...]
    tariffs: tuple[Tariff, ...] = ()
    products: tuple[Product, ...]
    demand: tuple[Demand, ...]  # with orders, that of their first season
    orders: tuple[Order, ...] = ()  # by date. history.py cuts them into seasons
    distances: DistanceTable = NO_DISTANCES
    alliance: Alliance = Alliance()
    events: tuple[Event, ...] = ()

    @property
    def supplier_names(self) -> tuple[str, ...]:
        return tuple(supplier.name for supplier in self.suppliers)

    @property
    def sites(self) -> tuple[Site, ...]:
        """The depot if there is one, then the suppliers, then the retailers."""
        return (*filter(None, [self.depot]), *self.suppliers, *self.retailers)

    @property
    def premises(self) -> dict[str, Premises]:
        return {site.name: site for site in (*self.suppliers, *self.retailers)}

    @property
    def carriers(self) -> dict[str, Vehicle | Tariff]:
        """All that a route may name as its vehicle: the vehicle types, and then the tariffs."""
        return {v.name: v for v in self.vehicles} | {t.name: t for t in self.tariffs}

    @property
    def owners(self) -> dict[str, str]:
        """The supplier that owns each vehicle type, where one does."""
        return {vehicle.name: vehicle.owner for vehicle in self.vehicles if vehicle.owner}

    @property
    def space_unit(self) -> SpaceUnit | None:
        """The unit of space that limits loads besides weight: m3, pallets or None."""
        if any(vehicle.capacity_m3 for vehicle in self.vehicles):
            return "m3"
        return "pallets" if any(vehicle.capacity_pallets for vehicle in self.vehicles) else None

    def home(self, vehicle: Vehicle) -> str:
        """The site at which a vehicle starts and ends."""
        return vehicle.owner or (self.depot.name if self.depot else "")

    def stop_hours(self, site: Premises) -> float:
        return (self.stop_minutes if site.stop_minutes is None else site.stop_minutes) / 60

    def is_closed(self, site: Premises, period: int) -> bool:
        weekday = self.first_day and weekday_of(self.first_day, period)
        return period in site.closed or weekday in site.closed

    def of(self, members: Iterable[str]) -> Self:
        """The planning problem of one coalition: its goods and trucks, and the sites they touch."""
        names = set(members)
        products = tuple(p for p in self.products if p.supplier in names)
        product_names = {p.name for p in products}
        demand = tuple(d for d in self.demand if d.product in product_names)
        sites = {self.depot and self.depot.name, *names, *(d.retailer for d in demand)}
        return self.model_copy(
            update={
                "suppliers": tuple(s for s in self.suppliers if s.name in names),
                "retailers": tuple(r for r in self.retailers if r.name in sites),
                "vehicles": tuple(v for v in self.vehicles if not v.owner or v.owner in names),
                "tariffs": tuple(t for t in self.tariffs if not t.supplier or t.supplier in names),
                "products": products,
                "demand": demand,
                "orders": (),
                "distances": DistanceTable.of(self.distances).among(sites),
                "alliance": Alliance(),
                "events": (),
            }
        )
