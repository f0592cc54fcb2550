"""The hybrid on the generated alliances, against their best known costs.

A plan that beats a best known cost replaces it, in alliances.json.
"""

import json
import time
from collections.abc import Sequence
from pathlib import Path
from statistics import fmean

from benchmarks.running import arguments, gap, print_table, side_by_side
from benchmarks.tuning_set import HELD_OUT, TUNED
from cohaul.scenarios import Scenario
from cohaul.solver import Plan, Search, Solution, solve

BEST_KNOWN = Path(__file__).with_suffix(".json")
LONG_SEED = 100


def timed(
    scenario: Scenario, search: Search, starts: Sequence[Plan] = ()
) -> tuple[Solution, float]:
    began = time.process_time()
    return solve(scenario, search, starts), time.process_time() - began


def main() -> None:
    parser = arguments(__doc__, seeds=3)
    parser.add_argument("--effort", default="normal")
    parser.add_argument("--tuned", action="store_true", help="the half that is used for tuning")
    parser.add_argument("--long", type=float, help="then breed the plans for so many times as long")
    options = parser.parse_args()
    cases = [case.scenario() for case in reversed(TUNED if options.tuned else HELD_OUT)]
    seeds, best = range(options.seeds), json.loads(BEST_KNOWN.read_text("utf-8"))
    jobs = [(case, Search(seed, options.effort)) for case in cases for seed in seeds]
    outcomes = iter(side_by_side(timed, jobs, options.workers))
    runs = {case.name: [next(outcomes) for _ in seeds] for case in cases}
    found = {name: [solution.total_cost for solution, _ in its] for name, its in runs.items()}
    longs = {}
    if options.long:
        search = Search(LONG_SEED, share=options.long)
        again = [
            (case, search, [solution.plan for solution, _ in runs[case.name]]) for case in cases
        ]
        for case, (solution, _) in zip(
            cases, side_by_side(timed, again, options.workers), strict=True
        ):
            longs[case.name] = [solution.total_cost]
    for name, costs in found.items():
        best[name] = round(min([*costs, *longs.get(name, []), best.get(name, costs[0])]), 2)
    BEST_KNOWN.write_text(json.dumps(best, indent=1) + "\n", "utf-8")

    gaps = {name: [gap(cost, best[name]) for cost in costs] for name, costs in found.items()}
    rows = [
        [
            f"`{name}`",
            f"{best[name]:,.0f}",
            f"{fmean(its):.2%}",
            f"{max(its):.2%}",
            f"{fmean(seconds for _, seconds in runs[name]):.0f}",
        ]
        for name, its in reversed(gaps.items())
    ]
    print_table(["alliance", "best known", "mean gap", "worst", "core-seconds"], rows)
    print(f"Mean {fmean(map(fmean, gaps.values())):.2%}, worst {max(map(max, gaps.values())):.2%}.")


if __name__ == "__main__":
    main()
