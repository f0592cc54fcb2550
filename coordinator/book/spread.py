"""How far above the best plan a search may have ended. `benchmarks/verdicts.py` measures it.

Searches that agree may share a mistake, so the estimate rests only on size and effort.
"""

LARGE_GAP = 0.022  # of a large problem at normal effort, as a fraction of its cost
HALFWAY = 150  # the demand rows × periods at which the gap is half of that
STEEPNESS = 2.0  # how fast it falls below that size
RETURNS = 0.4  # the gap falls with this power of the effort
NEGLIGIBLE = 3e-4  # where the gap would be less, searches were not seen to miss
LEAST_EFFORT = 1e-3  # what a plan counts for that was only put together from others


def likely_gap(cells: int, effort: float) -> float:
    """A fraction of the cost that at least nine plans in ten are within. Normal effort is 1."""
    size = cells**STEEPNESS / (cells**STEEPNESS + HALFWAY**STEEPNESS)
    gap = LARGE_GAP * size * max(effort, LEAST_EFFORT) ** -RETURNS
    return float(gap) if gap > NEGLIGIBLE else 0.0
