"""From a scenario, or a table of coalition costs, to the figures of a game."""

import math
from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from typing import NamedTuple

import numpy as np

from cohaul import games
from cohaul.classroom.case import FIRST_RULES, Case, Group, Members, PricedMarket, rounded
from cohaul.coalitions.costs import CoalitionCosts
from cohaul.coalitions.game import alliance_game, subsets
from cohaul.coalitions.routing.planner import Planner
from cohaul.coalitions.rules import WEIGHT, shares_or_none
from cohaul.coalitions.sources import coalition_costs
from cohaul.games import CostGame, NotApplicable
from cohaul.scenarios import InputError, Scenario, load_scenario
from cohaul.scenarios.editing import scaled_demand
from cohaul.scenarios.examples import example_files
from cohaul.scenarios.table import TableScenario
from cohaul.scenarios.ties import highest_first, is_cheaper
from cohaul.scenarios.wording import fixed
from cohaul.simulation.seasons import starts_absent
from cohaul.solver import Search
from cohaul.verdicts.examine import scrutinised_game
from cohaul.verdicts.refute import pricing_seconds

MOST_COMPANIES = 8  # at a table
FEE = 0.25  # as a shock: this part of the best saving that a group makes for each member
FOREST = "forest"
CREDIT = (
    "A month's transport for five Swedish forest companies. The figures are from D'Amours and "
    "Rönnqvist, INFORMS Transactions on Education 13(2), 2013, after Frisk, Göthe-Lundgren, "
    "Jörnsten and Rönnqvist, 2010. The weight rule splits a group's cost by volume."
)


class ExactMarket(NamedTuple):
    """A market before rounding."""

    news: str
    costs: Mapping[Members, float]
    by_weight: Mapping[Members, Mapping[str, float]]  # what the members pay
    least: Mapping[str, float]

    def saving(self, members: Members) -> float:
        return sum(self.costs[name,] for name in members) - self.costs[members]


def case_of_table(name: str, game: CostGame) -> Case:
    """Build a class game from a table of costs or profits, with no minimum savings or weights."""
    check_seats(name, game.players)
    costs = _feasible(game)
    if lacking := [player for player in game.players if (player,) not in costs]:
        raise InputError(
            f"{name}: {lacking[0]} has no cost alone, so it has no saving to play for."
        )
    return _case(name, game.players, [ExactMarket("", costs, {}, {})], game.profits)


def case_of_scenario(scenario: Scenario, search: Search, planner: Planner) -> Case:
    """Build a class game by pricing all coalitions. With routes, a shock halves a firm's demand."""
    names, source = scenario.supplier_names, coalition_costs(scenario, search, planner)
    check_seats(scenario.name, names)
    planner.announce("Pricing every coalition", pricing_seconds(source, names))
    usual = _read(source, scrutinised_game(source, names, []), "", None)
    markets, about = [usual], ""
    if not isinstance(scenario, TableScenario):
        about = "The costs are those of the best plans found, and the game takes them as given."
        dearest = highest_first({name: usual.costs[name,] for name in names})[0]
        source.freeze()
        source.turn_to(scaled_demand(scenario, {dearest: 0.5}))
        source.price([], coalitions := subsets(names, range(1, len(names) + 1)))
        if np.isfinite((game := alliance_game(source, names, coalitions)).alone).all():
            markets.append(_read(source, game, f"{dearest}'s demand halves.", usual))
    late = tuple(name for name in names if starts_absent(scenario, name))
    details = {"unit": scenario.currency or "", "about": about, "late": late[: len(names) - 2]}
    return _case(scenario.name, names, markets, profits=False).model_copy(update=details)


@cache
def forest() -> Case:
    """The class game of five Swedish forest companies, the only case with real data."""
    case = case_of_scenario(load_scenario(example_files()[FOREST]), Search(), Planner())
    return case.model_copy(update={"about": CREDIT})


def check_seats(name: str, companies: Members) -> None:
    if not 2 <= len(companies) <= MOST_COMPANIES:
        seats = f"{name}: a table seats 2 to {MOST_COMPANIES} companies, not {len(companies)}."
        raise InputError(f"{seats} Leave some out." if len(companies) > 2 else seats)


