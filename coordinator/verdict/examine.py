"""Whether an alliance holds under each rule, who would leave or join, and what would mend it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from typing import NamedTuple, cast

import networkx as nx

from cohaul.coordinator.billing import PLAN_RULES, plan_shares
from cohaul.coordinator.book.book import Book
from cohaul.coordinator.rules import SharingRule, shares_or_none
from cohaul.coordinator.truck_game import TruckGame, truck_game
from cohaul.coordinator.verdict.doubt import spreads
from cohaul.coordinator.verdict.price_coalitions import scrutinise
from cohaul.games import Analysis, Coalition, Rule, Shares, analyse, excesses, sampled_shapley
from cohaul.scenarios.names import in_natural_order
from cohaul.scenarios.ties import TIE, highest_first, lowest_first
from cohaul.solver import Solution, price
from cohaul.solver.effort import shortfall

GROUPS_TRIED = 100  # from the largest excess down, in search of one whose members all pay less


class Transfer(NamedTuple):
    payer: str
    payee: str
    amount: float


@dataclass(frozen=True)
class Consequences:
    """What one rule's shares mean for each supplier."""

    above_alone: Coalition
    would_leave: Coalition  # they save less than their min_saving
    would_join: Mapping[str, float]  # outsiders who would want in, and what each would pay
    better_group: Mapping[str, float]  # a group whose members all pay less under the same rule
    ranges: Mapping[str, tuple[float, float]]  # over near-best plans, or the sampling interval
    blocking_plan: Solution | None


@dataclass(frozen=True, eq=False)
class Stability:
    game: TruckGame
    analysis: Analysis
    consequences: Mapping[str, Consequences]  # for each rule that applies
    outsiders: Mapping[str, float]  # and their costs alone
    transfers: tuple[Transfer, ...]  # that turn the weight rule's shares into stable_weight's
    spreads: Mapping[Coalition, float]
    notes: Sequence[str]

    def savings_graph(self) -> nx.Graph:
        """Suppliers with their cost `alone`, joined by the `saving` of each pair with a plan."""
        game, graph = self.game, nx.Graph()
        graph.add_nodes_from((name, {"alone": game.cost([name])}) for name in game.players)
        for a, b in combinations(game.players, 2):
            if math.isfinite(together := game.cost([a, b])):
                graph.add_edge(a, b, saving=game.cost([a]) + game.cost([b]) - together)
        return graph


def examine(book: Book, members: Coalition, rules: Sequence[SharingRule]) -> Stability:
    """Judge an alliance of some of the book's suppliers. The others are its outsiders."""
    game = scrutinise(book, members, rules)
    book.seal()
    analysis = analyse(game, {rule.name: cast(Rule, rule.shares) for rule in rules})
    shares = analysis.shares
    analysis = replace(analysis, judgements={name: game.judge(shares[name]) for name in shares})
    outsiders = [name for name in book.scenario.supplier_names if name not in members]
    book.plan_alone(outsiders)
    applying = [rule for rule in rules if rule.name in shares]
    joined = {name: _with_outsider(book, members, name, applying) for name in outsiders}
    return Stability(
        game=game,
        analysis=analysis,
        consequences={r.name: _consequences(book, game, analysis, r, joined) for r in applying},
        outsiders={name: book.cost((name,)) for name in outsiders},
        transfers=_transfers(game, shares["stable_weight"] - shares["weight"])
        if {"weight", "stable_weight"} <= set(shares)
        else (),
        spreads=spreads(book, game.coalitions),
        notes=shortfall(game.scenario, book.search),
    )


def _with_outsider(
    book: Book, members: Coalition, name: str, rules: Sequence[SharingRule]
) -> TruckGame | None:
    group = in_natural_order([*members, name])
    needed = list(dict.fromkeys(c for rule in rules for c in rule.needs(book, group)))
    book.survey(needed)
    book.deepen([group])
    if not needed or math.isinf(book.cost(group) + book.cost((name,))):
        return None
    return truck_game(book, group, needed)


def _consequences(
    book: Book,
    game: TruckGame,
    analysis: Analysis,
    rule: SharingRule,
    joined: Mapping[str, TruckGame | None],
) -> Consequences:
    shares, blocking = analysis.shares[rule.name], analysis.judgements[rule.name].blocking
    pays = _by_name(game, shares)
    limit = {s.name: book.cost((s.name,)) * (1 - s.min_saving) for s in book.scenario.suppliers}
    slack = TIE * max(1.0, game.total)
    quotes = {
        name: _by_name(larger, quoted)[name]
        for name, larger in joined.items()
        if larger and (quoted := shares_or_none(rule, larger)) is not None
    }
    return Consequences(
        above_alone=tuple(name for name in pays if pays[name] > game.cost([name]) + slack),
        would_leave=tuple(name for name in pays if pays[name] > limit[name] + slack),
        would_join={name: cost for name, cost in quotes.items() if cost <= limit[name] + slack},
        better_group=_better_group(book, game, rule, shares),
        ranges=_ranges(book, game, rule.name),
        blocking_plan=book.solution(blocking) if blocking else None,
    )


def _better_group(
    book: Book, game: TruckGame, rule: SharingRule, shares: Shares
) -> dict[str, float]:
    """Only a group with a positive excess can have every member pay less."""
    pays, gains, known = _by_name(game, shares), excesses(game, shares), set(game.coalitions)
    groups = [c for c in highest_first(gains, game.total) if gains[c] > 0 and len(c) > 1]
    for group in groups if rule.name in PLAN_RULES else groups[:GROUPS_TRIED]:
        needed = rule.needs(book, group)
        if known.issuperset(needed):
            smaller = truck_game(book, group, needed)
            if (theirs := shares_or_none(rule, smaller)) is not None:
                offer = _by_name(smaller, theirs)
                if all(offer[name] < pays[name] - TIE * game.total for name in group):
                    return offer
    return {}


def _ranges(book: Book, game: TruckGame, rule: str) -> dict[str, tuple[float, float]]:
    if rule == "shapley" and game.orders:
        sample = sampled_shapley(game.orders, game.cost)
        intervals = zip(sample.low.tolist(), sample.high.tolist(), strict=True)
        return dict(zip(game.players, intervals, strict=True))
    if rule not in PLAN_RULES:
        return {}
    plans = book.entry(game.players).near_best()
    shares = [plan_shares(rule, game.scenario, price(game.scenario, plan)) for plan in plans]
    return {n: (min(s[n] for s in shares), max(s[n] for s in shares)) for n in game.players}


def _transfers(game: TruckGame, changes: Shares) -> tuple[Transfer, ...]:
    """Few payments that make these changes to the shares: the largest debt to the largest claim."""
    owed, transfers = _by_name(game, changes), list[Transfer]()
    while True:
        payer, payee = highest_first(owed, game.total)[0], lowest_first(owed, game.total)[0]
        amount = min(owed[payer], -owed[payee])
        if amount <= 100 * TIE * game.total:
            return tuple(transfers)
        transfers.append(Transfer(payer, payee, amount))
        owed[payer] -= amount
        owed[payee] += amount


def _by_name(game: TruckGame, shares: Shares) -> dict[str, float]:
    return dict(zip(game.players, shares.tolist(), strict=True))
