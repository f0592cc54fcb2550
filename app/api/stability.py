"""`stability` and `game`: which coalitions would break away, under which rule."""

from collections.abc import Iterable, Mapping
from typing import Any, Unpack

from cohaul import games
from cohaul.api.options import Keywords, Names, Options, chosen_members
from cohaul.coordinator.book.book import Book
from cohaul.coordinator.rules import RULES, RuleFunction, sharing_rule, sharing_rules
from cohaul.coordinator.verdict.examine import examine
from cohaul.games.table_file import read_game
from cohaul.results.game import GameResult
from cohaul.results.stability import StabilityResult
from cohaul.scenarios import InputError, ScenarioSource
from cohaul.scenarios.files.safe_writing import PathLike
from cohaul.scenarios.names import suggestion


def stability(
    scenario: ScenarioSource,
    *,
    members: Names | None = None,
    rules: Iterable[str | RuleFunction] | None = None,
    **keywords: Unpack[Keywords],
) -> StabilityResult:
    """Price every coalition of the members, and judge each rule: by default, all of ours."""
    options = Options(**keywords)
    case = options.load(scenario)
    chosen = sharing_rules(_each(rules) or RULES)
    alliance = chosen_members(case, case.alliance.members if members is None else members)
    with options.planner() as planner:
        found = examine(Book(case, options.search(), planner), alliance, chosen)
    return options.finish(StabilityResult(case, found), scenario)


def game(
    table: PathLike | games.CostGame | Mapping[Any, float],
    *,
    rules: Iterable[str | games.Rule] | None = None,
    out: PathLike | None = None,
) -> GameResult:
    """Judge each rule on given values: a file, a game, or costs by coalition as in {"A+B": 5}."""
    if isinstance(table, games.CostGame):
        given = table
    else:
        given = games.CostGame.from_costs(table) if isinstance(table, Mapping) else read_game(table)
    chosen: dict[str, games.Rule] = {}
    for rule in _each(rules) or games.RULES:
        if callable(rule):
            chosen[sharing_rule(rule).name] = rule
        elif rule in games.RULES:
            chosen[rule] = games.RULES[rule]
        else:
            raise InputError(
                f'There is no rule "{rule}" for a table. {suggestion(rule, games.RULES)}'
            )
    return Options(out=out).finish(GameResult(games.analyse(given, chosen)), table)


def _each(rules: Any) -> list[Any]:
    """One rule may be given bare."""
    return [rules] if isinstance(rules, str) or callable(rules) else list(rules or ())
