"""The hybrid against the best values of the DIMACS inventory-routing challenge."""

from statistics import fmean

from benchmarks.instances import dimacs_best
from benchmarks.running import arguments, cost_after, gap, print_table, side_by_side
from cohaul import load_scenario

SECONDS = {"S": 20, "L": 120}


def main() -> None:
    parser = arguments(__doc__, "the .dat files and best.csv")
    parser.add_argument("--size", choices=list(SECONDS), default="S")
    options = parser.parse_args()
    best = {n: cost for n, cost in dimacs_best(options.folder).items() if n[0] == options.size}
    runs = [(name, seed) for name in best for seed in range(options.seeds)]
    jobs = [(load_scenario(options.folder / f"{n}.dat"), SECONDS[options.size], s) for n, s in runs]
    costs = side_by_side(cost_after, jobs, options.workers)
    gaps = [gap(cost, best[name]) for (name, _), cost in zip(runs, costs, strict=True)]
    rows = [[*run, f"{c:.2f}", f"{g:+z.2%}"] for run, c, g in zip(runs, costs, gaps, strict=True)]
    print_table(["instance", "seed", "cost", "gap"], rows)
    matched = sum(g < 1e-5 for g in gaps)
    print(
        f"Mean {fmean(gaps):+.2%}, worst {max(gaps):+.2%}."
        f" {matched} of {len(gaps)} are at the best value or below."
    )


if __name__ == "__main__":
    main()
