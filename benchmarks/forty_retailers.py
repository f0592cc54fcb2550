"""`solve` and `run` on forty-retailers, against its best known plan, and `solve` on one core."""

import time
from statistics import fmean

import cohaul
from benchmarks.instances import best_known
from benchmarks.running import arguments, gap, print_table
from cohaul.solver.solve import prepare


def main() -> None:
    parser = arguments(__doc__, "the cases, such as tests/cases", seeds=3)
    parser.add_argument("--effort", default="normal")
    options = parser.parse_args()
    case = cohaul.load_scenario(options.folder / "forty-retailers.toml")
    best, rows = best_known(options.folder, case.name), []
    prepare()

    def solved(seed: int, workers: int) -> float:
        return cohaul.solve(case, seed=seed, effort=options.effort, workers=workers).total_cost

    def negotiated(seed: int, workers: int) -> float:
        """What the first round's offers come to, which is the cost of the plan for everyone."""
        result = cohaul.run(case, seed=seed, effort=options.effort, workers=workers)
        return sum(result.season.rounds[0].costs.values())

    for name, cost_of, workers, seeds in (
        ("solve", solved, options.workers, options.seeds),
        ("run", negotiated, options.workers, options.seeds),
        ("solve", solved, 1, 1),
    ):
        began = time.perf_counter()
        gaps = [gap(cost_of(seed, workers), best) for seed in range(seeds)]
        seconds = (time.perf_counter() - began) / seeds
        each = ", ".join(f"{g:+.2%}" for g in gaps)
        rows.append([name, workers, f"{fmean(gaps):+.2%}", each, f"{seconds:.1f}"])
    print_table(["command", "workers", "mean gap", "by seed", "seconds"], rows)


if __name__ == "__main__":
    main()
