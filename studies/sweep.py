"""Any field of a scenario over given values, through `run`, `stability` or `simulate`."""

import math
from collections.abc import Sequence
from typing import Any

import pandas as pd

from cohaul.coordinator.book.planner import Planner
from cohaul.coordinator.rules import RuleFunction
from cohaul.games.game import label
from cohaul.scenarios import InputError, Scenario
from cohaul.scenarios.editing import edited
from cohaul.scenarios.errors import shown
from cohaul.scenarios.names import in_natural_order, suggestion
from cohaul.simulation.runs import Experiment, default_seasons
from cohaul.solver import Search
from cohaul.studies.design import Findings, Study, as_number
from cohaul.studies.estimates import means
from cohaul.studies.runner import Grid, Point, Runner
from cohaul.studies.verdicts import chosen_rules, judged, priced_game, scout

COMMANDS = ("run", "stability", "simulate")
Cases = dict[Any, Scenario]
"""By the field's value."""


def sweep(
    runner: Runner,
    scenario: Scenario,
    field: str | None = None,
    values: Sequence[Any] = (),
    command: str = "run",
    seasons: int | None = None,
    rules: Sequence[str | RuleFunction] | None = None,
) -> Findings:
    if not field or not values:
        raise InputError(
            "The study sweep needs a field and its values, as in --field fuel_price --values 4,6,8."
        )
    if command not in COMMANDS:
        raise InputError(
            f"A sweep has no command {shown(command)}. {suggestion(command, COMMANDS)}"
        )
    if seasons is not None and command != "simulate":
        raise InputError("seasons: only a sweep through simulate has them. Leave seasons out.")
    if rules and command != "stability":
        raise InputError(f"rules: {command} uses one rule. Set the field alliance.rule instead.")
    numeric = all(math.isfinite(as_number(value)) for value in values)
    cases = {float(v) if numeric else str(v): edited(scenario, {field: v}) for v in values}
    if command == "stability":
        runs, rows, seen = _judge(runner, cases, rules)
    else:
        runs, rows, seen = _negotiate(runner, cases, 1 if command == "run" else seasons)
    for table in (runs, rows):
        table.insert(0, "field", field)
    note = f"The value is that of {field}, and each goes through {command}."
    return Findings({"rows": rows, "runs": runs}, (rows, seen), [note])


def _judge(
    runner: Runner, cases: Cases, rules: Sequence[str | RuleFunction] | None
) -> tuple[pd.DataFrame, pd.DataFrame, list[str]]:
    chosen = chosen_rules(rules)
    alliances = {
        value: case.of(in_natural_order(case.alliance.members or case.supplier_names))
        for value, case in cases.items()
    }

    def measure(point: Point, search: Search, planner: Planner) -> list[dict[str, Any]]:
        return judged(priced_game(alliances[point["value"]], search, planner, chosen), chosen)

    def look_ahead(point: Point, search: Search, planner: Planner) -> None:
        scout(alliances[point["value"]], search, planner)

    runs = runner.rows(Grid({"value": list(cases)}), measure, look_ahead)
    rows = means(runs.drop(columns="losers"), ["value", "rule"], ["total_cost", "saving", "excess"])
    return runs, rows, ["value", "rule", "excess", "stable", "unstable", "too_close", "core_empty"]


def _negotiate(
    runner: Runner, cases: Cases, seasons: int | None
) -> tuple[pd.DataFrame, pd.DataFrame, list[str]]:
    if seasons is None:
        seasons = default_seasons(*cases.values())

    def measure(point: Point, search: Search, planner: Planner) -> list[dict[str, Any]]:
        model = Experiment(cases[point["value"]], search, seasons).run(planner)
        return [
            {
                "season": season.number,
                "supplier": name,
                "alliance": label(account.alliance),
                "member": bool(account.alliance),
                "alone": account.alone,
                "pays": account.pays,
                "saving": 1 - account.pays / account.alone if account.alone else math.nan,
            }
            for season in model.history
            for name, account in season.accounts.items()
        ]

    runs = runner.rows(Grid({"value": list(cases)}), measure, measure)
    if runs.empty:
        raise InputError("No supplier is in the market in these seasons. Simulate more of them.")
    point = ["value", "season", "supplier"]
    rows = means(runs.drop(columns="alliance"), point, ["pays", "alone", "saving"])
    seen = [column for column in point if column != "season" or seasons > 1]
    return runs, rows, [*seen, "member", "alone", "pays", "saving"]


SWEEP = Study(
    "sweep",
    "One field over several values",
    sweep,
    options=("field", "values", "command", "seasons", "rules"),
    replications=3,
)
