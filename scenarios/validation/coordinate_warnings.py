"""Warnings of coordinates that are probably not where the user meant."""

import math
from collections.abc import Iterator

import numpy as np

from cohaul.scenarios.errors import shown
from cohaul.scenarios.model import Scenario, Site
from cohaul.scenarios.roads import direct_km
from cohaul.scenarios.validation.faults import Faults
from cohaul.scenarios.validation.outliers import (
    MOST_TYPICAL_KM,
    is_abstract,
    is_far,
    radius_of_most,
    site_place,
)
from cohaul.scenarios.wording import a_few

Spot = tuple[float, float]  # x and y, or lat and lon


def coordinate_warnings(scenario: Scenario) -> Faults:
    """Warn of unlikely coordinates, unless a table of distances makes them irrelevant."""
    if scenario.distances or is_abstract(scenario):
        return
    layout = _Coordinates(scenario)
    if len(layout.spots) == 1:
        fact = f"every site is at {_written(layout.centre)}, so no truck drives any distance."
        yield f"sites, {layout.fields}", f"{fact} Fill in where each one is."
        return
    if message := _degrees_warning(layout) if layout.in_degrees else _km_warning(layout):
        yield f"sites, {layout.fields}", message
    outliers: dict[str, list[Spot]] = {}
    for spot, km in layout.km.items():
        if km > layout.radius and (cause := _cause(layout, spot)):
            outliers.setdefault(cause, []).append(spot)
    for cause, spots in outliers.items():
        first, *others = (name for spot in spots for name in layout.spots[spot])
        fact = f"{_written(spots[0])} is {layout.km[spots[0]]:,.0f} km from most other sites."
        also = f" The same goes for {a_few(others)}." if others else ""
        yield f"{site_place(scenario, first)}, {layout.fields}", f"{fact} {cause}{also}"


class _Coordinates:
    """The sites' distinct coordinates, and how far each is from the most central."""

    def __init__(self, scenario: Scenario) -> None:
        self.in_degrees = scenario.sites[0].lat is not None
        self.axes = ("lat", "lon") if self.in_degrees else ("x", "y")
        self.fields = " and ".join(self.axes)
        self.spots: dict[Spot, list[str]] = {}
        for site in scenario.sites:
            a, b = (getattr(site, axis) for axis in self.axes)
            self.spots.setdefault((a, b), []).append(site.name)
        self.points = np.array(list(self.spots))
        middle = np.median(self.points, axis=0)
        self.centre = min(self.spots, key=lambda spot: (spot == (0, 0), math.dist(spot, middle)))
        self._central = self._site(self.centre)
        self.km = {spot: self.km_to(spot) for spot in self.spots}
        self.radius = radius_of_most(np.array(list(self.km.values())))

    def km_to(self, spot: Spot) -> float:
        if self.in_degrees and abs(spot[0]) > 90:
            return math.inf
        return direct_km(self._central, self._site(spot))

    def neighbours(self, spot: Spot) -> int:
        """How many spots are much nearer to this one than the centre is, itself included."""
        apart = np.linalg.norm(self.points - spot, axis=1)
        return int((apart <= math.dist(spot, self.centre) / 3).sum())

    def _site(self, spot: Spot) -> Site:
        if self.in_degrees:
            return Site(name="spot", lat=spot[0], lon=spot[1])
        return Site(name="spot", x=spot[0], y=spot[1])


def _cause(layout: _Coordinates, spot: Spot) -> str | None:
    """The likely mistake behind an outlying spot, or None if it may well be right."""
    km, neighbours = layout.km[spot], layout.neighbours(spot)
    far = is_far(km, layout.radius, neighbours)
    if spot == (0, 0) and (far or layout.in_degrees):
        return "Zeros often stand for a place that was not found. Fill it in."
    for mended, slip, is_likely in _slips(layout, spot):
        if (far or is_likely) and layout.km_to(mended) <= max(1.5 * layout.radius, km / 10):
            return slip
    if not far:
        return None
    if 0 in spot and layout.in_degrees:
        return "A zero often stands for a figure that was not found. Fill it in."
    return "If it is not really so far, look for a mistyped digit, or a place of the same name."


def _slips(layout: _Coordinates, spot: Spot) -> Iterator[tuple[Spot, str, bool]]:
    """For each common typing slip: the corrected spot, a hint, and whether a fit proves it."""
    (a, b), (first, second) = spot, layout.axes
    swapped = f"Are {layout.fields} swapped, here or at the other sites?"
    yield (b, a), swapped, layout.in_degrees or is_far(layout.km[spot], layout.radius, 1)
    # Either side of the meridian or the equator, a whole district may mirror another.
    lone = layout.neighbours(spot) == 1 and len(layout.spots) > 3
    for mended, axis in (((a, -b), second), ((-a, b), first)):
        yield mended, f"Has {axis} the wrong sign?", layout.in_degrees and lone
    if not layout.in_degrees and layout.km[spot] > 100 * layout.radius:
        yield (a / 1000, b / 1000), "Are these metres? x and y are in km.", False


def _degrees_warning(layout: _Coordinates) -> str | None:
    if -60 < layout.centre[0] < 80:
        return None
    name, where = layout.spots[layout.centre][0], _written(layout.centre)
    return f"they lie near a pole, with {name} at {where}. Are lat and lon swapped for all sites?"


def _km_warning(layout: _Coordinates) -> str | None:
    example = f"{layout.spots[layout.centre][0]} is at {_written(layout.centre)}"
    others = [km for km in layout.km.values() if km]
    typical = float(np.median(others))
    if typical > MOST_TYPICAL_KM and layout.radius > MOST_TYPICAL_KM:
        return (
            f"{example}, and the others are typically {typical:,.0f} km from it. "
            "Are these metres? x and y are in km, so divide them by 1,000."
        )
    if _look_like_degrees(layout):
        return (
            f"they look like degrees, but are read as km: {example}, and no site is over "
            f"{max(others):.2g} km from it. If they are degrees, call the columns lat and lon."
        )
    return None


def _look_like_degrees(layout: _Coordinates) -> bool:
    """Whether x and y look like degrees: a small patch far from the origin, with decimals."""
    points = layout.points
    if len(points) > 4:  # zeros may stand for places that were not found
        points = points[points.any(axis=1)]
    small, large = sorted(np.abs(points).max(axis=0))
    span = np.ptp(points, axis=0).max()
    if small > 90 or large > 180 or np.abs(points).min(axis=0).max() < max(3, 1.5 * span):
        return False
    if (points.round(1) != points).mean() >= 0.5:
        return bool(span <= (4 if len(points) < 5 else 20))
    return bool(span <= 3 and len(points) >= 4 and (points.round() != points).mean() >= 0.5)


def _written(spot: Spot) -> str:
    return f"({shown(spot[0])}, {shown(spot[1])})"
