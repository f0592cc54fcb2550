"""The graph of all ways to split the suppliers into alliances, and the moves between them."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

import networkx as nx

from cohaul.agents.messages import Members
from cohaul.agents.supplier import threshold
from cohaul.coordinator.agent import EVERY_GROUP
from cohaul.coordinator.truck_game import subsets
from cohaul.scenarios import InputError
from cohaul.scenarios.names import natural_key
from cohaul.scenarios.ties import is_cheaper, lowest_first
from cohaul.simulation.model import AllianceModel

Partition = tuple[Members, ...]  # every supplier once; those alone in groups of one


@dataclass(frozen=True, eq=False)
class PartitionMap:
    """Nodes are partitions, with their true `cost`. An edge's `movers` all gain by the move."""

    graph: nx.DiGraph

    @property
    def cheapest(self) -> Partition:
        return self._by_cost(self.graph)[0]

    @property
    def resting_points(self) -> list[Partition]:
        """From the cheapest."""
        return self._by_cost(p for p, moves in self.graph.out_degree if not moves)

    @property
    def cycles(self) -> list[list[Partition]]:
        """One shortest cycle from each set of partitions that all lead to each other."""
        cycles = []
        for nodes in nx.strongly_connected_components(self.graph):
            if len(nodes) > 1:
                start = self._by_cost(nodes)[0]
                paths = nx.shortest_path(self.graph, start)
                ends = (p for p in self.graph.predecessors(start) if p in nodes)
                cycles.append(min((paths[end] for end in ends), key=len))
        return sorted(cycles)

    def _by_cost(self, partitions: Iterable[Partition]) -> list[Partition]:
        return lowest_first({p: self.graph.nodes[p]["cost"] for p in partitions})


def partition_map(model: AllianceModel) -> PartitionMap:
    """The map under the latest season's figures. It leaves out patience and the costs of moving."""
    season, desk = model.history[-1], model.coordinator.desk
    names = tuple(season.accounts)
    if len(names) > EVERY_GROUP:
        raise InputError(
            f"The map of partitions is for up to {EVERY_GROUP} suppliers, not {len(names)}."
        )
    groups = subsets(names, range(2, len(names) + 1))
    desk.prepare(groups, lightly=True)
    pays: dict[Members, dict[str, float]] = {
        (name,): {name: season.accounts[name].alone} for name in names
    }
    with model.post.off_the_record():
        for group in filter(desk.offers, groups):
            offers = model.coordinator.sound_out(group).offers
            pays[group] = {name: model.suppliers[name].cost(offers[name]) for name in group}
    limits = {
        supplier.name: threshold(supplier, account.alone, account.today)
        for supplier in season.scenario.suppliers
        if (account := season.accounts.get(supplier.name))
    }
    return PartitionMap(improving_moves(pays, limits))


def improving_moves(
    pays: Mapping[Members, Mapping[str, float]], limits: Mapping[str, float]
) -> nx.DiGraph:
    """`pays` has each group that can exist. A supplier values being alone at its limit."""
    worth = {group: limits if len(group) == 1 else costs for group, costs in pays.items()}
    graph = nx.DiGraph()
    for partition in _partitions(tuple(limits)):
        if all(group in pays for group in partition):
            graph.add_node(partition, cost=sum(sum(pays[group].values()) for group in partition))
    for partition in list(graph):
        now = {name: worth[group][name] for group in partition for name in group}
        for movers, offer in worth.items():
            if all(
                is_cheaper(offer[n], now[n]) and not is_cheaper(limits[n], offer[n]) for n in movers
            ):
                rests = [tuple(n for n in group if n not in movers) for group in partition]
                parts = [
                    p for rest in rests for p in ([rest] if rest in pays else [(n,) for n in rest])
                ]
                graph.add_edge(partition, _in_order([movers, *parts]), movers=movers)
    return graph


def _partitions(names: Members) -> Iterator[Partition]:
    if not names:
        yield ()
        return
    first, others = names[0], names[1:]
    for partners in [(), *subsets(others, range(1, len(others) + 1))]:
        for rest in _partitions(tuple(name for name in others if name not in partners)):
            yield ((first, *partners), *rest)


def _in_order(groups: list[Members]) -> Partition:
    return tuple(sorted(groups, key=lambda group: natural_key(group[0])))
