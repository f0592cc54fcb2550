"""The cost game of a group of suppliers, read from the book, with the doubt of each figure."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import combinations

import networkx as nx

from cohaul.coordinator.book.book import Book
from cohaul.coordinator.book.entries import Entry
from cohaul.coordinator.verdict.doubt import doubts
from cohaul.games import (
    Coalition,
    CostGame,
    Judgement,
    NotApplicable,
    Shares,
    excesses,
    judge,
    prefixes,
    sampled_orders,
)
from cohaul.games.sampling import Order
from cohaul.scenarios import Scenario
from cohaul.solver import Solution

EVERY_COALITION = 12  # the most suppliers for which every coalition is priced
SAMPLED_ORDERS = {"quick": 8, "normal": 16, "thorough": 48}


@dataclass(frozen=True, eq=False, kw_only=True)
class TruckGame(CostGame):
    """What a sharing rule is given: a cost game, and the plan that lies behind its total."""

    scenario: Scenario = field(repr=False)
    entry: Entry = field(repr=False)  # the book's, for the whole
    doubts: Mapping[Coalition, float] = field(repr=False)  # of each coalition's excess
    apart: frozenset[Coalition] = field(repr=False)  # those that share no truck with the rest
    orders: tuple[Order, ...] = field(repr=False)  # the sample, where not all can be priced

    @cached_property
    def solution(self) -> Solution:
        if self.entry.best is None:
            raise NotApplicable(self.entry.no_plan)
        return self.entry.priced_for(self.scenario)

    def judge(self, shares: Shares) -> Judgement:
        """A group that shares no truck, and pays just for its own, has nothing to be in doubt."""
        gains = excesses(self, shares) if self.apart else {}
        settled = {coalition: 0.0 for coalition in self.apart if gains[coalition] == 0}
        return judge(self, shares, {**self.doubts, **settled})


def subsets(members: Coalition, sizes: Iterable[int]) -> list[Coalition]:
    return [group for size in sizes if size > 0 for group in combinations(members, size)]


def shapley_orders(book: Book, members: Coalition) -> tuple[Order, ...]:
    if len(members) <= EVERY_COALITION:
        return ()
    return tuple(sampled_orders(members, SAMPLED_ORDERS[book.search.effort], book.search.seed))


def coalitions_to_price(book: Book, members: Coalition) -> list[Coalition]:
    """All of them, or else the smallest, the largest and those on the sampled orders."""
    count = len(members)
    if count <= EVERY_COALITION:
        return subsets(members, range(1, count + 1))
    ends = subsets(members, (1, 2, count - 1, count))
    return list(dict.fromkeys([*ends, *prefixes(shapley_orders(book, members))]))


def truck_game(book: Book, members: Coalition, coalitions: Iterable[Coalition]) -> TruckGame:
    """The game over coalitions that the book has priced."""
    game = CostGame.from_costs({c: book.cost(c) for c in coalitions}, partial=True)
    convoys = truck_sharers(book, members)
    return TruckGame(
        game.players,
        game.coalitions,
        game.costs,
        scenario=book.scenario.of(members),
        entry=book.entry(members),
        doubts=doubts(book, members, game.coalitions[:-1]),
        apart=frozenset(
            c
            for c in game.coalitions[:-1]
            if all(set(g) <= set(c) or not set(g) & set(c) for g in convoys)
        ),
        orders=shapley_orders(book, members),
    )


def truck_sharers(book: Book, members: Coalition) -> list[Coalition]:
    """The members in groups that share no truck with each other in the best plan."""
    if (best := book.entry(members).best) is None:
        return [members]
    graph = nx.empty_graph(members)
    for route in best.plan.routes:
        nx.add_path(graph, [stop.site for stop in route.stops if stop.site in members])
    return [tuple(n for n in members if n in group) for group in nx.connected_components(graph)]
