"""Normal effort against a search 20 times as long, on 5 suppliers, 100 retailers and 7 days."""

from benchmarks.running import arguments, gap, print_table
from cohaul.scenarios import generate
from cohaul.solver import Search, solve

LONG = 20


def main() -> None:
    options = arguments(__doc__, seeds=3).parse_args()
    scenario, workers = generate(5, 100, 7), options.workers
    normal = [solve(scenario, Search(seed, workers=workers)) for seed in range(options.seeds)]
    print_table(["cost", "seconds"], [[f"{s.total_cost:,.0f}", f"{s.seconds:.0f}"] for s in normal])
    long = solve(scenario, Search(options.seeds, workers=workers, share=LONG))
    gaps = ", ".join(f"{gap(s.total_cost, long.total_cost):+.2%}" for s in normal)
    print(f"The long search costs {long.total_cost:,.0f} after {long.seconds:.0f} s. Gaps: {gaps}.")


if __name__ == "__main__":
    main()
