"""How much work each effort stands for. It is a count, so a busy machine changes no result."""

from dataclasses import replace

from cohaul.scenarios import Scenario
from cohaul.solver.search import EFFORTS, Search

WORK_PER_SECOND = 6e7  # roughly, on one core; only estimates of time rest on it
SLOW_PACE = WORK_PER_SECOND / 3
WORK_PER_CELL = 1.4e6  # at normal effort, for each demand row and period
LEAST_CELLS, MOST_CELLS = 20, 2_400


def cells(scenario: Scenario) -> int:
    """The size of a planning problem: its demand rows × periods."""
    return len(scenario.demand) * scenario.periods


def search_work(scenario: Scenario, search: Search) -> float:
    """The work of one search."""
    size = min(max(cells(scenario), LEAST_CELLS), MOST_CELLS)
    return WORK_PER_CELL * size * search.share * EFFORTS[search.effort]


def effort_of(scenario: Scenario, search: Search) -> float:
    """One search, in normal searches of that size. A clock is taken to be a slow machine's."""
    work = search.seconds * SLOW_PACE if search.seconds else search_work(scenario, search)
    return work / WORK_PER_CELL / max(1, cells(scenario))


def shortfall(scenario: Scenario, search: Search) -> list[str]:
    """A sentence, if the case is so large that the hybrid's effort has stopped growing with it."""
    size = cells(scenario)
    if size <= MOST_CELLS or search.seconds or search.method != "hybrid":
        return []
    more = "--seconds" if search.effort == "thorough" else "a higher --effort or --seconds"
    return [
        f"This case has {size:,} demand rows × periods, and effort stops growing at "
        f"{MOST_CELLS:,}. So its plan got {MOST_CELLS / size:.1%} of the usual effort for its "
        f"size, and may be further from the best. Give {more} to search for longer."
    ]


def lighter(search: Search, share: float) -> Search:
    """A clock limit is for each search, so it is not shared out."""
    return search if search.seconds else replace(search, share=search.share * share)


def expected_seconds(scenario: Scenario, search: Search) -> float:
    return search.seconds or search_work(scenario, search) / WORK_PER_SECOND
