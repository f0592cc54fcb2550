"""Whether an alliance holds under each rule, who would leave or join, and what would mend it."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import combinations
from typing import cast

import networkx as nx

from cohaul.coalitions.costs import CoalitionCosts
from cohaul.coalitions.game import AllianceGame, alliance_game, coalitions_to_price
from cohaul.coalitions.routing.costs import RoutedCosts
from cohaul.coalitions.rules import RULES, SharingRule, shares_or_none
from cohaul.coalitions.settlement import Transfer, transfers
from cohaul.games import Analysis, Coalition, Rule, Shares, analyse, excesses, sampled_shapley
from cohaul.scenarios.names import in_natural_order
from cohaul.scenarios.ties import TIE, highest_first
from cohaul.solver import Search, Solution
from cohaul.solver.effort import shortfall
from cohaul.verdicts import remarks
from cohaul.verdicts.decision import Decision, RuleVerdict, against_alone, core_in_doubt
from cohaul.verdicts.free_days import FreeDays, free_days
from cohaul.verdicts.long_run import LongRun
from cohaul.verdicts.recommendation import Recommendation, above_limits, limits_of, recommend
from cohaul.verdicts.refute import is_proven, price_coalitions, pricing_seconds, prove, scrutinise
from cohaul.verdicts.remarks import overnight_warnings

CHEAPER = "A cheaper plan turned up, so some figures differ from those of cohaul run."
GROUPS_TRIED = 100  # from the largest excess down, in search of one whose members all pay less


@dataclass(frozen=True)
class Consequences:
    """What one rule's shares mean for each supplier."""

    doubts: Mapping[Coalition, float]  # of each excess
    proven: bool  # the verdict
    depends_on_plan: bool  # the verdict is too close since near-best plans bill differently
    above_alone: Coalition  # beyond the doubt
    near_alone: Coalition  # within the doubt of their cost alone
    would_leave: Coalition  # they save less than their min_saving, against alone or today
    would_join: Mapping[str, float]  # outsiders who would want in, and what each would pay
    better_group: Mapping[str, float]  # a group whose members all pay less under the same rule
    ranges: Mapping[str, tuple[float, float]]  # over near-best plans, or the sampling interval
    blocking_plan: Solution | None


@dataclass(frozen=True, eq=False)
class Stability:
    game: AllianceGame
    analysis: Analysis
    consequences: Mapping[str, Consequences]  # for each rule that applies
    rule: str  # the scenario's if it was asked for, or else the first that was
    advice: Recommendation
    plans: Mapping[Coalition, Solution]  # that it would have them drive, together and alone
    free_days: FreeDays | None
    outsiders: Mapping[str, float]  # and their costs alone
    barred: Coalition  # the outsiders with whom the members have no feasible plan
    transfers: tuple[Transfer, ...]  # that turn the weight rule's shares into stable_weight's
    search: Search
    proving: bool
    notes: Sequence[str]
    caveats: Sequence[str]  # those of the notes that bear on the answer, in brief
    warnings: Sequence[str]

    @property
    def spreads(self) -> dict[Coalition, float]:
        return {**self.game.doubts, self.game.players: self.game.spread}

    @cached_property
    def decision(self) -> Decision:
        game, analysis, limits = self.game, self.analysis, limits_of(self.game)
        return Decision(
            alone=_by_name(game, game.alone),
            today={
                s.name: s.cost_today for s in game.scenario.suppliers if s.cost_today is not None
            },
            advice=self.advice,
            own_rule=self.rule,
            verdicts={
                rule: RuleVerdict.of(
                    game,
                    analysis.shares[rule],
                    analysis.judgements[rule],
                    its.doubts,
                    limits,
                    its.proven,
                )
                for rule, its in self.consequences.items()
            },
            reasons=analysis.reasons,
            possible=math.isfinite(game.total),
            free_days=self.free_days,
            outsiders=self.outsiders,
        )

    def savings_graph(self) -> nx.Graph:
        """A graph of suppliers, with cost `alone`, joined by each feasible pair's `saving`."""
        game, graph = self.game, nx.Graph()
        graph.add_nodes_from((name, {"alone": game.cost([name])}) for name in game.players)
        for a, b in combinations(game.players, 2):
            if math.isfinite(together := game.cost([a, b])):
                graph.add_edge(a, b, saving=game.cost([a]) + game.cost([b]) - together)
        return graph


