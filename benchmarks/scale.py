"""The hybrid on cases with 1, 10 and 100 times week-11's demand rows. Unix only."""

import resource
import sys
import time

from benchmarks.running import print_table, side_by_side
from cohaul.scenarios import generate
from cohaul.solver import Search, solve

SIZES = [(11, 1), (110, 9), (1100, 110)]  # retailers, and seconds of search


def measure(retailers: int, seconds: float) -> list[str]:
    scenario = generate(2, retailers, 7, shared=1.0)
    began = time.perf_counter()
    solution = solve(scenario, Search(seconds=seconds))
    total = time.perf_counter() - began
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        2**20 if sys.platform == "darwin" else 2**10
    )
    first = solution.convergence[0]
    return [
        f"{len(scenario.demand):,}",
        f"{first.seconds:.2f} s",
        f"{total:.1f} s",
        f"{1 - solution.total_cost / first.cost:.0%}",
        f"{peak:.0f} MB",
    ]


def main() -> None:
    rows = [side_by_side(measure, [size], workers=1)[0] for size in SIZES]
    print_table(
        ["rows", "first plan", "checked plan", "saved since the first", "peak memory"], rows
    )


if __name__ == "__main__":
    main()
