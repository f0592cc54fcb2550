"""The coalition book against cold searches: the time that each needs for the same mean cost."""

import json
import time
from statistics import fmean

import numpy as np

from benchmarks.running import arguments, gap, print_table, side_by_side
from cohaul import Scenario, Search, load_scenario
from cohaul.coordinator.book import Book
from cohaul.coordinator.planner import Planner
from cohaul.coordinator.truck_game import subsets
from cohaul.games.game import label
from cohaul.solver import solve

SHARES = {"cold": (0.6, 0.2, 0.07), "book": (0.3, 0.1)}  # of normal effort


def price_all(
    scenario: Scenario, way: str, share: float, seed: int
) -> tuple[float, dict[str, float]]:
    names, search = scenario.supplier_names, Search(seed=seed, share=share)
    coalitions = subsets(names, range(1, len(names) + 1))
    began = time.perf_counter()
    if way == "book":
        book = Book(scenario, search, Planner())
        book.survey(coalitions)
        costs = {label(c): book.cost(c) for c in coalitions}
    else:
        costs = {label(c): solve(scenario.of(c), search).total_cost for c in coalitions}
    return time.perf_counter() - began, costs


def main() -> None:
    options = arguments(__doc__, "the cases, such as tests/cases", seeds=2).parse_args()
    scenario = load_scenario(options.folder / "five-suppliers.toml")
    known = json.loads((options.folder / "five-suppliers.costs.json").read_text("utf-8"))
    settings = [(way, share) for way, shares in SHARES.items() for share in shares]
    jobs = [(scenario, *setting, seed) for setting in settings for seed in range(options.seeds)]
    results = iter(side_by_side(price_all, jobs, options.workers))
    points = {}
    for setting in settings:
        runs = [next(results) for _ in range(options.seeds)]
        gaps = [gap(costs[name], known[name]) for _, costs in runs for name in known]
        points[setting] = fmean(seconds for seconds, _ in runs), fmean(gaps)
    # Cold searches' time for a given gap is read off their curve, and never beyond its ends.
    cold = sorted(
        (g, np.log(seconds)) for (way, _), (seconds, g) in points.items() if way == "cold"
    )
    rows = []
    for (way, share), (seconds, mean_gap) in points.items():
        ratio = np.exp(np.interp(mean_gap, *zip(*cold, strict=True))) / seconds
        faster = f"{'over ' * (mean_gap < cold[0][0])}{ratio:.1f}" if way == "book" else ""
        rows.append([way, share, f"{seconds:.0f}", f"{mean_gap:+.2%}", faster])
    print_table(["", "share of normal effort", "seconds", "mean gap", "times faster"], rows)


if __name__ == "__main__":
    main()
