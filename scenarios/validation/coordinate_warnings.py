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


def doubtful_sites(scenario: Scenario) -> Faults:
    """Warn of unlikely coordinates, unless a table of distances makes them irrelevant."""
    if scenario.distances or is_abstract(scenario):
        return
    ground = _Ground(scenario)
    if len(ground.spots) == 1:
        fact = f"every site is at {_written(ground.centre)}, so no truck drives any distance."
        yield f"sites, {ground.fields}", f"{fact} Fill in where each one is."
        return
    if doubt := _doubtful_globe(ground) if ground.in_degrees else _doubtful_plane(ground):
        yield f"sites, {ground.fields}", doubt
    strays: dict[str, list[Spot]] = {}
    for spot, km in ground.km.items():
        if km > ground.radius and (cause := _cause(ground, spot)):
            strays.setdefault(cause, []).append(spot)
    for cause, spots in strays.items():
        first, *others = (name for spot in spots for name in ground.spots[spot])
        fact = f"{_written(spots[0])} is {ground.km[spots[0]]:,.0f} km from most other sites."
        also = f" The same goes for {a_few(others)}." if others else ""
        yield f"{site_place(scenario, first)}, {ground.fields}", f"{fact} {cause}{also}"


class _Ground:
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


def _cause(ground: _Ground, spot: Spot) -> str | None:
    """The likely mistake behind an outlying spot, or None if it may well be right."""
    km, neighbours = ground.km[spot], ground.neighbours(spot)
    far = is_far(km, ground.radius, neighbours)
    if spot == (0, 0) and (far or ground.in_degrees):
        return "Zeros often stand for a place that was not found. Fill it in."
    for mended, slip, is_likely in _slips(ground, spot):
        if (far or is_likely) and ground.km_to(mended) <= max(1.5 * ground.radius, km / 10):
            return slip
    if not far:
        return None
    if 0 in spot and ground.in_degrees:
        return "A zero often stands for a figure that was not found. Fill it in."
    return "If it is not really so far, look for a mistyped digit, or a place of the same name."


def _slips(ground: _Ground, spot: Spot) -> Iterator[tuple[Spot, str, bool]]:
    """For each common typing slip: the corrected spot, a hint, and whether a fit proves it."""
    (a, b), (first, second) = spot, ground.axes
    swapped = f"Are {ground.fields} swapped, here or at the other sites?"
    yield (b, a), swapped, ground.in_degrees or is_far(ground.km[spot], ground.radius, 1)
    # Either side of the meridian or the equator, a whole district may mirror another.
    lone = ground.neighbours(spot) == 1 and len(ground.spots) > 3
    for mended, axis in (((a, -b), second), ((-a, b), first)):
        yield mended, f"Has {axis} the wrong sign?", ground.in_degrees and lone
    if not ground.in_degrees and ground.km[spot] > 100 * ground.radius:
        yield (a / 1000, b / 1000), "Are these metres? x and y are in km.", False


def _doubtful_globe(ground: _Ground) -> str | None:
    if -60 < ground.centre[0] < 80:
        return None
    name, where = ground.spots[ground.centre][0], _written(ground.centre)
    return f"they lie near a pole, with {name} at {where}. Are lat and lon swapped for all sites?"


def _doubtful_plane(ground: _Ground) -> str | None:
    example = f"{ground.spots[ground.centre][0]} is at {_written(ground.centre)}"
    others = [km for km in ground.km.values() if km]
    typical = float(np.median(others))
    if typical > MOST_TYPICAL_KM and ground.radius > MOST_TYPICAL_KM:
        return (
            f"{example}, and the others are typically {typical:,.0f} km from it. "
            "Are these metres? x and y are in km, so divide them by 1,000."
        )
    if _look_like_degrees(ground):
        return (
            f"they look like degrees, but are read as km: {example}, and no site is over "
            f"{max(others):.2g} km from it. If they are degrees, call the columns lat and lon."
        )
    return None


def _look_like_degrees(ground: _Ground) -> bool:
    """Whether x and y look like degrees: a small patch far from the origin, with decimals."""
    points = ground.points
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
