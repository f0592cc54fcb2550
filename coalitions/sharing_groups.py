"""Who shares trucks with whom in a plan."""

from collections.abc import Mapping
from dataclasses import replace

import networkx as nx

from cohaul.coalitions.routing.entries import cost_of
from cohaul.coalitions.routing.planner import Outcome
from cohaul.games import Coalition
from cohaul.scenarios import Scenario
from cohaul.scenarios.ties import is_cheaper
from cohaul.solver import Plan, Solution
from cohaul.solver.plan import merged, restricted
from cohaul.solver.solve import checked


def sharing_groups(scenario: Scenario, plan: Plan) -> list[Coalition]:
    """The suppliers in groups that share no truck. An owner shares whatever its truck carries."""
    members, owners = scenario.supplier_names, scenario.owners
    graph = nx.empty_graph(members)
    for route in plan.routes:
        sharing = owners.get(route.vehicle), *(stop.site for stop in route.stops)
        nx.add_path(graph, [name for name in sharing if name in members])
    return [tuple(n for n in members if n in group) for group in nx.connected_components(graph)]


def loners(scenario: Scenario, plan: Plan) -> Coalition:
    return tuple(group[0] for group in sharing_groups(scenario, plan) if len(group) == 1)


def with_own_plans(scenario: Scenario, outcome: Outcome, alone: Mapping[str, Solution]) -> Outcome:
    """A group's plan in which whoever shares no truck drives its plan alone, where that fits.

    Otherwise a luckier search for the same routes would pass for a saving. All drive their own
    plans where that is cheaper.
    """
    members = scenario.supplier_names
    if len(alone) < len(members):
        return outcome
    if isinstance(outcome, Solution) and (lone := loners(scenario, outcome.plan)):
        sharing = restricted(outcome.plan, scenario.of(set(members) - set(lone)))
        if own := checked(scenario, merged([sharing, *(alone[name].plan for name in lone)])):
            outcome = replace(outcome, plan=own.plan, pricing=own.pricing, runners_up=())
    if is_cheaper(sum(own.total_cost for own in alone.values()), cost_of(outcome)):
        return checked(scenario, merged(own.plan for own in alone.values())) or outcome
    return outcome