def examine(
    costs: CoalitionCosts,
    members: Coalition,
    rules: Sequence[SharingRule],
    *,
    proving: bool = False,
) -> Stability:
    """Price an alliance's coalitions, judge its stability under each rule, and recommend shares."""
    count = len(coalitions_to_price(costs, members))
    costs.planner.announce(f"Pricing {count:,} coalitions", pricing_seconds(costs, members))
    game = scrutinised_game(costs, members, rules, proving)
    costs.freeze()
    analysis = analyse(game, {rule.name: cast(Rule, rule.shares) for rule in rules})
    applying = [rule for rule in rules if rule.name in analysis.shares]
    judgements = {r.name: game.judge(analysis.shares[r.name], r.split) for r in applying}
    analysis = replace(analysis, judgements=judgements, core_in_doubt=core_in_doubt(game))
    outsiders = [name for name in costs.scenario.supplier_names if name not in members]
    costs.price([(name,) for name in outsiders])
    joined = {name: _with_outsider(costs, members, name, applying) for name in outsiders}
    own = next((rule for rule in rules if rule.name == costs.scenario.alliance.rule), rules[0])
    others = [rule for rule in rules if rule is not own]
    advice = recommend(
        partial(LongRun.among, [(costs, game)]), members, limits_of(game), [own, *others]
    )
    alone = {name: plan for (name,), plan in _solutions(costs, zip(members)).items()}
    allied = {name for alliance in advice.alliances for name in alliance}
    apart = [(name,) for name in members if name not in allied]
    plans = _solutions(costs, (*advice.alliances, *apart))
    cheaper = remarks.cheaper_plans(costs, dict.fromkeys([members, *((n,) for n in members)]))
    whole = game.whole.solution
    too_large = shortfall(game.scenario, costs.search)
    return Stability(
        game=game,
        analysis=analysis,
        consequences={r.name: _consequences(costs, game, analysis, r, joined) for r in applying},
        rule=own.name,
        advice=advice,
        plans=plans,
        free_days=free_days(
            costs.scenario, alone, advice.alliances, costs.search.seed, costs.planner
        ),
        outsiders={name: costs.cost((name,)) for name in outsiders},
        barred=tuple(
            n for n in outsiders if math.isinf(costs.cost(in_natural_order([*members, n])))
        ),
        transfers=_transfers(game),
        search=costs.search,
        proving=proving,
        notes=[
            *(remarks.unshared_trucks(game.scenario, whole.plan) if whole else []),
            *cheaper,
            *too_large,
        ],
        caveats=[*([CHEAPER] if cheaper else []), *too_large],
        warnings=[
            *_overbooking(costs, list(plans), outsiders),
            *overnight_warnings(costs.scenario, (plan.pricing for plan in plans.values())),
        ],
    )


def scrutinised_game(
    costs: CoalitionCosts, members: Coalition, rules: Sequence[SharingRule], proving: bool = False
) -> AllianceGame:
    """Price the game, and search further wherever a cheaper plan could change a rule's verdict."""
    ours, users = list(RULES.values()), [rule for rule in rules if rule.name not in RULES]
    game = scrutinise(costs, price_coalitions(costs, members), ours)  # the same for any `rules`
    game = scrutinise(costs, game, users) if users else game
    return (
        prove(costs, game, [*ours, *users]) if proving and isinstance(costs, RoutedCosts) else game
    )


def _solutions(costs: CoalitionCosts, groups: Iterable[Coalition]) -> dict[Coalition, Solution]:
    return {group: found for group in groups if (found := costs.priced(group).solution)}


