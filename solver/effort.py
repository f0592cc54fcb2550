"""How much work a search gets at each effort. Work is counted, not timed, so results repeat."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from cohaul.scenarios import Scenario
from cohaul.solver.parts import Part, parts_of
from cohaul.solver.search import EFFORTS, Search

WORK_PER_SECOND = 6e7  # roughly, on one core; only estimates of time rest on it
SLOW_PACE = WORK_PER_SECOND / 3
WORK_PER_CELL = 1.4e6  # at normal effort, for each demand row and period
LEAST_CELLS, MOST_CELLS = 20, 2_400

# A trial is a search from no start that is long enough for its cost to be evidence.
TRIAL_WORK = 1e4  # times the square of the size
LEAST_TRIAL, TRIAL_OVERHEAD = 1.5e5, 8e5  # the second stands for the time of setting one up
TRIALS_SHARE = 0.8  # of a search's work, the most that goes to trials
SPARE_TRIALS = 2  # how many may miss before the rest of the work goes to breeding
EASY_CELLS = 16  # up to this size, three trials that agree were hardly ever seen to miss
SAME_COST = 1e-7  # relative


def cells(scenario: Scenario) -> int:
    """The size of a planning problem: its demand rows × periods."""
    return len(scenario.demand) * scenario.periods


def search_work(scenario: Scenario, search: Search) -> float:
    """The work budget for searching a scenario, from its size and the chosen effort."""
    size = min(max(cells(scenario), LEAST_CELLS), MOST_CELLS)
    return WORK_PER_CELL * size * search.share * EFFORTS[search.effort]


def trial_work(scenario: Scenario) -> float:
    return max(TRIAL_WORK * cells(scenario) ** 2, LEAST_TRIAL)


def agreement_needed(scenario: Scenario, search: Search) -> int:
    """How many independent restarts must reach the best cost for a search to stop early."""
    needed = 3 if cells(scenario) <= EASY_CELLS else 4
    return 2 * needed if search.effort == "thorough" else needed


def most_trials(scenario: Scenario, search: Search) -> int:
    """The most restarts to run. It is 0 under a time limit, or if work allows too few to agree."""
    needed = agreement_needed(scenario, search)
    fit = int(TRIALS_SHARE * search_work(scenario, search) / trial_work(scenario))
    return 0 if search.seconds or fit < needed else min(fit, needed + SPARE_TRIALS)


def agreeing(costs: Collection[float], best: float) -> int:
    return sum(cost <= best + SAME_COST * abs(best) for cost in costs)


def effort_of(scenario: Scenario, search: Search) -> float:
    """A search's work as a multiple of normal effort. Seconds count at a slow machine's pace."""
    work = search.seconds * SLOW_PACE if search.seconds else search_work(scenario, search)
    return work / WORK_PER_CELL / max(1, cells(scenario))


def shortfall(scenario: Scenario, search: Search) -> list[str]:
    """A warning, if the case is so large that the hybrid's effort has stopped growing with it."""
    if cells(scenario) <= MOST_CELLS or search.seconds or search.method != "hybrid":
        return []
    size = max((cells(part.scenario) for part in parts_of(scenario)), default=0)
    if size <= MOST_CELLS:
        return []
    more = "--seconds" if search.effort == "thorough" else "a higher --effort or --seconds"
    return [
        f"This case has {size:,} demand rows × periods to plan at once, and effort stops growing "
        f"at {MOST_CELLS:,}. So its plan got {MOST_CELLS / size:.1%} of the usual effort for its "
        f"size, and may be further from the best. Give {more} to search for longer."
    ]


def higher_effort(search: Search) -> str:
    """The command-line flag to suggest for a longer search, such as `--effort thorough`."""
    higher = [effort for effort in EFFORTS if EFFORTS[effort] > EFFORTS[search.effort]]
    return f"--effort {higher[0]}" if higher and not search.seconds else "more --seconds"


def lighter(search: Search, share: float) -> Search:
    """The search settings with their work scaled by `share`. A time limit is left as it is."""
    return search if search.seconds else replace(search, share=search.share * share)


def for_each_part(search: Search, parts: Sequence[Part]) -> list[Search]:
    """Search settings for each subproblem, with any time limit divided in proportion to size."""
    if not search.seconds or len(parts) == 1:
        return [search] * len(parts)
    sizes = [cells(part.scenario) for part in parts]
    return [replace(search, seconds=search.seconds * size / sum(sizes)) for size in sizes]


def expected_seconds(scenario: Scenario, search: Search) -> float:
    """The estimated seconds to solve a scenario, if its restarts agree and so stop early."""
    work = search_work(scenario, search)
    if most_trials(scenario, search):
        work = agreement_needed(scenario, search) * (trial_work(scenario) + TRIAL_OVERHEAD)
    return search.seconds or work / WORK_PER_SECOND
