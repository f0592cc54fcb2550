"""The supplier agent. It keeps its own books, and decides for itself."""

import math
from collections.abc import Callable
from copy import copy, deepcopy
from dataclasses import replace
from numbers import Real
from typing import Self, TypeVar

import mesa
from numpy.random import Generator

from cohaul.agents.account import Account
from cohaul.agents.hooks import Shadowable, call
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
    Delivery,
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
from cohaul.scenarios.arguments import plain
from cohaul.scenarios.model import Demand, Product
from cohaul.scenarios.ties import TIE, lowest_first
from cohaul.solver import Solution
from cohaul.solver.stock import holding_costs

Held = TypeVar("Held", Product, Demand)

LEAST_GAIN = 1e-7  # of the cost alone: nobody breaks away or merges for nothing


class SupplierAgent(mesa.Agent):  # type: ignore[misc, unused-ignore]
    """A supplier that keeps its costs private and answers the coordinator by its `strategy`.

    `books` is its part of the scenario. `solve` gives its plan alone, or a table's cost alone.
    """

    alone: Solution | None  # its plan alone, from its first step on
    own_rng: Generator | None = None  # the model gives each supplier a stream of its own

    def __init__(
        self,
        model: mesa.Model,
        books: Scenario,
        strategy: Strategy,
        solve: Callable[[Scenario], Solution | float],
    ) -> None:
        super().__init__(model)
        (self._terms,) = books.suppliers
        self.name = self._terms.name
        self.strategy = strategy
        self.in_market = False
        self.alliance: Members = ()
        self.losing_seasons = 0  # in a row, as a member
        self.account: Account | None = None  # of the latest season, if it was in the market
        self.__past: tuple[Account, ...] = ()
        self.__season = 0
        self._books = books
        self._holdings: dict[int, tuple[tuple[Delivery, ...], float]] = {}
        self._solve = solve
        self._first_alone: float | None = None

    def enter_market(self, books: Scenario) -> None:
        """Take part in the coming season, with `books` as the supplier's own data for it."""
        self.in_market, self._books, self._holdings = True, books, {}

    def leave_market(self) -> None:
        self.in_market, self.alliance, self.losing_seasons, self.account = False, (), 0, None

    def step(self) -> None:
        """Start a season by working out the cost of going alone."""
        self.__alone = found = self._solve(self._books)
        self.alone = found if isinstance(found, Solution) else None
        self._first_alone = self._first_alone or self.cost_alone

    @property
    def cost_alone(self) -> float:
        found = self.alone or self.__alone
        return found.total_cost if isinstance(found, Solution) else found

    @Shadowable
    def season(self) -> int:
        return self.__season

    @Shadowable
    def past(self) -> tuple[Account, ...]:
        """The supplier's accounts for all its seasons in the market so far."""
        return self.__past

    @Shadowable
    def cost_today(self) -> float | None:
        """What the supplier pays without cohaul, if known. It varies with its cost alone."""
        if self._terms.cost_today is None or not self._first_alone:
            return self._terms.cost_today
        return self._terms.cost_today * (self.cost_alone / self._first_alone)

    @property
    def limit(self) -> float:
        """The most that the supplier would pay, allowing for its exit cost or its entry cost."""
        terms = self._terms
        moving = terms.exit_cost if self.alliance else -terms.entry_cost
        return terms.threshold(self.cost_alone, self.__today()) + moving / terms.payback_seasons

    def cost(self, offer: Offer) -> float:
        """All that the supplier would pay under an offer, with its true holding cost."""
        return self._holding(offer) + offer.transport_bill + offer.fee - offer.rebate

    def limit_for(self, offer: Offer) -> float:
        """The cost at which an offer ties with the best alternative, after entry and exit costs."""
        terms = self._terms
        usual = terms.exit_cost if self.alliance else -terms.entry_cost  # `limit` counts this
        best = float(self.limit) + (terms.exit_cost * offer.tied - usual) / terms.payback_seasons
        if other := offer.instead_of:
            best = min(best, self.cost(other) + self._moving_a_season(other))
        return best - self._moving_a_season(offer)

    def loses(self, offer: Offer) -> bool:
        """Whether a season under the offer is worse for a member than leaving."""
        as_member = replace(offer, enters=False, walks_out=False, tied=True, instead_of=None)
        return self._rounded(call(SupplierAgent.limit_for, self, as_member) - self.cost(offer)) < 0

    def gain_by_moving(self, invitation: Invitation) -> float:
        """The supplier's gain from a breakaway or a merger, after entry and exit costs."""
        offer = invitation.offer
        return call(SupplierAgent.limit_for, self, offer) - float(self.cost(offer))

    def is_move(self, offer: Offer) -> bool:
        """Whether accepting means choosing a new group, as against staying while others move."""
        return offer.members != self.alliance and (offer.regroups or not self.alliance)

    def supposing(self, alliance: Members, out_of_patience: bool) -> Self:
        """A copy of the agent for what-if questions: in `alliance`, before its latest season."""
        other = copy(self)
        other.alliance, other.__past = alliance, self.__past[:-1]
        other.losing_seasons = self._terms.patience * out_of_patience
        other.own_rng = deepcopy(self.own_rng)
        return other

    def receive(self, question: Question) -> Answer | None:
        match question:
            case Call():
                # Partners may have left the market, and the alliance may have ended with that.
                self.alliance, self.__season = question.alliance, question.season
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
        reply = self.strategy.reply(self.__weighed(offer))
        if not isinstance(reply, Accept | Counter | Decline):
            raise InputError(f"{self.name}'s strategy must reply Accept, Counter or Decline.")
        if isinstance(reply, Counter):
            return replace(reply, rebate=self._amount(reply.rebate, "rebate"))
        return reply

    def pledge(self, appeal: Appeal) -> Pledge:
        amount = self.strategy.pledge(self.__weighed(appeal.offer), appeal.needed)
        return Pledge(self.name, self._amount(amount, "pledge"))

    def apply(self, quote: Quote) -> Application:
        """Apply to the quoted alliances that the strategy would join, cheapest first."""
        costs = {
            offer.members: self.cost(offer)
            for offer in quote.offers
            if call(Strategy.applies, self.strategy, self._position(offer))
        }
        return Application(self.name, tuple(lowest_first(costs, self.cost_alone)))

    def vote(self, ballot: Ballot) -> Vote:
        position = self._position(ballot.with_applicant)
        gain = self._rounded(self.cost(ballot.without) - position.cost)
        return Vote(
            self.name, bool(call(Strategy.votes, self.strategy, replace(position, gain=gain)))
        )

    def consider(self, invitation: Invitation) -> Vote:
        position = self.__weighed(invitation.offer)
        return Vote(self.name, bool(call(Strategy.moves, self.strategy, position)))

    def settle(self, award: Award) -> None:
        """Record the season's account, and update the alliance and the count of losing seasons."""
        offer, terms, alone = award.offer, self._terms, self.cost_alone
        holding = self.alone.pricing.costs["holding"] if self.alone else 0.0
        holding = self._holding(offer) if offer else holding
        self.account = Account(
            alone=alone,
            alliance=offer.members if offer else (),
            holding=holding,
            transport=offer.transport_bill if offer else alone - holding,
            exit_cost=terms.exit_cost * award.walked_out,
            today=self.__today(),
            season=self.__season,
            began_in=self.alliance,
        )
        if offer:
            other = float(self.cost(offer.instead_of)) if offer.instead_of else alone
            self.account = replace(
                self.account,
                rebate=offer.rebate,
                fee=offer.fee,
                entry_cost=terms.entry_cost * offer.enters,
                gave_up=other if call(SupplierAgent.is_move, self, offer) else None,
            )
        lost = offer and call(SupplierAgent.loses, self, offer)
        self.losing_seasons = self.losing_seasons + 1 if lost else 0
        self.alliance, self.__past = self.account.alliance, (*self.__past, self.account)

    def __today(self) -> float | None:
        """Read the `cost_today` property, even if a subclass uses that name for something else."""
        today = self.cost_today
        if "cost_today" in vars(self) or callable(today):
            return SupplierAgent.cost_today.of(self)
        return today

    def __weighed(self, offer: Offer) -> Position:
        """The supplier's `Position` on an offer. A breakaway or merger needs a gain above zero."""
        if not offer.regroups:
            return self._position(offer)
        gain = call(SupplierAgent.gain_by_moving, self, Invitation(offer, offer.instead_of))
        least = LEAST_GAIN * max(1.0, abs(self.cost_alone))
        return replace(self._position(offer), gain=self._rounded(gain - least))

    def _position(self, offer: Offer) -> Position:
        cost = float(self.cost(offer))
        patient = bool(self.alliance) and self.losing_seasons < self._terms.patience
        return Position(
            supplier=self.name,
            cost=cost,
            cost_alone=self.cost_alone,
            gain=self._rounded(call(SupplierAgent.limit_for, self, offer) - cost),
            patient=patient and not (offer.regroups or offer.instead_of),
            round=offer.round,
            deadline=offer.deadline,
            season=self.__season,
            members=offer.members,
            alliance=self.alliance,
            moving=call(SupplierAgent.is_move, self, offer),
            past=self.__past,
            rng=self.own_rng,
        )

    def _moving_a_season(self, offer: Offer) -> float:
        terms = self._terms
        moving = terms.entry_cost * offer.enters + terms.exit_cost * offer.walks_out
        return moving / terms.payback_seasons

    def _holding(self, offer: Offer) -> float:
        """The supplier's true holding cost under an offer, cached for each set of deliveries."""
        key = id(offer.deliveries)
        # In a copy of the agent, the ids are still those of the original's deliveries.
        if key not in self._holdings or self._holdings[key][0] is not offer.deliveries:
            kg = {(d.retailer, d.product): d.kg for d in offer.deliveries}
            self._holdings[key] = offer.deliveries, holding_costs(self._books, kg)[self.name]
        return self._holdings[key][1]

    def _declared(self, row: Held) -> Held:
        if self._terms.declares == 1:
            return row
        costs = row.model_dump(include={"holding_cost", "stock_holding_cost"}, exclude_none=True)
        # Stated to 12 digits, so that the last bit of a product betrays nothing.
        declared = {f: float(f"{cost * self._terms.declares:.12g}") for f, cost in costs.items()}
        return row.model_copy(update=declared)

    def _rounded(self, amount: float) -> float:
        return float(amount) if abs(amount) > TIE * max(1.0, abs(self.cost_alone)) else 0.0

    def _amount(self, given: object, what: str) -> float:
        amount = plain(given)
        if not (isinstance(amount, Real) and 0 <= float(amount) < math.inf):
            raise InputError(f"{self.name}'s strategy gave a {what} of {amount!r}. Give 0 or more.")
        return float(amount)