def _overbooking(
    costs: CoalitionCosts, partition: Sequence[Coalition], outsiders: Sequence[str]
) -> list[str]:
    """Warn if the separate plans of alliances or lone suppliers need more trucks than exist."""
    best = "The best partition's" if len(partition) > 1 else "The alliance's and the outsiders'"
    for whose, groups in (
        (f"{best} plans", [*partition, *((name,) for name in outsiders)]),
        ("The suppliers' plans alone", [(name,) for name in costs.scenario.supplier_names]),
    ):
        plans = [solution.plan for solution in _solutions(costs, groups).values()]
        if found := remarks.overbooking(costs.scenario, plans, whose):
            return found
    return []


def _with_outsider(
    costs: CoalitionCosts, members: Coalition, name: str, rules: Sequence[SharingRule]
) -> AllianceGame | None:
    group = in_natural_order([*members, name])
    needed = list(dict.fromkeys(c for rule in rules for c in rule.needs(costs, group)))
    costs.price([group], needed)
    if not needed or math.isinf(costs.cost(group) + costs.cost((name,))):
        return None
    return alliance_game(costs, group, needed)


def _consequences(
    costs: CoalitionCosts,
    game: AllianceGame,
    analysis: Analysis,
    rule: SharingRule,
    joined: Mapping[str, AllianceGame | None],
) -> Consequences:
    shares, judgement = analysis.shares[rule.name], analysis.judgements[rule.name]
    standings = against_alone(game, shares, rule.split)
    too_close = judgement.verdict == "too_close"
    return Consequences(
        doubts=game.doubts_under(shares, rule.split),
        proven=is_proven(costs, game, shares, judgement),
        depends_on_plan=too_close and game.judge(shares).verdict != "too_close",
        above_alone=tuple(name for name in standings if standings[name] == "worse_off"),
        near_alone=tuple(name for name in standings if standings[name] == "alone_too_close"),
        would_leave=above_limits(game, shares, limits_of(game)),
        would_join={
            name: _by_name(larger, quoted)[name]
            for name, larger in joined.items()
            if larger and (quoted := shares_or_none(rule, larger)) is not None
            if name not in above_limits(larger, quoted, limits_of(larger))
        },
        better_group=_better_group(costs, game, rule, shares),
        ranges=_ranges(game, rule, shares),
        blocking_plan=costs.priced(judgement.blocking).solution if judgement.blocking else None,
    )


def _better_group(
    costs: CoalitionCosts, game: AllianceGame, rule: SharingRule, shares: Shares
) -> dict[str, float]:
    """The shares of a blocking group whose members all pay less under the same rule, or else {}."""
    pays, gains, known = _by_name(game, shares), excesses(game, shares), set(game.coalitions)
    groups = [c for c in highest_first(gains, game.total) if gains[c] > 0 and len(c) > 1]
    for group in groups if rule.split else groups[:GROUPS_TRIED]:
        needed = rule.needs(costs, group)
        if known.issuperset(needed):
            smaller = alliance_game(costs, group, needed)
            if (theirs := shares_or_none(rule, smaller)) is not None:
                offer = _by_name(smaller, theirs)
                if all(offer[name] < pays[name] - TIE * abs(game.total) for name in group):
                    return offer
    return {}


def _ranges(
    game: AllianceGame, rule: SharingRule, shares: Shares
) -> dict[str, tuple[float, float]]:
    if rule is RULES["shapley"] and game.orders:
        sample = sampled_shapley(game.orders, game.without_fees.cost)
        low, high = sample.low + game.fee, sample.high + game.fee
    elif rule.split and game.whole.solution:
        fall, rise = game.ranges(rule.split)
        low, high = shares - fall, shares + rise
    else:
        return {}
    return dict(zip(game.players, zip(low.tolist(), high.tolist(), strict=True), strict=True))


def _transfers(game: AllianceGame) -> tuple[Transfer, ...]:
    """The payments between members that turn the weight rule's shares into stable_weight's."""
    before, after = (shares_or_none(RULES[name], game) for name in ("weight", "stable_weight"))
    if before is None or after is None:
        return ()
    return tuple(transfers(_by_name(game, after - before), game.total))


def _by_name(game: AllianceGame, shares: Shares) -> dict[str, float]:
    return dict(zip(game.players, shares.tolist(), strict=True))
