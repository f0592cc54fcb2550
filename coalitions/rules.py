"""The sharing rules. To add one, put a `SharingRule` in `RULES`."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

import numpy as np

from cohaul import games
from cohaul.coalitions import billing
from cohaul.coalitions.billing import RouteSplit, plan_shares
from cohaul.coalitions.costs import CoalitionCosts
from cohaul.coalitions.game import AllianceGame, coalitions_to_price, subsets
from cohaul.games import Coalition, NotApplicable, Shares
from cohaul.games.scaling import require_alliance
from cohaul.games.verdict import as_full_shares
from cohaul.scenarios import InputError, Scenario
from cohaul.scenarios.errors import check_known, warn
from cohaul.scenarios.table import TableScenario
from cohaul.scenarios.wording import a_few

RuleFunction = Callable[[AllianceGame], Shares]
Needs = Callable[[CoalitionCosts, Coalition], list[Coalition]]
"""Of an alliance's coalitions, those whose costs a rule needs."""
AnyRule = TypeVar("AnyRule")


def _only_alone(costs: CoalitionCosts, members: Coalition) -> list[Coalition]:
    return subsets(members, {1, len(members)})


def _each_left_out(costs: CoalitionCosts, members: Coalition) -> list[Coalition]:
    return subsets(members, {1, len(members) - 1, len(members)})


@dataclass(frozen=True)
class SharingRule:
    name: str
    function: RuleFunction
    description: str = "is your own"  # it follows "The ... rule"
    needs: Needs = coalitions_to_price
    shares_fees: bool = False  # otherwise each member pays its own fee, on top of its share
    split: RouteSplit | None = None  # how it splits each route, if its shares are those bills
    adjusts: "SharingRule | None" = None  # whose shares it moves to the nearest stable ones
    on_costs: games.Rule | None = None  # for a history's summed costs, if `function` needs more
    requires: Callable[[Scenario], object] | None = None  # it raises NotApplicable

    def check(self, scenario: Scenario) -> None:
        """Refuse, before any search, a rule that could apply to none of a scenario's alliances."""
        try:
            if requires := (self.adjusts or self).requires:
                requires(scenario)
        except NotApplicable as reason:
            raise InputError(f"The rule {self.name} does not apply. {reason}") from None

    @property
    def route_split(self) -> RouteSplit:
        """How bills split each route's cost: the rule's own way, or by weight if it has none."""
        return self.split or billing.weight

    def shares(self, game: AllianceGame) -> Shares:
        """What each member pays, with holding and fee. Raises NotApplicable with the reason."""
        require_alliance(game)
        shared = game if self.shares_fees else game.without_fees
        shares = as_full_shares(shared, self.function(shared), f'The shares of rule "{self.name}"')
        return shares + game.fee - shared.fee


def _on_the_plan(split: RouteSplit, game: AllianceGame) -> Shares:
    """Each member's share when `split` divides each route's cost, or the total if no routes."""
    if parts := _parts(split, game.scenario):
        return np.array([game.total * part / sum(parts) for part in parts])
    return np.array(list(plan_shares(split, game.scenario, game.solution.pricing).values()))


def _parts(split: RouteSplit, scenario: Scenario) -> list[float]:
    """The suppliers' weights for splitting a cost from a table. Empty if there are routes."""
    if not isinstance(scenario, TableScenario):
        if split is billing.volume:
            billing.bulk(scenario)
        return []
    if split is billing.equal:
        return [1.0] * len(scenario.suppliers)
    if split is not billing.weight:
        raise NotApplicable("It needs routes, and these costs are given.")
    if lacking := [supplier.name for supplier in scenario.suppliers if not supplier.weight]:
        raise NotApplicable(f"It needs a weight for {a_few(lacking)}.")
    return [supplier.weight or 0.0 for supplier in scenario.suppliers]


def _splitting(split: RouteSplit, description: str) -> SharingRule:
    function, requires = partial(_on_the_plan, split), partial(_parts, split)
    return SharingRule(
        split.__name__, function, description, _only_alone, split=split, requires=requires
    )


def _of_games(name: str, description: str, needs: Needs = coalitions_to_price) -> SharingRule:
    return SharingRule(name, games.RULES[name], description, needs)


def shapley(game: AllianceGame) -> Shares:
    if game.orders:
        return games.sampled_shapley(game.orders, game.cost).shares
    return games.RULES["shapley"](game)


def stable_weight(game: AllianceGame) -> Shares:
    """The core shares nearest to the weight rule's, with a margin for each cost's search error."""
    margins = {c: game.worst_miss(c) for c in game.doubts if c not in game.apart}
    return games.nearest_stable(game, WEIGHT.function(game) + game.fee, margins)


def equal_profit(game: AllianceGame) -> Shares:
    if games.core_is_empty(game) and not game.surely_empty:
        raise NotApplicable("The plans found leave no core, though better ones might.")
    return games.RULES["equal_profit"](game)


WEIGHT = _splitting(billing.weight, "splits each route's cost by the kg on it")
_LEXICOGRAPHIC = "leaves the group nearest to leaving as well off as it can be"
RULES = {
    rule.name: rule
    for rule in (
        WEIGHT,
        _splitting(billing.volume, "splits each route's cost by the space taken on it"),
        _splitting(billing.equal, "splits each route's cost equally"),
        SharingRule(
            "stable_weight",
            stable_weight,
            "keeps as near to the bills by weight as holds the alliance best",
            shares_fees=True,
            adjusts=WEIGHT,
        ),
        SharingRule(
            "shapley",
            shapley,
            "charges each member what it adds to the cost, on average",
            on_costs=games.RULES["shapley"],
        ),
        _of_games("nucleolus", _LEXICOGRAPHIC),
        _of_games("prenucleolus", _LEXICOGRAPHIC),
        _of_games("tau", "charges each member between the least and the most that it could expect"),
        SharingRule(
            "equal_profit",
            equal_profit,
            "makes the percentages saved as equal as holds the alliance",
            on_costs=games.RULES["equal_profit"],
        ),
        _of_games(
            "alternative_cost_avoided",
            "charges what each adds last, and splits the rest by cost avoided",
            _each_left_out,
        ),
        _of_games("proportional", "charges in proportion to the costs alone", _only_alone),
    )
}


def sharing_rule(choice: str | RuleFunction) -> SharingRule:
    if callable(choice):
        name = getattr(choice, "__name__", "own_rule").strip("<>")
        return SharingRule(f"own_{name}" if name in RULES else name, choice)
    check_known(choice, RULES, "There is no rule {}.")
    return RULES[choice]


def sharing_rules(choices: Iterable[str | RuleFunction]) -> list[SharingRule]:
    return list(by_name((rule.name, rule) for rule in map(sharing_rule, choices)).values())


def by_name(rules: Iterable[tuple[str, AnyRule]]) -> dict[str, AnyRule]:
    """Index rules by name. If different rules share a name, warn and keep the last."""
    chosen: dict[str, AnyRule] = {}
    for name, rule in rules:
        if chosen.get(name, rule) != rule:
            warn("rules", f'two are named "{name}", and only the last is judged. Rename one.')
        chosen[name] = rule
    return chosen


def shares_or_none(rule: SharingRule, game: AllianceGame) -> Shares | None:
    try:
        return rule.shares(game)
    except NotApplicable:
        return None
