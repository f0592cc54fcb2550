"""The graph of all ways to split the suppliers into alliances, and where each leads."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import networkx as nx

from cohaul.agents.hooks import call
from cohaul.agents.message_bus import MessageBus
from cohaul.agents.messages import Members
from cohaul.agents.supplier import SupplierAgent
from cohaul.coalitions.game import EVERY_GROUP, subsets
from cohaul.coordinator.protocol.negotiation import Negotiation
from cohaul.coordinator.protocol.season import negotiate
from cohaul.scenarios import InputError
from cohaul.scenarios.names import natural_key
from cohaul.scenarios.ties import lowest_first
from cohaul.simulation.model import AllianceModel

Partition = tuple[Members, ...]  # every supplier once; those alone in groups of one


@dataclass(frozen=True, eq=False)
class PartitionMap:
    """A graph of partitions into alliances, with true `cost`. Edges are moves, made by `movers`."""

    graph: nx.DiGraph

    @property
    def cheapest(self) -> Partition:
        return self._by_cost(self.graph)[0]

    @property
    def resting_points(self) -> list[Partition]:
        """The partitions from which nobody moves, from the cheapest."""
        return self._by_cost(p for p, moves in self.graph.out_degree if not moves)

    @property
    def cycles(self) -> list[list[Partition]]:
        """The cycles of moves, each starting from its cheapest partition."""
        starts = ((c, c.index(self._by_cost(c)[0])) for c in nx.simple_cycles(self.graph))
        return sorted(cycle[start:] + cycle[:start] for cycle, start in starts)

    def _by_cost(self, partitions: Iterable[Partition]) -> list[Partition]:
        return lowest_first({p: self.graph.nodes[p]["cost"] for p in partitions})


def partition_map(model: AllianceModel) -> PartitionMap:
    """Replay the latest season from every partition of the suppliers, and map where each leads."""
    accounts, proposer = model.history[-1].accounts, model.coordinator.proposer
    names = tuple(accounts)
    if len(names) > EVERY_GROUP:
        raise InputError(
            f"The map of partitions is for up to {EVERY_GROUP} suppliers, not {len(names)}."
        )
    groups = subsets(names, range(2, len(names) + 1))
    proposer.prepare(groups, lightly=True)
    costs: dict[Members, float] = {(name,): accounts[name].alone for name in names}
    for group in filter(proposer.offers, groups):
        offers = proposer.offers(group).items()
        costs[group] = sum(float(model.suppliers[n].cost(o)) for n, o in offers)
    graph = nx.DiGraph()
    partitions = [p for p in _partitions(names) if all(group in costs for group in p)]
    for done, partition in enumerate(partitions):
        proposer.costs.planner.watcher("Mapping the partitions", done / len(partitions))
        graph.add_node(partition, cost=sum(costs[group] for group in partition))
        if move := _next_move(model, partition):
            graph.add_edge(partition, move[0], movers=move[1])
    return PartitionMap(graph)


def _next_move(model: AllianceModel, partition: Partition) -> tuple[Partition, Members] | None:
    """The next partition and who moves, or None. Patience and notice are taken to have run out."""
    proposer, terms = model.coordinator.proposer, model.case.alliance
    names = model.coordinator.talks.suppliers
    standing = [group for group in partition if len(group) > 1]
    impatient: set[str] = set()
    served: dict[str, int] = {}
    while True:
        bus = MessageBus()
        talks = Negotiation(bus, proposer, terms, names, standing, served)
        agents = {
            n: call(SupplierAgent.supposing, model.suppliers[n], talks.began_in(n), n in impatient)
            for n in names
        }
        for name, agent in agents.items():
            bus.register(name, agent.receive)
        negotiate(talks)
        awards = {name: talks.award(name) for name in names}
        if set(talks.deals) != set(standing):
            groups = [*talks.deals, *((name,) for name in names if not awards[name].offer)]
            movers = tuple(
                name
                for name, award in awards.items()
                if award.walked_out
                or (award.offer and call(SupplierAgent.is_move, agents[name], award.offer))
            )
            return tuple(sorted(groups, key=lambda group: natural_key(group[0]))), movers
        losing = {
            n
            for n, award in awards.items()
            if award.offer and call(SupplierAgent.loses, agents[n], award.offer)
        }
        notices = dict.fromkeys(talks.next_notices(), terms.notice_seasons)
        if losing <= impatient and notices.keys() <= served.keys():
            return None
        impatient, served = impatient | losing, served | notices


def _partitions(names: Members) -> Iterator[Partition]:
    if not names:
        yield ()
        return
    first, others = names[0], names[1:]
    for partners in [(), *subsets(others, range(1, len(others) + 1))]:
        for rest in _partitions(tuple(name for name in others if name not in partners)):
            yield ((first, *partners), *rest)
