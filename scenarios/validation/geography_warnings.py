"""Warnings about coordinates and distances that are valid, but probably not what was meant."""

import math
import re
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from cohaul.scenarios.distances import DistanceTable, Matrix
from cohaul.scenarios.errors import shown
from cohaul.scenarios.model import Scenario, Site
from cohaul.scenarios.roads import direct_km
from cohaul.scenarios.validation.faults import Faults
from cohaul.scenarios.wording import a_few, figure, plural

FAR_KM, FAR_TIMES = 300, 5  # a site is far beyond both: in km, and in radii of the other sites
REMOTE_KM = 3000  # nobody drives this far to share a truck, however few or many the sites
MOST_ALONE = 2  # more sites than this are a district of their own
MOST_TYPICAL_KM = 2000  # between two sites, or else the figures are probably metres
Spot = tuple[float, float]  # x and y, or lat and lon
SLOWEST_KMH, FASTEST_KMH = 5, 140
NEXT_DOOR_KM = 3  # rounding or a one-way street may make this 0 in the other direction
LONGEST_ROAD_KM = 20_000
HUBS = 8  # the sites by way of which a shorter road is looked for
# Nines, a large power of ten, or the largest whole number of 16 or 32 bits.
_MARKER = re.compile(r"9{3,}(\.9+)?|10{4,}|32767|65535|2147483647|4294967295")

Cells = NDArray[np.bool_]


def is_abstract(scenario: Scenario) -> bool:
    """Whether a speed of 1 marks the scenario's units as abstract, so any distance is fine."""
    return scenario.speed_kmh == 1 and (bool(scenario.distances) or scenario.sites[0].lat is None)


