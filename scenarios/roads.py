"""The km and hours between sites."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cohaul.scenarios.distances import DistanceTable, Matrix
from cohaul.scenarios.model import Scenario, Site

EARTH_RADIUS_KM = 6371.0088


class Leg(NamedTuple):
    km: float
    hours: float


class Roads:
    """Gives the km and hours between two sites, from the distances table or coordinates."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario = scenario
        self._sites = {site.name: site for site in scenario.sites}
        self._given = DistanceTable.of(scenario.distances)

    def leg(self, origin: str, to: str) -> Leg:
        speed = self._scenario.speed_kmh
        if origin == to:
            return Leg(0.0, 0.0)
        if (table := self._given).names:
            i, j = table.numbers[origin], table.numbers[to]
            cell = (j, i) if math.isnan(table.km.item(i, j)) else (i, j)
            km = table.km.item(cell)
            hours = math.nan if table.hours is None else table.hours.item(cell)
            return Leg(km, km / speed if math.isnan(hours) else hours)
        km = self._scenario.road_factor * direct_km(self._sites[origin], self._sites[to])
        return Leg(km, km / speed)


def tabled_legs(scenario: Scenario, names: Sequence[str]) -> tuple[Matrix, Matrix]:
    """Matrices of km and hours between these sites, from the table. Names may repeat."""
    km, given = DistanceTable.of(scenario.distances).square(names)
    hours = km / scenario.speed_kmh
    if given is not None:
        np.copyto(hours, given, where=~np.isnan(given))
    reverse = np.isnan(km)
    for matrix in (km, hours):
        matrix[reverse] = matrix.T[reverse]
        matrix[np.isnan(matrix)] = 0.0  # from a site to itself
    return km, hours


def direct_km(a: Site, b: Site) -> float:
    """The km between two sites: Euclidean for x and y, haversine for latitude and longitude."""
    if a.x is not None and a.y is not None and b.x is not None and b.y is not None:
        return math.hypot(a.x - b.x, a.y - b.y)
    if a.lat is None or a.lon is None or b.lat is None or b.lon is None:
        raise ValueError(f"{a.name} and {b.name} have no coordinates of one kind.")
    north, east = math.radians(b.lat - a.lat), math.radians(b.lon - a.lon)
    narrowing = math.cos(math.radians(a.lat)) * math.cos(math.radians(b.lat))
    haversine = math.sin(north / 2) ** 2 + narrowing * math.sin(east / 2) ** 2
    return 2 * EARTH_RADIUS_KM * math.asin(min(1.0, math.sqrt(haversine)))
