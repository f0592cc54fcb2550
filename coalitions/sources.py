"""Coalition costs from a given table, and the choice between that and routing."""

import math
import os
from collections.abc import Mapping, Sequence
from numbers import Real
from pathlib import Path
from typing import Any, Self

from cohaul.coalitions.costs import CoalitionCosts, Priced
from cohaul.coalitions.routing.costs import RoutedCosts
from cohaul.coalitions.routing.planner import Planner
from cohaul.games.game import MAX_PLAYERS, Coalition, CostGame, label
from cohaul.games.table_file import is_game_table, read_game
from cohaul.scenarios import Scenario, ScenarioSource, load_scenario, scenario_from_data
from cohaul.scenarios.errors import warn
from cohaul.scenarios.table import TableScenario
from cohaul.solver import Search

Source = ScenarioSource | CostGame | Mapping[Any, Any]
"""A scenario, or a table of costs in any form that `game` takes."""


class GivenCosts(CoalitionCosts):
    """Costs that are looked up in a table. They are exact, and have no plans."""

    most_in_full = MAX_PLAYERS

    def __init__(self, scenario: TableScenario, search: Search, planner: Planner) -> None:
        super().__init__(scenario, search, planner)
        self._table = scenario.coalitions

    def turn_to(self, scenario: Scenario) -> None:
        self.scenario = scenario

    def price(self, in_full: Sequence[Coalition], roughly: Sequence[Coalition] = ()) -> None:
        """Nothing needs doing, since the table has every cost."""

    def freeze(self, offered: Sequence[Coalition] = (), compared: Sequence[Coalition] = ()) -> None:
        """Nothing needs doing, since a given cost never changes."""

    def copy(self) -> Self:
        return self

    def priced(self, coalition: Coalition) -> Priced:
        if math.isinf(cost := self.cost(coalition)):
            return Priced(cost, no_plan=f"The table marks {label(coalition)} as infeasible.")
        return Priced(cost, offered_at=cost)

    def cost(self, coalition: Coalition) -> float:
        return self._table[coalition] if coalition else 0.0

    def spread(self, coalition: Coalition) -> float:
        return 0.0


def coalition_costs(scenario: Scenario, search: Search, planner: Planner) -> CoalitionCosts:
    if isinstance(scenario, TableScenario):
        return GivenCosts(scenario, search, planner)
    return RoutedCosts(scenario, search, planner)


def load_source(source: Source) -> Scenario:
    """Load a scenario, or turn a table of coalition costs into one with default alliance terms."""
    if isinstance(source, CostGame):
        return _scenario_of(source, "game")
    if isinstance(source, Mapping) and source and all(map(_is_cost, source.values())):
        return _scenario_of(CostGame.from_costs(source), "game")
    if isinstance(source, str | os.PathLike) and is_game_table(source):
        return _scenario_of(read_game(Path(source).expanduser()), Path(source).stem)
    return load_scenario(source)


def _is_cost(value: object) -> bool:
    return value == "infeasible" if isinstance(value, str) else isinstance(value, Real)


def _scenario_of(game: CostGame, name: str) -> Scenario:
    if game.profits:
        warn(name, "the table has profits. Each is shown as a negative cost, so less is better.")
    costs = zip(game.coalitions, game.costs.tolist(), strict=True)
    rows = [{"coalition": label(coalition), "cost": cost + 0.0} for coalition, cost in costs]
    return scenario_from_data({"name": name, "coalitions": rows}, name)
