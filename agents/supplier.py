"""The supplier agent. It keeps its own books, and decides for itself."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

import mesa

from cohaul.agents.messages import (
    Accept,
    Answer,
    Appeal,
    Application,
    Award,
    Ballot,
    Call,
    Counter,
    Decline,
    Invitation,
    Members,
    Offer,
    Pledge,
    Question,
    Quote,
    Reply,
    Tender,
    Vote,
)
from cohaul.agents.strategies import Position, Strategy
from cohaul.scenarios import InputError, Scenario
from cohaul.scenarios.model import Demand, Product, Supplier
from cohaul.scenarios.ties import TIE, lowest_first
from cohaul.solver import Solution
from cohaul.solver.stock import holding_costs

Held = TypeVar("Held", Product, Demand)


@dataclass(frozen=True)
class Account:
    """What a supplier paid in one season, in true costs."""

    alone: float
    alliance: Members  # empty if it went alone
    holding: float
    transport: float
    rebate: float = 0.0  # side payments received, less those made
    fee: float = 0.0
    entry_cost: float = 0.0
    exit_cost: float = 0.0
    today: float | None = None  # what the season would cost it without cohaul's plans, if known

    @property
    def pays(self) -> float:
        moving = self.entry_cost + self.exit_cost
        return self.holding + self.transport - self.rebate + self.fee + moving


def threshold(supplier: Supplier, alone: float, today: float | None) -> float:
    """The most that a supplier will pay in an alliance, apart from the costs of moving."""
    return (alone if today is None else min(alone, today)) * (1 - supplier.min_saving)


class SupplierAgent(mesa.Agent):  # type: ignore[misc, unused-ignore]
    """`books` is the supplier's own part of the scenario, and `solve` its own use of the solver."""

    alone: Solution  # from its first step on

    def __init__(
        self,
        model: mesa.Model,
        books: Scenario,
        strategy: Strategy,
        solve: Callable[[Scenario], Solution],
    ) -> None:
        super().__init__(model)
        (self._terms,) = books.suppliers
        self.name = self._terms.name
        self.strategy = strategy
        self.in_market = False
        self.alliance: Members = ()
        self.losing_seasons = 0  # in a row, as a member
        self.account: Account | None = None  # of the latest season, if it was in the market
        self._books = books
        self._solve = solve
        self._first_alone: float | None = None

    def enter_market(self, books: Scenario) -> None:
        """Take part in the coming season, with its figures."""
        self.in_market, self._books = True, books

    def leave_market(self) -> None:
        self.in_market, self.alliance, self.losing_seasons, self.account = False, (), 0, None

    def step(self) -> None:
        """Start a season by working out the cost of going alone."""
        self.alone = self._solve(self._books)
        self._first_alone = self._first_alone or self.cost_alone

    @property
    def cost_alone(self) -> float:
        return self.alone.total_cost

    @property
    def cost_today(self) -> float | None:
        """As demand and prices move, it keeps the ratio to the cost alone that it first had."""
        if self._terms.cost_today is None or not self._first_alone:
            return self._terms.cost_today
        return self._terms.cost_today * (self.cost_alone / self._first_alone)

    @property
    def limit(self) -> float:
        """The most that an offer may cost. A member weighs leaving, and an outsider joining."""
        terms = self._terms
        moving = terms.exit_cost if self.alliance else -terms.entry_cost
        return threshold(terms, self.cost_alone, self.cost_today) + moving / terms.payback_seasons

    def cost(self, offer: Offer) -> float:
        """All that it would pay under an offer, with its true holding cost."""
        return self._holding(offer) + offer.transport_bill + offer.fee - offer.rebate

    def receive(self, question: Question) -> Answer | None:
        match question:
            case Call():
                # Partners may have left the market, and the alliance may have ended with that.
                self.alliance = question.alliance
                return self.tender()
            case Offer():
                return self.reply(question)
            case Appeal():
                return self.pledge(question)
            case Quote():
                return self.apply(question)
            case Ballot():
                return self.vote(question)
            case Invitation():
                return self.consider(question)
            case Award():
                self.settle(question)
                return None

    def tender(self) -> Tender:
        return Tender(
            self.name,
            tuple(map(self._declared, self._books.products)),
            tuple(map(self._declared, self._books.demand)),
            tuple(vehicle for vehicle in self._books.vehicles if vehicle.owner),
            tuple(tariff for tariff in self._books.tariffs if tariff.supplier),
        )

    def reply(self, offer: Offer) -> Reply:
        reply = self.strategy.reply(self._position(offer))
        if not isinstance(reply, Accept | Counter | Decline):
            raise InputError(f"{self.name}'s strategy must reply Accept, Counter or Decline.")
        if isinstance(reply, Counter):
            self._check_amount(reply.rebate, "rebate")
        return reply

    def pledge(self, appeal: Appeal) -> Pledge:
        amount = self.strategy.pledge(self._position(appeal.offer), appeal.needed)
        self._check_amount(amount, "pledge")
        return Pledge(self.name, amount)

    def apply(self, quote: Quote) -> Application:
        """Apply wherever the quote meets its threshold, to the cheapest first."""
        costs = {o.members: self.cost(o) for o in quote.offers if self._position(o).gain >= 0}
        return Application(self.name, tuple(lowest_first(costs, self.cost_alone)))

    def vote(self, ballot: Ballot) -> Vote:
        """Admit an applicant unless its own cost would rise."""
        rise = self.cost(ballot.with_applicant) - self.cost(ballot.without)
        return Vote(self.name, self._rounded(rise) <= 0)

    def consider(self, invitation: Invitation) -> Vote:
        """Move only for a gain, after the cost of moving."""
        return Vote(self.name, self.gain_by_moving(invitation) > 0)

    def gain_by_moving(self, invitation: Invitation) -> float:
        offer, terms = invitation.offer, self._terms
        if invitation.instead_of is None:
            return self._position(offer).gain
        gain = self.cost(invitation.instead_of) - self.cost(offer)
        if self.alliance and not set(invitation.instead_of.members) <= set(offer.members):
            gain -= (terms.exit_cost + terms.entry_cost) / terms.payback_seasons
        return self._rounded(gain)

    def settle(self, award: Award) -> None:
        """Close the season's books."""
        offer, terms = award.offer, self._terms
        exit_cost = terms.exit_cost if award.walked_out else 0.0
        if offer is None:
            holding = self.alone.pricing.costs["holding"]
            transport = self.cost_alone - holding
            self.account = Account(
                self.cost_alone, (), holding, transport, exit_cost=exit_cost, today=self.cost_today
            )
            self.alliance, self.losing_seasons = (), 0
            return
        self.account = Account(
            alone=self.cost_alone,
            alliance=offer.members,
            holding=self._holding(offer),
            transport=offer.transport_bill,
            rebate=offer.rebate,
            fee=offer.fee,
            entry_cost=terms.entry_cost if award.walked_out or not self.alliance else 0.0,
            exit_cost=exit_cost,
            today=self.cost_today,
        )
        self.alliance = offer.members
        self.losing_seasons = self.losing_seasons + 1 if self._position(offer).gain < 0 else 0

    def _position(self, offer: Offer) -> Position:
        cost = self.cost(offer)
        return Position(
            supplier=self.name,
            cost=cost,
            cost_alone=self.cost_alone,
            gain=self._rounded(self.limit - cost),
            patient=bool(self.alliance) and self.losing_seasons < self._terms.patience,
            round=offer.round,
            deadline=offer.deadline,
        )

    def _holding(self, offer: Offer) -> float:
        deliveries = {(d.retailer, d.product): d.kg for d in offer.deliveries}
        return holding_costs(self._books, deliveries)[self.name]

    def _declared(self, row: Held) -> Held:
        if self._terms.declares == 1:
            return row
        costs = row.model_dump(include={"holding_cost", "stock_holding_cost"}, exclude_none=True)
        # Stated to 12 digits, so that the last bit of a product betrays nothing.
        declared = {f: float(f"{cost * self._terms.declares:.12g}") for f, cost in costs.items()}
        return row.model_copy(update=declared)

    def _rounded(self, amount: float) -> float:
        return amount if abs(amount) > TIE * max(1.0, self.cost_alone) else 0.0

    def _check_amount(self, amount: float, what: str) -> None:
        if not 0 <= amount < math.inf:
            raise InputError(f"{self.name}'s strategy gave a {what} of {amount}. Give 0 or more.")
