"""A plan: which trucks drive which routes in each period, and what they leave where."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from cohaul.scenarios import Scenario
from cohaul.scenarios.names import natural_key


@dataclass(frozen=True)
class Stop:
    """A call at a site. At a supplier the truck loads what it drops later on the route."""

    site: str
    deliver: Mapping[str, float] = field(default_factory=dict)  # kg by product


@dataclass(frozen=True)
class Route:
    """One truck from its home and back, or one shipment by a tariff. Periods count from 1."""

    period: int
    vehicle: str
    stops: tuple[Stop, ...]


@dataclass(frozen=True)
class Plan:
    routes: tuple[Route, ...] = ()

    def deliveries(self, periods: int) -> dict[tuple[str, str], list[float]]:
        """The kg in each period, for each retailer and product that gets any."""
        kg: dict[tuple[str, str], list[float]] = {}
        for route in self.routes:
            for stop in route.stops:
                for product, amount in stop.deliver.items():
                    series = kg.setdefault((stop.site, product), [0.0] * periods)
                    series[route.period - 1] += amount
        return kg

    def to_data(self) -> list[dict[str, Any]]:
        """The plan as plain data: the `routes` list of a plan file."""
        return [
            {
                "period": route.period,
                "vehicle": route.vehicle,
                "stops": [
                    {"site": stop.site, **({"deliver": dict(stop.deliver)} if stop.deliver else {})}
                    for stop in route.stops
                ],
            }
            for route in self.routes
        ]

    @classmethod
    def from_data(cls, routes: Iterable[Mapping[str, Any]]) -> "Plan":
        """The reverse of `to_data`, for data that is known to be well formed."""
        return cls(
            tuple(
                Route(
                    route["period"],
                    route["vehicle"],
                    tuple(Stop(s["site"], dict(s.get("deliver", {}))) for s in route["stops"]),
                )
                for route in routes
            )
        )


def in_order(routes: Iterable[Route]) -> Plan:
    """The routes by period, then by their stops."""
    return Plan(
        tuple(sorted(routes, key=lambda r: (r.period, [natural_key(s.site) for s in r.stops])))
    )


def merged(plans: Iterable[Plan]) -> Plan:
    """One plan with all the plans' routes. It may break fleet counts or unsplit deliveries."""
    return in_order(route for plan in plans for route in plan.routes)


def restricted(plan: Plan, scenario: Scenario) -> Plan:
    """The part of a plan that serves a scenario's demand on its trucks, as for a coalition."""
    rows = {(row.retailer, row.product) for row in scenario.demand}
    owner = {product.name: product.supplier for product in scenario.products}
    carriers = scenario.carriers
    routes = (_trimmed(route, rows, owner) for route in plan.routes if route.vehicle in carriers)
    return Plan(tuple(r for r in routes if r.stops and r.period <= scenario.periods))


def _trimmed(route: Route, rows: Collection[tuple[str, str]], owner: Mapping[str, str]) -> Route:
    stops = [
        Stop(s.site, {p: kg for p, kg in s.deliver.items() if (s.site, p) in rows and kg > 0})
        for s in route.stops
    ]
    pickups = {owner[product] for stop in stops for product in stop.deliver}
    kept = tuple(stop for stop in stops if stop.deliver or stop.site in pickups)
    return Route(route.period, route.vehicle, kept)
