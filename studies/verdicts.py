"""Judging one alliance for a study, with what is too close to call kept apart."""

import math
from collections.abc import Sequence
from typing import Any, get_args

from cohaul.coalitions.game import AllianceGame, coalitions_to_price
from cohaul.coalitions.routing.planner import Planner
from cohaul.coalitions.rules import RuleFunction, SharingRule, shares_or_none, sharing_rules
from cohaul.coalitions.sources import coalition_costs
from cohaul.games.game import label
from cohaul.games.verdict import Verdict
from cohaul.scenarios import Scenario
from cohaul.solver import Search
from cohaul.solver.effort import lighter
from cohaul.studies.estimates import saving_rate
from cohaul.verdicts.decision import Standing, against_alone, core_in_doubt
from cohaul.verdicts.refute import price_coalitions, scrutinise

USUAL_RULES = ("weight", "equal", "proportional", "shapley", "nucleolus", "stable_weight")
SCOUTING_SHARE = 0.3

AGAINST_ALONE = ("better_off", "worse_off", "no_gain", "alone_too_close")
CORES = ("core_empty", "core_not_empty", "core_too_close")
OUTCOMES = (*AGAINST_ALONE, *get_args(Verdict), "not_applicable", *CORES)


def chosen_rules(rules: Sequence[str | RuleFunction] | None) -> list[SharingRule]:
    return sharing_rules(rules or USUAL_RULES)


def scout(scenario: Scenario, search: Search, planner: Planner) -> None:
    """Plan every coalition by short searches, to give neighbouring grid points starting plans."""
    costs = coalition_costs(scenario, lighter(search, SCOUTING_SHARE), planner)
    costs.price([], coalitions_to_price(costs, scenario.supplier_names))


def priced_game(
    scenario: Scenario, search: Search, planner: Planner, rules: Sequence[SharingRule]
) -> AllianceGame:
    """The game of all the suppliers, priced as `cohaul stability` prices it."""
    costs = coalition_costs(scenario, search, planner)
    return scrutinise(costs, price_coalitions(costs, scenario.supplier_names), rules)


def judged(game: AllianceGame, rules: Sequence[SharingRule]) -> list[dict[str, Any]]:
    """One row for each rule, with its stability verdict, saving, excess and members who lose."""
    core, alone = core_outcome(game), float(game.alone.sum())
    scale = abs(game.total) or math.nan
    rows = []
    for rule in rules:
        outcomes, excess, doubt, losers = {core, "not_applicable"}, math.nan, math.nan, ""
        if (shares := shares_or_none(rule, game)) is not None:
            judgement = game.judge(shares, rule.split)
            standings = against_alone(game, shares, rule.split)
            worst = min(standings.values(), key=get_args(Standing).index)
            outcomes = {core, judgement.verdict, worst}
            excess, doubt = judgement.excess, judgement.doubt
            losers = label(name for name in standings if standings[name] == "worse_off")
        rows.append(
            {
                "rule": rule.name,
                "total_cost": game.total,
                "saving": saving_rate(alone, game.total),
                "excess": excess / scale,
                "doubt": doubt / scale,
                "losers": losers,
                **{outcome: outcome in outcomes for outcome in OUTCOMES},
            }
        )
    return rows


def core_outcome(game: AllianceGame) -> str:
    if game.surely_empty:
        return "core_empty"
    return "core_too_close" if core_in_doubt(game) or not game.complete else "core_not_empty"
