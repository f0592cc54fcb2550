"""Every sharing rule by name, and what each needs from the book."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

import numpy as np

from cohaul import games
from cohaul.coalitions.billing import PLAN_RULES, plan_shares
from cohaul.coalitions.game import AllianceGame, coalitions_to_price, subsets
from cohaul.coalitions.routing.costs import RoutedCosts
from cohaul.games import Coalition, NotApplicable, Shares
from cohaul.games.scaling import require_alliance
from cohaul.games.verdict import as_full_shares
from cohaul.scenarios import InputError
from cohaul.scenarios.errors import warn
from cohaul.scenarios.names import suggestion

RuleFunction = Callable[[AllianceGame], Shares]
AnyRule = TypeVar("AnyRule")


def _only_alone(book: RoutedCosts, members: Coalition) -> list[Coalition]:
    return subsets(members, {1, len(members)})


def _each_left_out(book: RoutedCosts, members: Coalition) -> list[Coalition]:
    return subsets(members, {1, len(members) - 1, len(members)})


@dataclass(frozen=True)
class SharingRule:
    name: str
    function: RuleFunction
    needs: Callable[[RoutedCosts, Coalition], list[Coalition]] = coalitions_to_price
    shares_fees: bool = False  # otherwise each member pays its own fee, on top of its share

    def shares(self, game: AllianceGame) -> Shares:
        """What each member pays, with holding and fee. Raises NotApplicable with the reason."""
        require_alliance(game)
        shared = game if self.shares_fees else game.without_fees
        shares = as_full_shares(shared, self.function(shared), f'The shares of rule "{self.name}"')
        return shares + game.fee - shared.fee


def _on_the_plan(rule: str, game: AllianceGame) -> Shares:
    return np.array(list(plan_shares(rule, game.scenario, game.solution.pricing).values()))


def shapley(game: AllianceGame) -> Shares:
    if game.orders:
        return games.sampled_shapley(game.orders, game.cost).shares
    return games.RULES["shapley"](game)


def stable_weight(game: AllianceGame) -> Shares:
    """The shares nearest to the weight rule's that hold every coalition beyond the doubt."""
    margins = {c: game.worst_miss(c) for c in game.doubts if c not in game.apart}
    return games.nearest_stable(game, _on_the_plan("weight", game) + game.fee, margins)


def equal_profit(game: AllianceGame) -> Shares:
    if games.core_is_empty(game) and not game.surely_empty:
        raise NotApplicable("The plans found leave no core, though better ones might.")
    return games.RULES["equal_profit"](game)


RULES = {
    rule.name: rule
    for rule in (
        *(SharingRule(name, partial(_on_the_plan, name), _only_alone) for name in PLAN_RULES),
        SharingRule("stable_weight", stable_weight, shares_fees=True),
        SharingRule("shapley", shapley),
        *(SharingRule(name, games.RULES[name]) for name in ("nucleolus", "prenucleolus", "tau")),
        SharingRule("equal_profit", equal_profit),
        SharingRule(
            "alternative_cost_avoided", games.RULES["alternative_cost_avoided"], _each_left_out
        ),
        SharingRule("proportional", games.RULES["proportional"], _only_alone),
    )
}


def sharing_rule(choice: str | RuleFunction) -> SharingRule:
    """A rule by its name, or the user's own function."""
    if callable(choice):
        name = getattr(choice, "__name__", "own_rule").strip("<>")
        return SharingRule(f"own_{name}" if name in RULES else name, choice)
    if choice not in RULES:
        raise InputError(f'There is no rule "{choice}". {suggestion(str(choice), RULES)}')
    return RULES[choice]


def sharing_rules(choices: Iterable[str | RuleFunction]) -> list[SharingRule]:
    return list(by_name((rule.name, rule) for rule in map(sharing_rule, choices)).values())


def by_name(rules: Iterable[tuple[str, AnyRule]]) -> dict[str, AnyRule]:
    """A rule that is repeated counts once. Of different rules of one name, the last counts."""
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
