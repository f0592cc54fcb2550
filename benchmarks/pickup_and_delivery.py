"""Li and Lim's instances, in which each order has a supplier of its own."""

import csv
from pathlib import Path

from benchmarks.day_instances import li_and_lim
from benchmarks.running import arguments, gap, print_table, side_by_side
from cohaul.solver import Search, solve

SECONDS = 20


def trucks_and_km(path: Path, seed: int) -> tuple[int, float]:
    pricing = solve(li_and_lim(path), Search(seed=seed, seconds=SECONDS)).pricing
    return len(pricing.trips), pricing.km


def main() -> None:
    options = arguments(__doc__, "the instances' .txt files, and best.csv").parse_args()
    with (options.folder / "best.csv").open(encoding="utf-8") as file:
        runs = [(best, seed) for best in csv.DictReader(file) for seed in range(options.seeds)]
    jobs = [(options.folder / f"{best['instance']}.txt", seed) for best, seed in runs]
    found = side_by_side(trucks_and_km, jobs, options.workers)
    rows = [
        [
            best["instance"],
            seed,
            trucks,
            best["trucks"],
            f"{km:.2f}",
            f"{gap(km, float(best['best'])):+z.2%}",
        ]
        for (best, seed), (trucks, km) in zip(runs, found, strict=True)
    ]
    print_table(["instance", "seed", "trucks", "best known", "km", "gap in km"], rows)


if __name__ == "__main__":
    main()
