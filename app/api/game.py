"""`game`: the verdict on a table of coalition values."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from cohaul import games
from cohaul.api.options import Options, as_list, explained
from cohaul.coalitions.rules import by_name, sharing_rule
from cohaul.games.table_file import read_game
from cohaul.results.game import GameResult
from cohaul.scenarios import load_scenario
from cohaul.scenarios.arguments import checked
from cohaul.scenarios.errors import check_known
from cohaul.scenarios.examples import example_files
from cohaul.scenarios.files.safe_writing import PathLike
from cohaul.scenarios.table import TableScenario


@explained
@checked
def game(
    table: PathLike | games.CostGame | Mapping[Any, Any],
    *,
    rules: str | games.Rule | Iterable[str | games.Rule] | None = None,
    out: PathLike | None = None,
) -> GameResult:
    """Share a cost or profit by each rule, given the coalitions' values, and test for stability.

    table: a file, a `CostGame`, or costs by coalition as in {"A": 3, "B": 4, "A+B": 5}.
    """
    if isinstance(table, games.CostGame):
        given = table
    elif isinstance(table, Mapping):
        given = games.CostGame.from_costs(table)
    else:
        given = _read(table)
    chosen = by_name(map(_named, as_list(rules) or games.RULES))
    return Options(out=out).finish(GameResult(games.analyse(given, chosen)), table)


def _read(path: PathLike) -> games.CostGame:
    is_scenario = str(path) in example_files() or Path(path).suffix.lower() == ".toml"
    if is_scenario and isinstance(scenario := load_scenario(path), TableScenario):
        return games.CostGame.from_costs(scenario.coalitions)
    return read_game(path)


def _named(rule: str | games.Rule) -> tuple[str, games.Rule]:
    if callable(rule):
        return sharing_rule(rule).name, rule
    check_known(rule, games.RULES, "There is no rule {} for a table.")
    return rule, games.RULES[rule]
