"""What each supplier pays as the first one's part of a fixed total volume grows."""

import math
from collections.abc import Sequence
from typing import Any

from cohaul.coalitions.routing.planner import Planner
from cohaul.coalitions.rules import RuleFunction, shares_or_none
from cohaul.scenarios import InputError, Scenario
from cohaul.scenarios.editing import scaled_demand
from cohaul.solver import Search
from cohaul.studies.design import Factor, Findings, Study
from cohaul.studies.estimates import direction, means
from cohaul.studies.runner import FactorGrid, Point, Runner
from cohaul.studies.verdicts import chosen_rules, priced_game, scout

POINT = ("fraction", "supplier", "rule")
FINDINGS = {"higher": "better_off", "lower": "worse_off", "same": "no_gain"}


def with_fraction(scenario: Scenario, fraction: float) -> Scenario:
    """Rescale demand so the first supplier has `fraction` of the same total. Others keep ratios."""
    first, *others = scenario.supplier_names
    own, rest = (sum(sum(d.mean_kg) for d in scenario.of(g).demand) for g in ([first], others))
    if not (own and rest):
        raise InputError(
            f"{scenario.name}: the study volume needs demand for {first} and for another supplier."
        )
    factors = dict.fromkeys(others, (1 - fraction) * (own + rest) / rest)
    return scaled_demand(scenario, factors | {first: fraction * (own + rest) / own})


def vary_volume(
    runner: Runner,
    scenario: Scenario,
    fraction: Sequence[float],
    rules: Sequence[str | RuleFunction] = ("weight", "equal", "shapley"),
) -> Findings:
    chosen = chosen_rules(rules)
    cases = {level: with_fraction(scenario, level) for level in fraction}

    def measure(point: Point, search: Search, planner: Planner) -> list[dict[str, Any]]:
        game = priced_game(cases[point["fraction"]], search, planner, chosen)
        paid = {rule.name: shares_or_none(rule, game) for rule in chosen}
        return [
            {
                "supplier": name,
                "rule": rule,
                "pays": math.nan if shares is None else shares[i],
                "alone": game.alone[i],
            }
            for i, name in enumerate(game.players)
            for rule, shares in paid.items()
        ]

    def look_ahead(point: Point, search: Search, planner: Planner) -> None:
        scout(cases[point["fraction"]], search, planner)

    runs = runner.rows(FactorGrid({"fraction": fraction}), measure, look_ahead)
    runs["saving"] = 1 - runs["pays"] / runs["alone"].where(runs["alone"] > 0)
    rows = means(runs, POINT, ["pays", "alone", "saving"])
    rows["finding"] = [
        FINDINGS.get(direction(low, high), "too_close") if seeds else "not_applicable"
        for seeds, low, high in rows[["seeds", "saving_low", "saving_high"]].to_numpy()
    ]
    return Findings(
        {"rows": rows, "runs": runs},
        (rows, [*POINT, "finding", "alone", "pays", "saving"]),
        [f"The fraction is {scenario.supplier_names[0]}'s part of the total volume."],
    )


VOLUME = Study(
    "volume",
    "Each supplier's cost as its volume changes",
    vary_volume,
    {"fraction": Factor([tenths / 10 for tenths in range(1, 10)], 0.001, 0.999)},
    options=("rules",),
)
