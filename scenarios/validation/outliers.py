"""Finding the few sites that lie far from the rest, and naming them in a warning."""

import numpy as np
from numpy.typing import NDArray

from cohaul.scenarios.model import Scenario

FAR_KM, FAR_TIMES = 300, 5  # a site is far beyond both: in km, and in radii of the other sites
REMOTE_KM = 3000  # nobody drives this far to share a truck, however few or many the sites
MOST_ALONE = 2  # more sites than this are a district of their own
MOST_TYPICAL_KM = 2000  # between two sites, or else the figures are probably metres


def is_abstract(scenario: Scenario) -> bool:
    """Whether the units are the user's own, as a speed of 1 marks. Then any length will do."""
    return scenario.speed_kmh == 1 and (bool(scenario.distances) or scenario.sites[0].lat is None)


def radius_of_most(km: NDArray[np.float64]) -> float:
    """The radius that holds most sites, up to the first wide gap in their `km` from the centre."""
    ranked = np.sort(km)
    gaps = np.flatnonzero(ranked[1:] > np.maximum(3 * ranked[:-1], 100))
    gaps = gaps[gaps >= (len(km) - 1) // 2]
    return float(ranked[gaps[0] if gaps.size else -1])


def is_far(km: float, radius: float, neighbours: int) -> bool:
    """Whether a site is an outlier. `neighbours` counts the spots near it, with its own."""
    if km > max(REMOTE_KM, FAR_TIMES * radius):
        return True
    return radius > 0 and km > max(FAR_KM, FAR_TIMES * radius) and neighbours <= MOST_ALONE


def site_place(scenario: Scenario, name: str) -> str:
    if scenario.depot and name == scenario.depot.name:
        return f"depot ({name})"
    return f"{'suppliers' if name in scenario.supplier_names else 'retailers'} ({name})"
