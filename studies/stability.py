"""The stability map: how often each rule holds a generated alliance together."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from cohaul.coalitions.routing.costs import RoutedCosts
from cohaul.coalitions.routing.planner import Planner
from cohaul.coalitions.rules import RuleFunction
from cohaul.scenarios.generator import FARTHEST_KM, generate
from cohaul.scenarios.validation.limits import MOST
from cohaul.solver import Search
from cohaul.solver.effort import lighter
from cohaul.studies.design import Factor, Findings, Study
from cohaul.studies.estimates import rates
from cohaul.studies.runner import FactorGrid, Point, Runner
from cohaul.studies.verdicts import OUTCOMES, chosen_rules, judged, priced_game, scout

SHARE = 0.5  # of the effort, for each of the many alliances
WITH_INTERVALS = ("better_off", "worse_off", "stable", "unstable", "core_empty")


def map_stability(
    runner: Runner, rules: Sequence[str | RuleFunction] | None = None, **levels: Sequence[Any]
) -> Findings:
    chosen = chosen_rules(rules)

    def measure(point: Point, search: Search, planner: Planner) -> list[dict[str, Any]]:
        scenario = generate(seed=search.seed, **point)
        return judged(priced_game(scenario, lighter(search, SHARE), planner, chosen), chosen)

    def look_ahead(point: Point, search: Search, planner: Planner) -> None:
        scout(generate(seed=search.seed, **point), lighter(search, SHARE), planner)

    runs = runner.rows(FactorGrid(levels), measure, look_ahead)

    def pooled(*by: str) -> pd.DataFrame:
        return rates(runs, [*by, "rule"], OUTCOMES, WITH_INTERVALS)

    each_factor = (pooled(f).rename(columns={f: "level"}).assign(factor=f) for f in levels)
    by_factor, overall = pd.concat(each_factor, ignore_index=True), pooled()
    by_factor.insert(0, "factor", by_factor.pop("factor"))
    tables = {
        "rows": pooled(*levels),
        "runs": runs,
        "map": pooled("suppliers", "skew", "remoteness"),
        "by_factor": by_factor,
        "overall": overall,
    }
    alliances = runs[runs["rule"] == chosen[0].name]
    note = (
        f"Of {len(alliances):,} generated alliances, the core is empty in "
        f"{alliances['core_empty'].sum():,} and too close to call in "
        f"{alliances['core_too_close'].sum():,}. better_off means that everyone pays less than "
        "alone, worse_off that someone pays more, and stable that the shares lie in the core."
    )
    seen = ["rule", "better_off", "worse_off", "alone_too_close", "stable", "too_close"]
    return Findings(tables, (overall, seen), [note])


STABILITY = Study(
    "stability",
    "When alliances hold",
    map_stability,
    {
        "suppliers": Factor((2, 3, 4), 2, RoutedCosts.most_in_full),
        "skew": Factor((1, 3, 10), 1.0, 1000.0),
        "remoteness": Factor((20, 60, 100), 0.0, FARTHEST_KM),
        "shared": Factor((0.25, 1), 0.0, 1.0),
        "retailers": Factor((6,), 1, MOST["retailers"]),
        "periods": Factor((3,), 1, MOST["periods"]),
    },
    options=("rules",),
    replications=3,
    takes_scenario=False,
)