def radius_of_most(km: NDArray[np.float64]) -> float:
    """The radius of the main cluster of sites, given each site's `km` from the centre."""
    ranked = np.sort(km)
    gaps = np.flatnonzero(ranked[1:] > np.maximum(3 * ranked[:-1], 100))
    gaps = gaps[gaps >= (len(km) - 1) // 2]
    return float(ranked[gaps[0] if gaps.size else -1])


def is_far(km: float, radius: float, neighbours: int) -> bool:
    """Whether a site `km` from the centre is an outlier, given the main cluster's `radius`."""
    if km > max(REMOTE_KM, FAR_TIMES * radius):
        return True  # however many `neighbours` it has
    return radius > 0 and km > max(FAR_KM, FAR_TIMES * radius) and neighbours <= MOST_ALONE


def site_place(scenario: Scenario, name: str) -> str:
    if scenario.depot and name == scenario.depot.name:
        return f"depot ({name})"
    return f"{'suppliers' if name in scenario.supplier_names else 'retailers'} ({name})"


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
    """Yield possible typos in a point: (corrected point, hint, whether to check non-outliers)."""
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


def distance_warnings(scenario: Scenario) -> Faults:
    abstract, speed = is_abstract(scenario), scenario.speed_kmh
    if not abstract and not SLOWEST_KMH <= speed <= FASTEST_KMH:
        fact = f"{shown(speed)} km an hour is too {'slow' if speed < SLOWEST_KMH else 'fast'}"
        yield "speed_kmh", f"{fact} for a truck. Is it in another unit? 40 to 80 is usual."
    if not (table := DistanceTable.of(scenario.distances)):
        return
    # Each check blanks the cells that it reports, so that one slip draws one warning.
    km = table.km.copy()
    yield from _markers(table.names, km)
    yield from _zeros(table.names, km)
    if abstract or not (km > 0).any():
        return
    if (typical := _typical(km)) > MOST_TYPICAL_KM:
        fact = f"two sites are typically {typical:,.0f} km apart."
        yield "distances, km", f"{fact} Are these metres? If so, divide them by 1,000."
        return
    yield from _detours(table.names, km)
    yield from _far_sites(scenario, table.names, km)
    if table.hours is not None:
        yield from _speeds(table.names, km, table.hours)


def _markers(names: Sequence[str], km: Matrix) -> Faults:
    """Warn of the longest figures if they look like placeholders for "no road", as 9999 does."""
    lengths = np.unique(km[km > 0])
    real = len(lengths)
    while real and _MARKER.fullmatch(shown(float(lengths[real - 1]))):
        real -= 1
    if real and lengths[(real - 1) // 2] < MOST_TYPICAL_KM:
        real = min(real, int(np.searchsorted(lengths, LONGEST_ROAD_KM)))
    if real and (marked := km > 1.5 * lengths[real - 1]).any():
        i, j = _first(marked)
        yield _warning(
            names,
            marked,
            "km",
            f'{shown(km.item(i, j))} is read as km that a truck may drive. Does it mean "no '
            'road", or is it metres? Give the km of the shortest way round.',
        )
        km[marked] = np.nan


def _zeros(names: Sequence[str], km: Matrix) -> Faults:
    zero = km == 0
    if not zero.any():
        return
    if not (km > 0).any():
        yield "distances, km", "every distance is 0, so no truck drives any. Fill them in."
        return
    if (one_way := zero & (km.T > NEXT_DOOR_KM)).any():
        i, j = _first(one_way)
        fact = f"0 makes this way free, though the way back is {figure(km[j, i])} km."
        remedy = "If 0 stands for a blank, leave it out: it then takes the reverse."
        yield _warning(names, one_way, "km", f"{fact} {remedy}")
        km[zero & (km.T > 0)] = np.nan
    # Two sites on one spot are equally far from any third.
    apart, either = np.zeros_like(zero), np.fmax(km, km.T)
    for away in either[_hubs(km)]:
        apart |= (away > 1.5 * away[:, None] + NEXT_DOOR_KM) & (away[:, None] > 0)
    if (unlike := (km == 0) & (apart | apart.T)).any():
        fact = "0 puts the two on one spot, yet their distances to other sites differ widely."
        remedy = 'If 0 stands for "unknown" or "no road", give the km of the shortest way.'
        yield _warning(names, unlike, "km", f"{fact} {remedy}")
        km[unlike] = np.nan


def _typical(km: Matrix) -> float:
    """The median of the distinct lengths, so that a placeholder in most cells counts once."""
    return float(np.quantile(np.unique(km[km > 0]), 0.5, method="lower"))


def _detours(names: Sequence[str], km: Matrix) -> Faults:
    """Warn of legs over ten times as long as the way back, or as a way through a third site."""
    if not (km > FAR_KM).any():
        return
    other, either = km.T.copy(), np.fmin(km, km.T)
    for away in either[_hubs(km)]:
        np.fmin(other, away + away[:, None], out=other)
    if (long := (km > FAR_KM) & (km > 10 * other)).any():
        i, j = _first(long)
        fact = f"{shown(km.item(i, j))} km, though {figure(other[i, j])} km also join the two."
        remedy = 'Is it metres, a mistyped digit, or a marker for "no road"?'
        yield _warning(names, long, "km", f"{fact} {remedy}")
        km[long] = np.nan


def _far_sites(scenario: Scenario, names: Sequence[str], km: Matrix) -> Faults:
    either = np.fmin(km, km.T)
    np.fill_diagonal(either, 0)
    away = either[np.nan_to_num(either, nan=LONGEST_ROAD_KM).sum(axis=1).argmin()]
    radius = radius_of_most(np.unique(away[away >= 0]))
    far = [
        i
        for i in np.flatnonzero(away > radius).tolist()
        if is_far(away[i], radius, int((either[i] <= away[i] / 3).sum()))
    ]
    if far:
        also = f" The same goes for {a_few([names[i] for i in far[1:]])}." if far[1:] else ""
        yield (
            site_place(scenario, names[far[0]]),
            f"distances puts it {away[far[0]]:,.0f} km from most other sites. If it is not really "
            f'so far, look for metres, a marker for "no road", or a place of the same name.{also}',
        )
        km[far], km[:, far] = np.nan, np.nan


def _speeds(names: Sequence[str], km: Matrix, hours: Matrix) -> Faults:
    """Warn of impossible speeds, with margins for rounded hours, town traffic and ferries."""
    for cells, cause in (
        (km > FASTEST_KMH * (hours + 0.05), "Are the hours missing or days, or the km metres?"),
        (hours > 1 + km / SLOWEST_KMH, 'Are these minutes or seconds, or a marker for "no road"?'),
    ):
        if cells.any():
            i, j = _first(cells)
            speed = (
                f"is {figure(km[i, j] / hours[i, j])} km an hour" if hours[i, j] else "is no time"
            )
            fact = f"{figure(km[i, j])} km in {figure(hours[i, j])} hours {speed}."
            yield _warning(names, cells, "hours", f"{fact} {cause}")


def _hubs(km: Matrix) -> NDArray[np.int64]:
    return np.unique(np.linspace(0, len(km) - 1, HUBS).round().astype(np.int64))


def _first(cells: Cells) -> tuple[int, int]:
    return divmod(int(cells.argmax()), len(cells))


def _warning(names: Sequence[str], cells: Cells, field: str, message: str) -> tuple[str, str]:
    """The place and warning for the first of some cells, with a count of the others."""
    (i, j), more = _first(cells), int(cells.sum()) - 1
    also = f" The same goes for {plural(more, 'more distance')}." if more else ""
    return f"distances ({names[i]} to {names[j]}), {field}", message + also
