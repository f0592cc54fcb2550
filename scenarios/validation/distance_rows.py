"""Distances on their way into a scenario, and the checks that span them."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cohaul.scenarios.distances import NO_DISTANCES, DistanceTable, Matrix
from cohaul.scenarios.values import LARGEST


class DistanceRows(list[dict[str, Any]]):
    """A list of distance rows still to be validated. Those known to be valid are in `sound`.

    A matrix has millions of cells, so only those that may be at fault become rows.
    """

    def __init__(self, sound: DistanceTable, rows: Iterable[dict[str, Any]] = ()) -> None:
        super().__init__(rows)
        self.sound = sound

    def __bool__(self) -> bool:
        return bool(len(self) or self.sound)

    def scale(self, factor: float) -> None:
        """Multiply distances by `factor` to give km. Faulty ones stay as typed, for errors."""
        km = np.minimum((self.sound.km * factor).round(9), LARGEST)
        self.sound = DistanceTable(self.sound.names, km)
        for row in self:
            if row["from"] != row["to"] and 0 < row["km"] <= LARGEST:
                row["km"] = round(row["km"] * factor, 9)

    def reopen(self, sites: Collection[object]) -> None:
        """Move the distances to and from these sites out of `sound` into editable rows."""
        chosen = np.array([name in sites for name in self.sound.names], bool)
        if chosen.any():
            touched = chosen | chosen[:, None]
            self.extend(self.sound.where(touched).to_data())
            self.sound = self.sound.where(~touched)


def rows_of_matrix(
    origins: Sequence[str], ends: Sequence[str], km: Matrix, sites: Collection[str]
) -> tuple[DistanceRows, list[list[int]]]:
    """A matrix as `DistanceRows`, and the [row, column] of each cell still to be validated."""
    names = list(sites)
    down, across = (_numbers(edge, names) for edge in (origins, ends))
    named = (down >= 0)[:, None] & (across >= 0)
    to_itself = named & (down[:, None] == across)
    sound = named & ~to_itself & (km >= 0) & (km <= LARGEST)
    odd = ~np.isnan(km) & ~sound & ~(to_itself & (km == 0))
    # One cell is enough to report a name that is not a site's, and there may be thousands.
    known_down, known_across = (np.array([n in sites for n in e], bool) for e in (origins, ends))
    firsts = (odd.cumsum(0, np.int32) == 1) | (odd.cumsum(1, np.int32) == 1)
    cells = np.argwhere(odd & (firsts | (known_down[:, None] & known_across))).tolist()
    square = np.full((len(names) + 1, len(names) + 1), np.nan)  # the last takes the number -1
    square[np.ix_(down, across)] = np.where(sound, km, np.nan)
    rows = ({"from": origins[i], "to": ends[j], "km": km.item(i, j)} for i, j in cells)
    return DistanceRows(DistanceTable(names, square[:-1, :-1]), rows), cells


def _numbers(edge: Sequence[str], names: Sequence[str]) -> NDArray[np.int64]:
    """Each heading's place in `names`, or -1 if it is not there or is repeated."""
    number, times = {name: i for i, name in enumerate(names)}, Counter(edge)
    return np.array([number.get(name, -1) if times[name] == 1 else -1 for name in edge], np.int64)


def sound_part(rows: Sequence[Mapping[str, Any]]) -> DistanceTable:
    return rows.sound if isinstance(rows, DistanceRows) else NO_DISTANCES


def unjoined(
    sites: Sequence[str], sound: DistanceTable, ends: Mapping[str, Iterable[str]]
) -> tuple[int, Iterator[tuple[str, str]]]:
    """The number of site pairs that have no distance either way, and an iterator over them."""
    number = {name: i for i, name in enumerate(sites)}
    joined = np.zeros((len(sites), len(sites)), bool)
    table = sound.among(number)
    known = [number[name] for name in table.names]
    joined[np.ix_(known, known)] = ~np.isnan(table.km)
    for origin in ends.keys() & number.keys():  # `ends` has further destinations, by origin
        joined[number[origin], [number[to] for to in ends[origin] if to in number]] = True
    missing = np.triu(~(joined | joined.T), 1)
    pairs = ((a, sites[int(j)]) for i, a in enumerate(sites) for j in np.flatnonzero(missing[i]))
    return int(missing.sum()), pairs
