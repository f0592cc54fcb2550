"""The scenario and its tables. Units are kg, km, hours, litres and one currency.

A `Scenario` is immutable. Its tables are in natural name order, and each series has one figure
for each period.
"""

from collections.abc import Iterable
from numbers import Real
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, StrictBool
from pydantic.dataclasses import dataclass

from cohaul.scenarios.names import name_fault, tidy

LARGEST = 1e15  # sums and products of such figures stay finite


def _usable_name(text: str) -> str:
    name = tidy(text)
    if fault := name_fault(name):
        raise ValueError(fault)
    return name


def _as_whole(value: object) -> object:
    """7.0 counts as 7, since spreadsheets and sweeps know no difference."""
    if isinstance(value, Real) and not isinstance(value, bool) and value % 1 == 0:
        return round(value)
    return value


Name = Annotated[str, Field(strict=True), AfterValidator(_usable_name)]
Coordinate = Annotated[float, Field(strict=True, ge=-LARGEST, le=LARGEST)]
Amount = Annotated[float, Field(strict=True, ge=0, le=LARGEST)]
Positive = Annotated[float, Field(strict=True, gt=0, le=LARGEST)]
ServiceLevel = Annotated[float, Field(strict=True, gt=0, lt=1)]
Count = Annotated[int, Field(strict=True, ge=0, le=10**9), BeforeValidator(_as_whole)]
Ordinal = Annotated[int, Field(strict=True, ge=1, le=10**9), BeforeValidator(_as_whole)]
Series = tuple[Amount, ...]


class Record(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class Site(Record):
    name: Name
    x: Coordinate | None = None
    y: Coordinate | None = None
    lat: Annotated[float, Field(strict=True, ge=-90, le=90)] | None = None
    lon: Annotated[float, Field(strict=True, ge=-180, le=180)] | None = None


class Supplier(Site):
    min_saving: Annotated[float, Field(strict=True, ge=0, le=1)] = 0.0
    declares: Amount = 1.0
    strategy: Name = "truthful"
    entry_cost: Amount = 0.0
    exit_cost: Amount = 0.0
    payback_seasons: Positive = 4.0
    patience: Count = 0


@dataclass(
    frozen=True,
    slots=True,
    kw_only=True,
    config=ConfigDict(extra="forbid", allow_inf_nan=False, populate_by_name=True),
)
class Distance:
    """One direction between two sites. It has slots because a table may hold millions."""

    origin: Name = Field(alias="from")
    to: Name
    km: Amount
    hours: Amount | None = None


class Vehicle(Record):
    name: Name
    capacity_kg: Positive
    rent_per_hour: Amount = 0.0
    fixed_cost: Amount = 0.0
    cost_per_km: Amount = 0.0
    count: Count | None = None
    max_hours: Positive | None = None
    fuel_model: Literal["light", "medium", "heavy"] | None = None
    litres_per_km: Amount | None = None
    litres_per_tonne_km: Amount | None = None


class Product(Record):
    name: Name
    supplier: Name
    holding_cost: Amount
    cv: Amount = 0.0
    service_level: ServiceLevel = 0.95
    soft_hours: Amount | None = None
    hard_hours: Amount | None = None
    late_cost: Amount = 0.0
    supply_kg: Series | None = None
    stock_kg: Amount | None = None
    stock_holding_cost: Amount = 0.0
    m3_per_tonne: Positive | None = None


class Demand(Record):
    """One product at one retailer. The last three fields override the product's."""

    retailer: Name
    product: Name
    mean_kg: Series
    storage_kg: Amount | None = None
    initial_kg: Amount = 0.0
    holding_cost: Amount | None = None
    cv: Amount | None = None
    service_level: ServiceLevel | None = None


class Alliance(Record):
    rule: Name = "weight"
    side_payments: StrictBool = False
    admission: Literal["open", "majority", "unanimous"] = "open"
    breakaways: StrictBool = False
    fee: Amount = 0.0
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


class Scenario(Settings):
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
