"""The coalition book against cold searches that get 1, 3 and 10 times its time for a coalition."""

import random
import time
from statistics import fmean

from benchmarks.running import arguments, cost_after, gap, print_table, side_by_side
from cohaul import Search, load_scenario
from cohaul.coalitions.game import subsets
from cohaul.coalitions.routing.costs import RoutedCosts
from cohaul.coalitions.routing.planner import open_planner
from cohaul.simulation.runs import mean_interval
from cohaul.solver.solve import prepare

SAMPLE = 24
FACTORS = (1, 3, 10)


def main() -> None:
    parser = arguments(__doc__, "the cases, such as tests/cases")
    parser.add_argument("case")
    parser.add_argument("--share", type=float, default=0.25, help="of normal effort")
    options = parser.parse_args()
    scenario = load_scenario(options.folder / f"{options.case}.toml")
    names = scenario.supplier_names
    coalitions = subsets(names, range(2, len(names) + 1))
    prepare()
    with open_planner(options.workers) as planner:
        book = RoutedCosts(scenario, Search(share=options.share), planner)
        book.plan_alone(names)
        began = time.perf_counter()
        book.warm_start(coalitions)
        seconds = (time.perf_counter() - began) * options.workers
    # All the book's time counts, idle workers and bookkeeping too. It is shared out by size.
    per_member = seconds / sum(map(len, coalitions))
    sample = random.Random(0).sample(coalitions, min(SAMPLE, len(coalitions)))
    rows = []
    for factor in FACTORS:
        jobs = [(scenario.of(c), factor * per_member * len(c), 0) for c in sample]
        costs = side_by_side(cost_after, jobs, options.workers)
        gaps = [gap(cost, book.cost(c)) for c, cost in zip(sample, costs, strict=True)]
        mean, _, high = mean_interval(gaps)
        rows.append(
            [factor, f"{fmean(job[1] for job in jobs):.2f}", f"{mean:+.2%} ± {high - mean:.2%}"]
        )
    print(f"The book planned {len(coalitions):,} coalitions in {seconds:.0f} core-seconds.\n")
    print_table(
        ["times the book's time", "seconds a coalition", "cold cost above the book's"], rows
    )


if __name__ == "__main__":
    main()
