"""The scenario and its tables. Units are kg, km, hours, litres and one currency.

A `Scenario` is immutable. Its tables are in natural name order, and each series has one figure
for each period.
"""

from collections.abc import Iterable
from typing import Annotated, Literal, Self

from pydantic import BaseModel, ConfigDict, Field

Amount = Annotated[float, Field(ge=0)]
Positive = Annotated[float, Field(gt=0)]
ServiceLevel = Annotated[float, Field(gt=0, lt=1)]
Series = tuple[Amount, ...]


class Record(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class Site(Record):
    name: str
    x: float | None = None
    y: float | None = None
    lat: Annotated[float, Field(ge=-90, le=90)] | None = None
    lon: Annotated[float, Field(ge=-180, le=180)] | None = None


class Supplier(Site):
    min_saving: Annotated[float, Field(ge=0, le=1)] = 0
    declares: Amount = 1
    strategy: str = "truthful"
    entry_cost: Amount = 0
    exit_cost: Amount = 0
    payback_seasons: Positive = 4
    patience: Annotated[int, Field(ge=0)] = 0


class Distance(Record):
    model_config = ConfigDict(populate_by_name=True)

    origin: str = Field(alias="from")
    to: str
    km: Amount
    hours: Amount | None = None


class Vehicle(Record):
    name: str
    capacity_kg: Positive
    rent_per_hour: Amount = 0
    fixed_cost: Amount = 0
    cost_per_km: Amount = 0
    count: Annotated[int, Field(ge=0)] | None = None
    max_hours: Positive | None = None
    fuel_model: Literal["light", "medium", "heavy"] | None = None
    litres_per_km: Amount | None = None
    litres_per_tonne_km: Amount | None = None


class Product(Record):
    name: str
    supplier: str
    holding_cost: Amount
    cv: Amount = 0
    service_level: ServiceLevel = 0.95
    soft_hours: Amount | None = None
    hard_hours: Amount | None = None
    late_cost: Amount = 0
    supply_kg: Series | None = None
    stock_kg: Amount | None = None
    stock_holding_cost: Amount = 0
    m3_per_tonne: Positive | None = None


class Demand(Record):
    """One product at one retailer. The last three fields override the product's."""

    retailer: str
    product: str
    mean_kg: Series
    storage_kg: Amount | None = None
    initial_kg: Amount = 0
    holding_cost: Amount | None = None
    cv: Amount | None = None
    service_level: ServiceLevel | None = None


class Alliance(Record):
    rule: str = "weight"
    side_payments: bool = False
    admission: Literal["open", "majority", "unanimous"] = "open"
    breakaways: bool = False
    fee: Amount = 0
    members: tuple[str, ...] | None = None


class Event(Record):
    season: Annotated[int, Field(ge=1)]
    kind: Literal["arrives", "departs", "demand", "fuel_price", "rent"]
    supplier: str | None = None
    factor: Amount | None = None


class Scenario(Record):
    name: str
    currency: str | None = None
    periods: Annotated[int, Field(ge=1)]
    speed_kmh: Positive
    fuel_price: Amount = 0
    split_deliveries: bool = True
    stop_minutes: Amount = 0
    road_factor: Positive = 1
    depot: Site
    suppliers: tuple[Supplier, ...]
    retailers: tuple[Site, ...]
    vehicles: tuple[Vehicle, ...]
    products: tuple[Product, ...]
    demand: tuple[Demand, ...]
    distances: tuple[Distance, ...] = ()
    alliance: Alliance = Alliance()
    events: tuple[Event, ...] = ()

    @property
    def supplier_names(self) -> tuple[str, ...]:
        return tuple(supplier.name for supplier in self.suppliers)

    @property
    def sites(self) -> tuple[Site, ...]:
        """The depot, then the suppliers, then the retailers."""
        return (self.depot, *self.suppliers, *self.retailers)

    def of(self, members: Iterable[str]) -> Self:
        """The planning problem of one coalition: its goods and the sites that they touch."""
        names = set(members)
        products = tuple(p for p in self.products if p.supplier in names)
        product_names = {p.name for p in products}
        demand = tuple(d for d in self.demand if d.product in product_names)
        sites = {self.depot.name, *names, *(d.retailer for d in demand)}
        return self.model_copy(
            update={
                "suppliers": tuple(s for s in self.suppliers if s.name in names),
                "retailers": tuple(r for r in self.retailers if r.name in sites),
                "products": products,
                "demand": demand,
                "distances": tuple(d for d in self.distances if {d.origin, d.to} <= sites),
                "alliance": Alliance(),
                "events": (),
            }
        )
