"""Warnings of distances, driving times and speeds that no truck would meet."""

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from cohaul.scenarios.distances import DistanceTable, Matrix
from cohaul.scenarios.errors import shown
from cohaul.scenarios.model import Scenario
from cohaul.scenarios.validation.faults import Faults
from cohaul.scenarios.validation.outliers import (
    FAR_KM,
    MOST_TYPICAL_KM,
    is_abstract,
    is_far,
    radius_of_most,
    site_place,
)
from cohaul.scenarios.wording import a_few, figure, plural

SLOWEST_KMH, FASTEST_KMH = 5, 140
NEXT_DOOR_KM = 3  # rounding or a one-way street may make this 0 in the other direction
LONGEST_ROAD_KM = 20_000
HUBS = 8  # the sites by way of which a shorter road is looked for
# Nines, a large power of ten, or the largest whole number of 16 or 32 bits.
_MARKER = re.compile(r"9{3,}(\.9+)?|10{4,}|32767|65535|2147483647|4294967295")

Cells = NDArray[np.bool_]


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
    """Warn of legs that are ten times the way back, or the way through a third site."""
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
