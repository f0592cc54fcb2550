"""The layout of a route map: where the sites, their names and the frames go, in pixels."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from cohaul.charts.style import FAINT
from cohaul.scenarios import Scenario
from cohaul.scenarios.labels import text_width as cells
from cohaul.scenarios.roads import tabled_legs

Point = tuple[float, float]
FONT_SIZE = 12
LETTER, LINE, MARKER = 7.2, 14.0, 7.0  # a letter's width, a name's height and a marker's radius
SIDES = {
    "top center": (0, 1),
    "bottom center": (0, -1),
    "middle right": (1, 0),
    "middle left": (-1, 0),
    "top right": (1, 1),
    "top left": (-1, 1),
    "bottom right": (1, -1),
    "bottom left": (-1, -1),
}
# In pixels, at the report's width. A wider chart only gives the names more room.
WIDTH, LOW, TALL = 760, 360, 600
TOP, BOTTOM, GAP = 100, 140, 50  # above, below and between the frames
PADDING = 28  # round the outermost sites
CROWDED = 500  # with names as wide as this in all, a map needs the whole width
MOST_NAMED = 80  # with more sites, only the suppliers and the depot are named


class SitePositions(NamedTuple):
    points: dict[str, Point]
    across: str  # the axes' titles
    up: str
    stretch: float = 1.0  # the length of a unit up, in units across


def site_positions(scenario: Scenario) -> SitePositions:
    sites = scenario.sites
    plane = {s.name: (s.x, s.y) for s in sites if s.x is not None and s.y is not None}
    if len(plane) == len(sites):
        return SitePositions(plane, "x (km)", "y (km)")
    globe = {s.name: (s.lon, s.lat) for s in sites if s.lon is not None and s.lat is not None}
    if len(globe) == len(sites):
        west, latitude = globe[sites[0].name]
        # Sites on both sides of the date line stay side by side.
        globe = {n: (lon + 360 * round((west - lon) / 360), lat) for n, (lon, lat) in globe.items()}
        stretch = 1 / max(0.1, math.cos(math.radians(latitude)))
        return SitePositions(globe, "longitude (°)", "latitude (°)", stretch)
    return SitePositions(_from_distances(scenario), "km, laid out from the distances", "km")


def _from_distances(scenario: Scenario) -> dict[str, Point]:
    """Map coordinates for the sites, by classical multidimensional scaling of mean two-way km."""
    names = [site.name for site in scenario.sites]
    km, _ = tabled_legs(scenario, names)
    squares = ((km + km.T) / 2) ** 2
    products = (squares.mean(0) + squares.mean(1)[:, None] - squares.mean() - squares) / 2
    sizes, axes = np.linalg.eigh(products)
    points = axes[:, [-1, -2]] * np.sqrt(sizes[[-1, -2]].clip(0))
    return {name: (x, y) for name, (x, y) in zip(names, points.round(6).tolist(), strict=True)}


class Box(NamedTuple):
    x: float  # of its centre
    y: float
    width: float
    height: float

    def overlap(self, other: "Box") -> float:
        across = (self.width + other.width) / 2 - abs(self.x - other.x)
        up = (self.height + other.height) / 2 - abs(self.y - other.y)
        return max(across, 0) * max(up, 0)


def text_width(name: str) -> float:
    return LETTER * cells(name)


def label_sides(points: Mapping[str, Point], always: Collection[str], frame: Box) -> dict[str, str]:
    """Greedy label placement. A name with no free side is left out, unless it is in `always`."""
    markers = {name: Box(x, y, 1.6 * MARKER, 1.6 * MARKER) for name, (x, y) in points.items()}
    labels: list[Box] = []
    sides = {}
    for name in sorted(points, key=lambda name: name not in always):
        taken = [*labels, *(box for other, box in markers.items() if other != name)]
        boxes = {side: _box(name, points[name], side) for side in SIDES}
        covered = {
            side: sum(map(box.overlap, taken)) + _overhang(box, frame)
            for side, box in boxes.items()
        }
        best = min(covered, key=covered.__getitem__)
        if name in always or not covered[best]:
            sides[name] = best
            labels.append(boxes[best])
    return sides


def _box(name: str, point: Point, side: str) -> Box:
    (x, y), (right, up), width = point, SIDES[side], text_width(name)
    return Box(x + right * (MARKER + width / 2), y + up * (MARKER + LINE / 2), width + 4, LINE)


def _overhang(box: Box, frame: Box) -> float:
    return box.height * max(0, abs(box.x - frame.x) + (box.width - frame.width) / 2)


@dataclass(frozen=True)
class Frames:
    """The layout of several route maps at one scale: side by side, or stacked if crowded."""

    positions: SitePositions
    count: int

    @property
    def crowded(self) -> bool:
        return sum(map(text_width, self.positions.points)) > CROWDED

    @property
    def height(self) -> int:
        inside = self.count * (TALL + GAP) - GAP if self.crowded else LOW
        return TOP + inside + BOTTOM

    def domains(self, number: int) -> tuple[list[float], list[float]]:
        """A frame's extent across and up, as fractions of the figure."""
        if not self.crowded:
            return [number / self.count, (number + 1) / self.count - 0.02], [0, 1]
        inside, below = self.height - TOP - BOTTOM, (self.count - 1 - number) * (TALL + GAP)
        return [0, 0.98], [below / inside, (below + TALL) / inside]

    def axes(self, number: int) -> dict[str, Any]:
        positions, suffix = self.positions, str(number + 1) if number else ""
        (x, y), scale = self._centre(), self._scale()
        width, height = self._size()
        look = {"zeroline": False, "showgrid": False, "mirror": True, "linecolor": FAINT}
        wide, high = self.domains(number)
        across = look | {"domain": wide, "anchor": f"y{suffix}"}
        up = look | {"domain": high, "anchor": f"x{suffix}"}
        across["range"] = [x + side * width / 2 / scale for side in (-1, 1)]
        up["range"] = [y + side * height / 2 / scale / positions.stretch for side in (-1, 1)]
        at_foot, at_left = not self.crowded or number == self.count - 1, self.crowded or not number
        across |= {"title": positions.across} if at_foot else {"showticklabels": False}
        up |= {"title": positions.up} if at_left else {"showticklabels": False}
        if number:
            across["matches"], up["matches"] = "x", "y"
        else:
            up |= {"scaleanchor": "x", "scaleratio": positions.stretch}
        return {f"xaxis{suffix}": across, f"yaxis{suffix}": up}

    def sides(self, always: list[str]) -> dict[str, str]:
        """The side of its marker on which each shown name goes."""
        (x0, y0), scale, positions = self._centre(), self._scale(), self.positions
        pixels = {
            name: ((x - x0) * scale, (y - y0) * scale * positions.stretch)
            for name, (x, y) in positions.points.items()
            if name in always or len(positions.points) <= MOST_NAMED
        }
        return label_sides(pixels, always, Box(0, 0, *self._size()))

    def _size(self) -> tuple[float, float]:
        return (WIDTH, TALL) if self.crowded else (WIDTH / self.count, LOW)

    def _centre(self) -> tuple[float, float]:
        xs, ys = zip(*self.positions.points.values(), strict=True)
        return (min(xs) + max(xs)) / 2, (min(ys) + max(ys)) / 2

    def _scale(self) -> float:
        """Pixels per unit of the horizontal axis."""
        xs, ys = zip(*self.positions.points.values(), strict=True)
        width, height = self._size()
        across = (max(xs) - min(xs)) / max(width - 3 * PADDING, PADDING)
        up = (max(ys) - min(ys)) * self.positions.stretch / (height - 2 * PADDING)
        return 1 / (max(across, up) or 0.01)
