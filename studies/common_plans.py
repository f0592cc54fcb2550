"""One set of plans for all the runs of a market, and the most that those plans could save."""

from collections.abc import Sequence

from cohaul.agents.messages import Members
from cohaul.coalitions.costs import CoalitionCosts
from cohaul.coalitions.game import EVERY_GROUP, subsets
from cohaul.coalitions.routing.planner import Planner
from cohaul.coalitions.sources import coalition_costs
from cohaul.games import CostGame
from cohaul.games.partition import cheapest_partition
from cohaul.scenarios import Scenario
from cohaul.scenarios.ties import is_cheaper
from cohaul.simulation.records import Season
from cohaul.solver import Search


def opening_costs(scenario: Scenario, search: Search, planner: Planner) -> CoalitionCosts:
    """The plans for the first season's figures, each from a full search."""
    costs, groups = coalition_costs(scenario, search, planner), _groups(scenario.supplier_names)
    costs.price(groups)
    costs.freeze(groups, groups)
    return costs


def plan_season(costs: CoalitionCosts, scenario: Scenario, present: Members) -> None:
    """Under new figures the whole market gets a full search, and the other groups light ones."""
    if scenario != costs.scenario:
        costs.turn_to(scenario)
    groups = _groups(present)
    if any(costs.priced(group).offered_at is None for group in groups):
        costs.price([present], groups)
        costs.freeze(groups, groups)


def possible_saving(costs: CoalitionCosts, seasons: Sequence[Season]) -> float:
    """What the cheapest partition saves, after fees. `seasons` are one season, in several runs."""
    accounts, fee = seasons[0].accounts, seasons[0].scenario.alliance.fee
    if len(accounts) < 2:
        return 0.0
    planned = [(group, costs.cost(group)) for group in _groups(tuple(accounts)) if len(group) > 1]
    driven = [(group, plan.total_cost) for s in seasons for group, plan in s.plans.items()]
    known: dict[Members, float] = {(name,): account.alone for name, account in accounts.items()}
    alone = sum(known.values())
    for group, cost in sorted([*planned, *driven], key=lambda pair: -pair[1]):
        known[group] = cost + fee * len(group)  # the cheapest comes last
    least = cheapest_partition(CostGame.from_costs(known, partial=True)).cost
    return alone - least if is_cheaper(least, alone) else 0.0


def _groups(suppliers: Members) -> list[Members]:
    count = len(suppliers)
    return subsets(suppliers, range(1, count + 1) if count <= EVERY_GROUP else (1, count))
