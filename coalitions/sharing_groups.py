"""Who shares trucks with whom in a plan."""

import networkx as nx

from cohaul.games import Coalition
from cohaul.scenarios import Scenario
from cohaul.solver import Plan


def sharing_groups(scenario: Scenario, plan: Plan) -> list[Coalition]:
    """Partition the suppliers into groups linked by shared trucks. A truck's owner is a sharer."""
    members, owners = scenario.supplier_names, scenario.owners
    graph = nx.empty_graph(members)
    for route in plan.routes:
        sharing = owners.get(route.vehicle), *(stop.site for stop in route.stops)
        nx.add_path(graph, [name for name in sharing if name in members])
    return [tuple(n for n in members if n in group) for group in nx.connected_components(graph)]


def loners(scenario: Scenario, plan: Plan) -> Coalition:
    return tuple(group[0] for group in sharing_groups(scenario, plan) if len(group) == 1)
