"""The coordinator agent. It knows the carrier, the map and what the suppliers have told it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import chain
from typing import Any, TypeVar

import mesa

from cohaul.agents.message_bus import MessageBus
from cohaul.agents.messages import Call, Members, Tender
from cohaul.coalitions.routing.planner import Planner
from cohaul.coalitions.rules import SharingRule
from cohaul.coalitions.sources import coalition_costs
from cohaul.coordinator.offers import Proposer
from cohaul.coordinator.protocol.negotiation import Negotiation
from cohaul.coordinator.protocol.season import negotiate
from cohaul.scenarios.model import Alliance, Premises, Product, Scenario, Supplier, Tariff, Vehicle
from cohaul.scenarios.names import natural_key
from cohaul.solver import Search

PRIVATE = {"suppliers", "products", "demand", "orders", "alliance", "events"}

Named = TypeVar("Named", Product, Tariff, Vehicle)


@dataclass(frozen=True)
class Market:
    public: Mapping[str, Any]  # the scenario's other fields
    terms: Alliance  # its fee, which every coalition would pay
    places: tuple[Supplier, ...]  # where and when they take calls, or else their weights
    kind: type[Scenario]

    @classmethod
    def of(cls, scenario: Scenario) -> "Market":
        public = {*Premises.model_fields, "weight"}
        for_anyone = {
            "vehicles": tuple(vehicle for vehicle in scenario.vehicles if not vehicle.owner),
            "tariffs": tuple(tariff for tariff in scenario.tariffs if not tariff.supplier),
        }
        return cls(
            {name: value for name, value in scenario if name not in PRIVATE} | for_anyone,
            Alliance(fee=scenario.alliance.fee),
            tuple(type(s)(**s.model_dump(include=public)) for s in scenario.suppliers),
            type(scenario),
        )

    def as_declared(self, tenders: Iterable[Tender]) -> Scenario:
        """The planning problem as the tenders describe it."""
        tenders = list(tenders)
        demand = [row for tender in tenders for row in tender.demand]
        demand.sort(key=lambda row: (natural_key(row.retailer), natural_key(row.product)))
        tendered: dict[str, Any] = {
            "suppliers": self.places,
            "vehicles": _by_name(self.public["vehicles"], *(t.vehicles for t in tenders)),
            "tariffs": _by_name(self.public["tariffs"], *(t.tariffs for t in tenders)),
            "products": _by_name(*(tender.products for tender in tenders)),
            "demand": tuple(demand),
        }
        everyone = self.kind.model_construct(**{**self.public, **tendered})
        present = everyone.of(tender.supplier for tender in tenders)
        return present.model_copy(update={"alliance": self.terms})


def _by_name(*tables: Iterable[Named]) -> tuple[Named, ...]:
    return tuple(sorted(chain(*tables), key=lambda row: natural_key(row.name)))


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
        """Hold the season's negotiation, and send each supplier its outcome."""
        negotiate(self.talks, founders)
        for name in self.talks.suppliers:
            self._bus.ask(name, self.talks.award(name))
