"""How far above the best plan a search may have ended. `benchmarks/verdicts.py` measures it.

Searches that agree may share a mistake, so the estimate rests only on size and effort.
"""

import math

GAP_PER_DOUBLING = 0.006  # of the cost: what twice the effort gains, while far from enough
WEEK_SIZED = 50  # demand rows × periods. Below it the effort needed falls with the cube of the size
NEGLIGIBLE = 3e-4  # where the gap would be less, searches were hardly ever seen to miss
LEAST_EFFORT = 1e-3  # what a plan counts for that was only put together from others
WORST_SPREADS, WORST_GAP = 1.5, 0.008  # the rare large miss: so many spreads, and this of the cost


def likely_gap(cells: int, effort: float) -> float:
    """A fraction of the cost that nine plans in ten are within. Normal effort is 1."""
    size = cells / WEEK_SIZED
    needed = size**3 / (1 + size**2)
    gap = GAP_PER_DOUBLING * math.log2(1 + needed / max(effort, LEAST_EFFORT))
    return gap if gap > NEGLIGIBLE else 0.0


def worst_miss(spread: float, cost: float) -> float:
    """Errors come in lumps, such as one truck too many, so the worst is no multiple of a spread."""
    return WORST_SPREADS * spread + WORST_GAP * cost if spread else 0.0