def _feasible(game: CostGame) -> dict[Members, float]:
    costs = zip(game.coalitions, game.costs.tolist(), strict=True)
    return {coalition: cost for coalition, cost in costs if math.isfinite(cost)}


def _read(
    source: CoalitionCosts, game: CostGame, news: str, usual: ExactMarket | None
) -> ExactMarket:
    scenario, costs, by_weight = source.scenario, _feasible(game), {}
    for group in costs:
        own = alliance_game(source, group, WEIGHT.needs(source, group))
        if (shares := shares_or_none(WEIGHT, own)) is not None:
            by_weight[group] = dict(zip(group, shares.tolist(), strict=True))
    least = {}
    for supplier in scenario.suppliers:
        alone, today = costs[supplier.name,], supplier.cost_today
        if usual and today and usual.costs[supplier.name,]:
            today *= alone / usual.costs[supplier.name,]
        least[supplier.name] = alone - supplier.threshold(alone, today)
    return ExactMarket(news, costs, by_weight, least)


def _with_fee(market: ExactMarket, fee: float, news: str) -> ExactMarket:
    costs = {c: cost + fee * len(c) * (len(c) > 1) for c, cost in market.costs.items()}
    by_weight = {c: {n: paid + fee for n, paid in s.items()} for c, s in market.by_weight.items()}
    return ExactMarket(news, costs, by_weight, market.least)


def _case(name: str, companies: Members, markets: list[ExactMarket], profits: bool) -> Case:
    usual = markets[0]
    saves = [c for c in usual.costs if is_cheaper(usual.costs[c], usual.costs[c] + usual.saving(c))]
    if not saves:
        raise InputError(f"{name}: no group saves anything, so there is nothing to bargain over.")
    decimals = max(0, 2 - math.floor(math.log10(max(map(usual.saving, saves)) * (1 + 1e-9))))
    fee = round(float(f"{FEE * max(usual.saving(c) / len(c) for c in saves):.2g}"), decimals)
    news = f"Every member of a deal now pays a fee of {fixed(fee, decimals)}."
    shocked = [*markets, _with_fee(usual, fee, news)]
    rounded_markets = tuple(_market(market, decimals, profits) for market in shocked)
    return Case(
        name=name, companies=companies, decimals=decimals, markets=rounded_markets, profits=profits
    )


def _market(priced: ExactMarket, decimals: int, profits: bool) -> PricedMarket:
    def in_steps(amount: float) -> float:
        return round(round(amount, decimals + 5), decimals)

    groups = []
    for members in priced.costs:
        saving, by_rule = in_steps(priced.saving(members)), {}
        cost = in_steps(sum(in_steps(priced.costs[name,]) for name in members) - saving)
        for rule, pays in _by_rule(priced, members, profits).items():
            shares = {name: priced.costs[name,] - pays[name] for name in members}
            by_rule[rule] = tuple(rounded(shares, saving, decimals).values())
        groups.append(Group(members=members, cost=cost, by_rule=by_rule))
    scale = 10**decimals
    least = {name: math.ceil(round(s * scale, 5)) / scale for name, s in priced.least.items() if s}
    return PricedMarket(news=priced.news, groups=tuple(groups), least=least)


def _by_rule(
    priced: ExactMarket, members: Members, profits: bool
) -> dict[str, Mapping[str, float]]:
    """What a group's members pay under each rule that applies to it."""
    if len(members) == 1:
        return {}
    within = {
        c: priced.costs.get(c, math.inf) for c in subsets(members, range(1, len(members) + 1))
    }
    game = CostGame.from_costs(within)
    if profits:
        game = CostGame.from_profits({coalition: -cost for coalition, cost in within.items()})
    pays = (
        {"weight": priced.by_weight[members]} if len(priced.by_weight) == len(priced.costs) else {}
    )
    for rule in filter(games.RULES.__contains__, FIRST_RULES):
        with suppress(NotApplicable):
            pays[rule] = dict(zip(game.players, games.RULES[rule](game).tolist(), strict=True))
    return pays
