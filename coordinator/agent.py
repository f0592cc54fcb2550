"""The coordinator agent. It knows the carrier, the map and what the suppliers have told it."""

import mesa

from cohaul.agents.message_bus import MessageBus
from cohaul.agents.messages import Call, Members
from cohaul.coalitions.routing.planner import Planner
from cohaul.coalitions.rules import SharingRule
from cohaul.coalitions.sources import coalition_costs
from cohaul.coordinator.market import Market
from cohaul.coordinator.offers import Proposer
from cohaul.coordinator.protocol.negotiation import Negotiation
from cohaul.coordinator.protocol.season import negotiate
from cohaul.scenarios.model import Alliance
from cohaul.solver import Search


class CoordinatorAgent(mesa.Agent):  # type: ignore[misc, unused-ignore]
    def __init__(
        self,
        model: mesa.Model,
        bus: MessageBus,
        market: Market,
        terms: Alliance,
        rule: SharingRule,
        search: Search,
        planner: Planner,
    ) -> None:
        super().__init__(model)
        self.costs = coalition_costs(market.as_declared([]), search, planner)
        self.proposer = Proposer(self.costs, rule)
        self.talks = Negotiation(bus, self.proposer, terms, (), [], {})  # of the latest season
        self._bus, self._terms, self._rule = bus, terms, rule

    @property
    def alliances(self) -> list[Members]:
        return list(self.talks.deals)

    def call(self, market: Market, suppliers: Members) -> None:
        """Open a season: announce the terms to all in the market, and take their tenders."""
        present = (tuple(name for name in group if name in suppliers) for group in self.alliances)
        standing = [group for group in present if len(group) > 1]
        began_in = {name: group for group in standing for name in group}
        terms = self._rule.name, self._terms.fee, self._terms.side_payments
        calls = {name: Call(*terms, began_in.get(name, ()), self._bus.season) for name in suppliers}
        tenders = [self._bus.ask(name, call) for name, call in calls.items()]
        if (declared := market.as_declared(tenders)) != self.costs.scenario:
            self.costs.turn_to(declared)
            self.proposer = Proposer(self.costs, self._rule)
        self.costs.price([(name,) for name in suppliers])
        notices = self.talks.next_notices()
        self.talks = Negotiation(
            self._bus, self.proposer, self._terms, suppliers, standing, notices
        )

    def negotiate(self, founders: Members | None) -> None:
        """Hold the season's negotiation, and tell each supplier how it ends for it."""
        negotiate(self.talks, founders)
        for name in self.talks.suppliers:
            self._bus.ask(name, self.talks.award(name))
