"""Judging one alliance for a study, with what is too close to call kept apart."""

import math
from collections.abc import Sequence
from typing import Any, get_args

from cohaul.coordinator.book.book import Book
from cohaul.coordinator.book.planner import Planner
from cohaul.coordinator.rules import RuleFunction, SharingRule, shares_or_none, sharing_rules
from cohaul.coordinator.truck_game import TruckGame, coalitions_to_price
from cohaul.coordinator.verdict.price_coalitions import scrutinise
from cohaul.games import CostGame, Shares, core_is_empty, excesses
from cohaul.games.verdict import Verdict
from cohaul.scenarios import Scenario
from cohaul.solver import Search
from cohaul.solver.effort import lighter

USUAL_RULES = ("weight", "equal", "proportional", "shapley", "nucleolus", "stable_weight")
SCOUTING_SHARE = 0.3

AGAINST_ALONE = ("better_off", "worse_off", "no_gain", "alone_too_close")
CORES = ("core_empty", "core_not_empty", "core_too_close")
OUTCOMES = (*AGAINST_ALONE, *get_args(Verdict), "not_applicable", *CORES)


def chosen_rules(rules: Sequence[str | RuleFunction] | None) -> list[SharingRule]:
    return sharing_rules(rules or USUAL_RULES)


def scout(scenario: Scenario, search: Search, planner: Planner) -> None:
    """Plan every coalition lightly, so that the neighbours have plans to start from."""
    book = Book(scenario, lighter(search, SCOUTING_SHARE), planner)
    book.survey(coalitions_to_price(book, scenario.supplier_names))


def priced_game(
    scenario: Scenario, search: Search, planner: Planner, rules: Sequence[SharingRule]
) -> TruckGame:
    """The game of all the suppliers, priced as `cohaul stability` prices it."""
    return scrutinise(Book(scenario, search, planner), scenario.supplier_names, rules)


def judged(game: TruckGame, rules: Sequence[SharingRule]) -> list[dict[str, Any]]:
    """A row for each rule. Amounts are fractions of the alliance's cost, or of its cost alone."""
    core, alone = core_outcome(game), float(game.alone.sum())
    scale = game.total or math.nan
    rows = []
    for rule in rules:
        outcomes, excess, doubt, losers = {core, "not_applicable"}, math.nan, math.nan, ""
        if (shares := shares_or_none(rule, game)) is not None:
            judgement, standings = game.judge(shares), against_alone(game, shares)
            worst = min(standings.values(), key=_WORST_FIRST.index)
            outcomes = {core, judgement.verdict, worst}
            excess, doubt = judgement.excess, judgement.doubt
            losers = "+".join(name for name in standings if standings[name] == "worse_off")
        rows.append(
            {
                "rule": rule.name,
                "total_cost": game.total,
                "saving": 1 - game.total / alone if alone else math.nan,
                "excess": excess / scale,
                "doubt": doubt / scale,
                "losers": losers,
                **{outcome: outcome in outcomes for outcome in OUTCOMES},
            }
        )
    return rows


_WORST_FIRST = ("worse_off", "alone_too_close", "no_gain", "better_off")


def against_alone(game: TruckGame, shares: Shares) -> dict[str, str]:
    """How each member fares beside its cost alone, beyond the doubt."""
    gains, standings = excesses(game, shares), {}
    for name in game.players:
        loss, doubt = gains.get((name,), 0.0), game.doubts.get((name,), 0.0)
        if loss == 0 and (doubt == 0 or (name,) in game.apart):
            standings[name] = "no_gain"
        elif abs(loss) <= doubt:
            standings[name] = "alone_too_close"
        else:
            standings[name] = "worse_off" if loss > 0 else "better_off"
    return standings


def core_outcome(game: TruckGame) -> str:
    """Empty even with each doubt in the alliance's favour, or open with each against it."""

    def shifted(sign: int) -> CostGame:
        doubts = {c: d for c, d in game.doubts.items() if sign > 0 or c not in game.apart}
        costs = game.costs + sign * game.per_coalition(doubts, "doubt")
        return CostGame(game.players, game.coalitions, costs)

    if core_is_empty(shifted(+1)):
        return "core_empty"
    sure = game.complete and not core_is_empty(shifted(-1))
    return "core_not_empty" if sure else "core_too_close"
