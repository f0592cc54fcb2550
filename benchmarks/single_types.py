"""A mixed fleet against the best of its types alone, which a quick search of each picks out."""

from statistics import fmean

from benchmarks.running import arguments, gap, print_table, side_by_side
from benchmarks.tuning_set import HELD_OUT
from cohaul.scenarios import Scenario, load_scenario
from cohaul.solver import Search, solve
from cohaul.studies.fleet import MIXED, fleets

MOST_RETAILERS = 25


def cost(scenario: Scenario, search: Search) -> float:
    return solve(scenario, search).total_cost


def main() -> None:
    options = arguments(__doc__, seeds=3).parse_args()
    small = [case for case in HELD_OUT if case.retailers <= MOST_RETAILERS and not case.tight]
    rows = []
    for scenario in (load_scenario("five-suppliers"), *(case.scenario() for case in small)):
        singles = {name: case for name, case in fleets(scenario).items() if name != MIXED}
        tries = [(case, Search(effort="quick", share=0.3)) for case in singles.values()]
        _, best = min(zip(side_by_side(cost, tries, options.workers), singles, strict=True))
        jobs = [
            (c, Search(seed)) for seed in range(options.seeds) for c in (scenario, singles[best])
        ]
        costs = side_by_side(cost, jobs, options.workers)
        gaps = list(map(gap, costs[::2], costs[1::2]))
        rows.append([f"`{scenario.name}`", best, f"{fmean(gaps):+.2%}", f"{max(gaps):+.2%}"])
    print_table(["alliance", "best type", "mixed fleet: mean gap", "worst seed"], rows)


if __name__ == "__main__":
    main()
