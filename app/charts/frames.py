"""The frames of a route map: their size, their axes, and the names that fit in them."""

from dataclasses import dataclass
from typing import Any

from cohaul.charts.labels import Box, label_sides, text_width
from cohaul.charts.sites import Ground
from cohaul.charts.style import FAINT

# In pixels, at the report's width. A wider chart only gives the names more room.
WIDTH, LOW, TALL = 760, 360, 600
TOP, BOTTOM, GAP = 100, 140, 50  # above, below and between the frames
PADDING = 28  # round the outermost sites
CROWDED = 500  # with names as wide as this in all, a map needs the whole width
MOST_NAMED = 80  # with more sites, only the suppliers and the depot are named


@dataclass(frozen=True)
class Frames:
    """One for each plan, to one scale. Crowded ones stand above each other."""

    land: Ground
    count: int

    @property
    def crowded(self) -> bool:
        return sum(map(text_width, self.land.points)) > CROWDED

    @property
    def height(self) -> int:
        """The whole figure's."""
        inside = self.count * (TALL + GAP) - GAP if self.crowded else LOW
        return TOP + inside + BOTTOM

    def domains(self, number: int) -> tuple[list[float], list[float]]:
        """Across and up, as fractions of the figure."""
        if not self.crowded:
            return [number / self.count, (number + 1) / self.count - 0.02], [0, 1]
        inside, below = self.height - TOP - BOTTOM, (self.count - 1 - number) * (TALL + GAP)
        return [0, 0.98], [below / inside, (below + TALL) / inside]

    def axes(self, number: int) -> dict[str, Any]:
        land, suffix = self.land, str(number + 1) if number else ""
        (x, y), scale = self._centre(), self._scale()
        width, height = self._size()
        look = {"zeroline": False, "showgrid": False, "mirror": True, "linecolor": FAINT}
        wide, high = self.domains(number)
        across = look | {"domain": wide, "anchor": f"y{suffix}"}
        up = look | {"domain": high, "anchor": f"x{suffix}"}
        across["range"] = [x + side * width / 2 / scale for side in (-1, 1)]
        up["range"] = [y + side * height / 2 / scale / land.stretch for side in (-1, 1)]
        at_foot, at_left = not self.crowded or number == self.count - 1, self.crowded or not number
        across |= {"title": land.across} if at_foot else {"showticklabels": False}
        up |= {"title": land.up} if at_left else {"showticklabels": False}
        if number:
            across["matches"], up["matches"] = "x", "y"
        else:
            up |= {"scaleanchor": "x", "scaleratio": land.stretch}
        return {f"xaxis{suffix}": across, f"yaxis{suffix}": up}

    def sides(self, always: list[str]) -> dict[str, str]:
        """The side for each name that is shown."""
        (x0, y0), scale, land = self._centre(), self._scale(), self.land
        pixels = {
            name: ((x - x0) * scale, (y - y0) * scale * land.stretch)
            for name, (x, y) in land.points.items()
            if name in always or len(land.points) <= MOST_NAMED
        }
        return label_sides(pixels, always, Box(0, 0, *self._size()))

    def _size(self) -> tuple[float, float]:
        return (WIDTH, TALL) if self.crowded else (WIDTH / self.count, LOW)

    def _centre(self) -> tuple[float, float]:
        xs, ys = zip(*self.land.points.values(), strict=True)
        return (min(xs) + max(xs)) / 2, (min(ys) + max(ys)) / 2

    def _scale(self) -> float:
        """Pixels to a unit across."""
        xs, ys = zip(*self.land.points.values(), strict=True)
        width, height = self._size()
        across = (max(xs) - min(xs)) / max(width - 3 * PADDING, PADDING)
        up = (max(ys) - min(ys)) * self.land.stretch / (height - 2 * PADDING)
        return 1 / (max(across, up) or 0.01)
