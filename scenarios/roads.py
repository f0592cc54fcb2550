"""The km and hours between sites."""

import math
from typing import NamedTuple

from cohaul.scenarios.model import Scenario, Site

EARTH_RADIUS_KM = 6371.0088


class Leg(NamedTuple):
    km: float
    hours: float


class Roads:
    """Legs from the scenario's distances table, or else from its coordinates."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario = scenario
        self._sites = {site.name: site for site in scenario.sites}
        self._given = {(row.origin, row.to): row for row in scenario.distances}

    def leg(self, origin: str, to: str) -> Leg:
        speed = self._scenario.speed_kmh
        if origin == to:
            return Leg(0.0, 0.0)
        if self._given:
            row = self._given.get((origin, to)) or self._given[to, origin]
            return Leg(row.km, row.km / speed if row.hours is None else row.hours)
        km = self._scenario.road_factor * direct_km(self._sites[origin], self._sites[to])
        return Leg(km, km / speed)


def direct_km(a: Site, b: Site) -> float:
    """The straight line on a plane, or the great circle between degrees."""
    if a.x is not None and a.y is not None and b.x is not None and b.y is not None:
        return math.hypot(a.x - b.x, a.y - b.y)
    if a.lat is None or a.lon is None or b.lat is None or b.lon is None:
        raise ValueError(f"{a.name} and {b.name} have no coordinates of one kind.")
    north, east = math.radians(b.lat - a.lat), math.radians(b.lon - a.lon)
    narrowing = math.cos(math.radians(a.lat)) * math.cos(math.radians(b.lat))
    haversine = math.sin(north / 2) ** 2 + narrowing * math.sin(east / 2) ** 2
    return 2 * EARTH_RADIUS_KM * math.asin(min(1.0, math.sqrt(haversine)))
