"""One set of plans for all the runs of a market, and the most that those plans could save."""

from collections.abc import Sequence

from cohaul.agents.messages import Members
from cohaul.coalitions.game import EVERY_GROUP, subsets
from cohaul.coalitions.routing.costs import RoutedCosts
from cohaul.coalitions.routing.planner import Planner
from cohaul.games import CostGame
from cohaul.games.partition import cheapest_partition
from cohaul.scenarios import Scenario
from cohaul.scenarios.ties import is_cheaper
from cohaul.simulation.records import Season
from cohaul.solver import Search


def opening_book(scenario: Scenario, search: Search, planner: Planner) -> RoutedCosts:
    """The plans for the first season's figures, each from a full search."""
    book, groups = RoutedCosts(scenario, search, planner), _groups(scenario.supplier_names)
    book.solve(groups)
    _fix(book, groups)
    return book


def copy_of(opening: RoutedCosts) -> RoutedCosts:
    """A book for one replication, which its figures may then take their own way."""
    book = RoutedCosts(opening.scenario, opening.search, opening.planner)
    book.leader = opening
    for coalition in opening.entries:
        book.entry(coalition)
    book.leader = None
    return book


def plan_season(book: RoutedCosts, scenario: Scenario, present: Members) -> None:
    """Under new figures the whole market gets a full search, and the other groups light ones."""
    if scenario != book.scenario:
        book.turn_to(scenario)
    groups = _groups(present)
    if any(book.entry(group).offered_at is None for group in groups):
        book.solve([present])
        book.warm_start(groups)
        _fix(book, groups)


def possible_saving(book: RoutedCosts, seasons: Sequence[Season]) -> float:
    """What the cheapest partition saves, after fees. `seasons` are one season, in several runs."""
    accounts, fee = seasons[0].accounts, seasons[0].scenario.alliance.fee
    if len(accounts) < 2:
        return 0.0
    planned = [(group, book.cost(group)) for group in _groups(tuple(accounts)) if len(group) > 1]
    driven = [(group, plan.total_cost) for s in seasons for group, plan in s.plans.items()]
    costs: dict[Members, float] = {(name,): account.alone for name, account in accounts.items()}
    alone = sum(costs.values())
    for group, cost in sorted([*planned, *driven], key=lambda pair: -pair[1]):
        costs[group] = cost + fee * len(group)  # the cheapest comes last
    least = cheapest_partition(CostGame.from_costs(costs, partial=True)).cost
    return alone - least if is_cheaper(least, alone) else 0.0


def _groups(suppliers: Members) -> list[Members]:
    count = len(suppliers)
    return subsets(suppliers, range(1, count + 1) if count <= EVERY_GROUP else (1, count))


def _fix(book: RoutedCosts, groups: Sequence[Members]) -> None:
    """A frozen entry with a quote is never searched again, by this book or one that it leads."""
    book.merge_parts(groups)
    book.freeze()
    for entry in book.entries.values():
        if entry.frozen and entry.offered_at is None:
            entry.offered_at = entry.cost
