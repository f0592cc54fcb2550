"""The hybrid against the optimum of the tiny cases, and the best known plans of the weekly ones."""

from statistics import fmean

from benchmarks.instances import best_known
from benchmarks.running import arguments, cost_after, gap, print_table, side_by_side
from cohaul import load_scenario

TINY = ["tiny-1", "tiny-2", "tiny-3", "tiny-4", "free-rider"]
WEEKS = ["week-5", "week-8", "week-11", "five-suppliers"]
TINY_RUNS = 10


def main() -> None:
    options = arguments(__doc__, "the cases, such as tests/cases", seeds=6).parse_args()

    def gaps(name: str, seconds: float, seeds: int) -> list[float]:
        scenario = load_scenario(options.folder / f"{name}.toml")
        best = best_known(options.folder, name)
        jobs = [(scenario, seconds, seed) for seed in range(seeds)]
        return [gap(cost, best) for cost in side_by_side(cost_after, jobs, options.workers)]

    hits = [sum(g < 1e-6 for g in gaps(name, 1, TINY_RUNS)) for name in TINY]
    print_table(["", *TINY], [[f"optimal in 1 s, of {TINY_RUNS} runs", *hits]])
    rows = []
    for name in WEEKS:
        long, short = gaps(name, 10, options.seeds), gaps(name, 1, options.seeds)
        figures = fmean(long), min(long), max(long), fmean(short), max(short)
        rows.append([name, *(f"{figure:+z.2%}" for figure in figures)])
    print_table(["case", "10 s: mean", "best", "worst", "1 s: mean", "worst"], rows)


if __name__ == "__main__":
    main()
