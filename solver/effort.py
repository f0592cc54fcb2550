"""How much work each effort stands for. It is a count, so a busy machine changes no result."""

from dataclasses import replace

from cohaul.scenarios import Scenario
from cohaul.solver.search import Search

WORK_PER_SECOND = 6e7  # roughly, on one core; only estimates of time rest on it
WORK_PER_CELL = 1.5e6  # at normal effort, for each demand row and period
LEAST_CELLS, MOST_CELLS = 20, 2_400
QUICK = 0.1
THOROUGH_SEARCHES = 4  # independent ones at normal effort, before one that breeds their plans


def search_work(scenario: Scenario, search: Search) -> float:
    """The work of one search."""
    cells = min(max(len(scenario.demand) * scenario.periods, LEAST_CELLS), MOST_CELLS)
    return WORK_PER_CELL * cells * search.share * (QUICK if search.effort == "quick" else 1)


def lighter(search: Search, share: float) -> Search:
    """A clock limit is for each search, so it is not shared out."""
    return search if search.seconds else replace(search, share=search.share * share)


def expected_seconds(scenario: Scenario, search: Search) -> float:
    one = search.seconds or search_work(scenario, search) / WORK_PER_SECOND
    return one * (THOROUGH_SEARCHES + 1 if search.effort == "thorough" else 1)
