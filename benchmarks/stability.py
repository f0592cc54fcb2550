"""Whole `stability` runs: their verdicts, time and memory, with their workers included."""

import json
import time
from statistics import fmean

import psutil

import cohaul
from benchmarks.running import arguments, gap, print_table
from cohaul.scenarios import generate
from cohaul.solver.solve import prepare


class MemoryWatcher:
    def __init__(self) -> None:
        self.peak, self._looked = 0, 0.0

    def __call__(self, task: str, fraction: float) -> None:
        if time.monotonic() > self._looked + 2:
            self._looked, me = time.monotonic(), psutil.Process()
            self.peak = max(self.peak, sum(p.memory_info().rss for p in (me, *me.children())))


def main() -> None:
    parser = arguments(__doc__, "the cases, such as tests/cases")
    parser.add_argument("case", help="a case's name, or a number of suppliers to generate")
    parser.add_argument("--effort", default="normal")
    options = parser.parse_args()
    count = int(options.case) if options.case.isdigit() else 0
    scenario = generate(count, 2 * count) if count else options.folder / f"{options.case}.toml"
    costs_file = options.folder / f"{options.case}.costs.json"
    known = json.loads(costs_file.read_text("utf-8")) if costs_file.exists() else {}
    prepare()
    rows = []
    for seed in range(options.seeds):
        began, memory = time.perf_counter(), MemoryWatcher()
        data = cohaul.stability(
            scenario, seed=seed, effort=options.effort, workers=options.workers, progress=memory
        ).to_data()
        seconds, costs = time.perf_counter() - began, data["coalitions"]
        gaps = f"{fmean(gap(costs[c], known[c]) for c in known):+.2%}" if known else ""
        verdicts = [
            f"{its['verdict']} {'+'.join(its['blocking'])} "
            f"({its['excess']:.0f} ± {its['doubt']:.0f})"
            for its in (data["rules"]["weight"], data["rules"]["nucleolus"])
        ]
        total = f"{data['plan']['total_cost']:,.0f}"
        rows.append(
            [
                seed,
                len(costs),
                total,
                gaps,
                *verdicts,
                f"{seconds:.0f}",
                f"{memory.peak / 2**20:.0f}",
            ]
        )
    print_table(
        ["seed", "coalitions", "alliance", "mean gap", "weight", "nucleolus", "seconds", "MB"], rows
    )


if __name__ == "__main__":
    main()
