"""Any field of a scenario over given values, through `run`, `stability` or `simulate`."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import pandas as pd

from cohaul.coalitions.routing.planner import Planner
from cohaul.coalitions.rules import RuleFunction, sharing_rules
from cohaul.games.game import label
from cohaul.scenarios.editing import edited
from cohaul.scenarios.errors import InputError, check_known
from cohaul.scenarios.model import Alliance, Scenario
from cohaul.scenarios.names import in_natural_order, natural_key
from cohaul.scenarios.wording import listed
from cohaul.simulation.runs import Experiment, default_seasons
from cohaul.solver import Search
from cohaul.studies.design import OF_SEASONS, Findings, Study, as_number
from cohaul.studies.estimates import means, saving_rate
from cohaul.studies.runner import FactorGrid, Point, Runner
from cohaul.studies.verdicts import OUTCOMES, chosen_rules, judged, priced_game, scout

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
    **agents: Any,
) -> Findings:
    """Run `command` for each value of a field. `agents` has strategies, supplier_class or drift."""
    if not field or not values:
        raise InputError(
            "The study sweep needs a field and its values, as in --field fuel_price --values 4,6,8."
        )
    _check_command(command, agents if seasons is None else {"seasons": seasons, **agents})
    numeric = all(math.isfinite(as_number(value)) for value in values)
    cases = {float(v) if numeric else str(v): edited(scenario, {field: v}) for v in values}
    if command == "stability":
        runs, rows, seen = _judge(runner, cases, rules)
    else:
        if seasons is None:
            seasons = 1 if command == "run" else default_seasons(*cases.values())
        usual = Experiment(scenario, runner.search, seasons, _one_rule(rules, command), **agents)
        _check_overruled(field, usual)
        runs, rows, seen = _negotiate(runner, cases, usual)
    for table in (runs, rows):
        table.insert(0, "field", field)
    notes = [f"The value is that of {field}, and each goes through {command}."]
    if lacking := list(rows.loc[rows["no_plan"] > 0, "value"].unique()):
        seen.append("no_plan")
        notes.append(
            f"There is no plan at {listed([f'{v:.12g}' if numeric else v for v in lacking])}. "
            "no_plan is the part of the seeds that found none."
        )
    return Findings({"rows": rows, "runs": runs}, (rows, seen), notes)


def _check_command(command: str, options: Iterable[str]) -> None:
    check_known(command, COMMANDS, "A sweep has no command {}.")
    for option in options:
        users = ["simulate"] if option in ("seasons", "drift") else ["run", "simulate"]
        if command not in users:
            raise InputError(
                f"{option}: only a sweep through {' or '.join(users)} uses that. "
                f"Leave {option} out."
            )


def _one_rule(
    rules: Sequence[str | RuleFunction] | None, command: str
) -> str | RuleFunction | None:
    if rules and len(sharing_rules(rules)) > 1:
        raise InputError(
            f"rules: {command} uses one rule. To compare several, sweep the field alliance.rule."
        )
    return rules[0] if rules else None


def _check_overruled(field: str, usual: Experiment) -> None:
    """Refuse an option that overrides the swept field, as all values would give one result."""
    if usual.rule and field == "alliance.rule":
        raise InputError("rules: the sweep sets alliance.rule itself. Leave rules out.")
    if usual.strategies and field.endswith(".strategy"):
        who = field.removeprefix("suppliers.").removesuffix(".strategy")
        if not isinstance(usual.strategies, Mapping) or who in ("*", *usual.strategies):
            raise InputError(f"strategies: the sweep sets {field} itself. Leave those out.")


def _judge(
    runner: Runner, cases: Cases, rules: Sequence[str | RuleFunction] | None
) -> tuple[pd.DataFrame, pd.DataFrame, list[str]]:
    chosen = chosen_rules(rules)
    alliances = {
        value: case.of(in_natural_order(case.alliance.members or case.supplier_names)).model_copy(
            update={"alliance": Alliance(fee=case.alliance.fee)}
        )
        for value, case in cases.items()
    }
    blank = dict.fromkeys(("total_cost", "saving", "excess", "doubt"), math.nan)

    def measure(point: Point, search: Search, planner: Planner) -> list[dict[str, Any]]:
        game = priced_game(alliances[point["value"]], search, planner, chosen)
        marks = {**blank, "no_plan": True} if math.isinf(game.total) else {"no_plan": False}
        return [row | marks for row in judged(game, chosen)]

    def look_ahead(point: Point, search: Search, planner: Planner) -> None:
        scout(alliances[point["value"]], search, planner)

    def without_plan(point: Point) -> list[dict[str, Any]]:
        unjudged = {**blank, "losers": "", **dict.fromkeys(OUTCOMES), "no_plan": True}
        return [{"rule": rule.name, **unjudged} for rule in chosen]

    runs = runner.rows(FactorGrid({"value": list(cases)}), measure, look_ahead, without_plan)
    rows = means(runs.drop(columns="losers"), ["value", "rule"], ["total_cost", "saving", "excess"])
    seen = ["value", "rule", "excess", "stable", "unstable", "too_close", "core_empty"]
    return runs, rows, [*seen, "not_applicable"] if rows["not_applicable"].any() else seen


def _negotiate(
    runner: Runner, cases: Cases, usual: Experiment
) -> tuple[pd.DataFrame, pd.DataFrame, list[str]]:
    def measure(point: Point, search: Search, planner: Planner) -> list[dict[str, Any]]:
        model = usual.afresh(scenario=cases[point["value"]], search=search).run(planner)
        return [
            {
                "season": season.number,
                "supplier": name,
                "alliance": label(account.alliance),
                "member": bool(account.alliance),
                "alone": account.alone,
                "pays": account.pays,
                "saving": saving_rate(account.alone, account.pays),
                "no_plan": False,
            }
            for season in model.history
            for name, account in season.accounts.items()
        ]

    def without_plan(point: Point) -> list[dict[str, Any]]:
        blank = dict.fromkeys(("alliance", "member", "alone", "pays", "saving"))
        return [
            {"season": season, "supplier": name, **blank, "no_plan": True}
            for season in range(1, usual.seasons + 1)
            for name in cases[point["value"]].supplier_names
        ]

    runs = runner.rows(FactorGrid({"value": list(cases)}), measure, measure, without_plan)
    if runs.empty:
        raise InputError("No supplier is in the market in these seasons. Simulate more of them.")
    point = ["value", "season", "supplier"]
    rows = means(runs.drop(columns="alliance"), point, ["pays", "alone", "saving"])
    # A supplier that is absent under the first seed would otherwise come last of all.
    place = {value: number for number, value in enumerate(cases)}
    order = [(place[v], season, natural_key(name)) for v, season, name in rows[point].to_numpy()]
    rows = rows.iloc[sorted(rows.index, key=order.__getitem__)].reset_index(drop=True)
    seen = [column for column in point if column != "season" or usual.seasons > 1]
    return runs, rows, [*seen, "member", "alone", "pays", "saving"]


SWEEP = Study(
    "sweep",
    "One field over several values",
    sweep,
    options=("field", "values", "command", *OF_SEASONS),
    replications=3,
    needs_routes=False,
)
