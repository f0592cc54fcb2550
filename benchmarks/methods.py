"""The hybrid against the adaptive genetic algorithm, and what the exact method proves."""

from statistics import median

from benchmarks.cases import TINY, WEEKS
from benchmarks.instances import best_known
from benchmarks.running import arguments, print_table, side_by_side
from cohaul import Scenario, Search, load_scenario
from cohaul.solver import solve

BOUND_SECONDS = 10


def race(scenario: Scenario, seed: int) -> tuple[float, float, float]:
    """The adaptive algorithm's cost and seconds, and the hybrid's seconds to the same cost."""
    paper = solve(scenario, Search(seed=seed, method="adaptive-ga"))
    ours = solve(scenario, Search(seed=seed))
    reached = next(point.seconds for point in ours.convergence if point.cost <= paper.total_cost)
    return paper.total_cost, paper.seconds, reached


def exact(scenario: Scenario, seconds: float | None) -> tuple[bool, float, float, float]:
    found = solve(scenario, Search(method="exact", seconds=seconds))
    return found.proven_optimal, found.total_cost, found.lower_bound or 0.0, found.seconds


def main() -> None:
    options = arguments(__doc__, "the cases, such as tests/cases", seeds=10).parse_args()
    cases = {name: load_scenario(options.folder / f"{name}.toml") for name in TINY + WEEKS}
    races = side_by_side(
        race, [(cases["week-11"], seed) for seed in range(options.seeds)], options.workers
    )
    cost, theirs, ours = map(median, zip(*races, strict=True))
    ratios = sorted(paper / hybrid for _, paper, hybrid in races)
    print(
        f"Medians on week-11: adaptive-ga ends at {cost:,.0f} after {theirs:.2f} s, and the hybrid "
        f"gets there in {1000 * ours:.0f} ms. It is {median(ratios):.0f} times sooner "
        f"({ratios[0]:.0f} to {ratios[-1]:.0f}).\n"
    )
    jobs = [(scenario, None if name in TINY else BOUND_SECONDS) for name, scenario in cases.items()]
    rows = []
    for name, (proven, cost, bound, seconds) in zip(
        cases, side_by_side(exact, jobs, options.workers), strict=True
    ):
        best = best_known(options.folder, name)
        rows.append(
            [
                name,
                "yes" if proven else "no",
                f"{cost / best:.3f}",
                f"{bound / best:.3f}",
                f"{seconds:.1f}",
            ]
        )
    print_table(["case", "proven", "plan / best known", "bound / best known", "seconds"], rows)


if __name__ == "__main__":
    main()
