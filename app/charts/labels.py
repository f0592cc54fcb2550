"""Where the names go on a map, so that none covers another. All sizes are in pixels."""

from collections.abc import Collection, Mapping
from typing import NamedTuple

from cohaul.scenarios.labels import text_width as cells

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
    """A free side for each name in turn. One that has none is left out, unless it is `always`."""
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
