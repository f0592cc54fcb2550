"""Where each site is drawn."""

import math
from typing import NamedTuple

import numpy as np

from cohaul.charts.labels import Point
from cohaul.scenarios import Scenario
from cohaul.scenarios.roads import tabled_legs


class Ground(NamedTuple):
    points: dict[str, Point]
    across: str  # the axes' titles
    up: str
    stretch: float = 1.0  # the length of a unit up, in units across


def ground(scenario: Scenario) -> Ground:
    sites = scenario.sites
    plane = {s.name: (s.x, s.y) for s in sites if s.x is not None and s.y is not None}
    if len(plane) == len(sites):
        return Ground(plane, "x (km)", "y (km)")
    globe = {s.name: (s.lon, s.lat) for s in sites if s.lon is not None and s.lat is not None}
    if len(globe) == len(sites):
        west, latitude = globe[sites[0].name]
        # Sites on both sides of the date line stay side by side.
        globe = {n: (lon + 360 * round((west - lon) / 360), lat) for n, (lon, lat) in globe.items()}
        stretch = 1 / max(0.1, math.cos(math.radians(latitude)))
        return Ground(globe, "longitude (°)", "latitude (°)", stretch)
    return Ground(_from_distances(scenario), "km, laid out from the distances", "km")


def _from_distances(scenario: Scenario) -> dict[str, Point]:
    """Classical multidimensional scaling, on the mean of the two directions."""
    names = [site.name for site in scenario.sites]
    km, _ = tabled_legs(scenario, names)
    squares = ((km + km.T) / 2) ** 2
    products = (squares.mean(0) + squares.mean(1)[:, None] - squares.mean() - squares) / 2
    sizes, axes = np.linalg.eigh(products)
    points = axes[:, [-1, -2]] * np.sqrt(sizes[[-1, -2]].clip(0))
    return {name: (x, y) for name, (x, y) in zip(names, points.round(6).tolist(), strict=True)}
