"""A season's negotiation as it stands, and the offers in which every move ends."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from cohaul.agents.message_bus import MessageBus
from cohaul.agents.messages import Award, Members, Offer
from cohaul.coordinator.bargaining import Round, put_offers
from cohaul.coordinator.log import LogEntry, NoOtherPlan, NotOffered, Offered
from cohaul.coordinator.offers import Offers, Proposer
from cohaul.scenarios.model import Alliance
from cohaul.scenarios.ties import Named, highest_first


@dataclass
class Negotiation:
    """The state of one season's negotiation. Entry and exit costs are charged only at its end."""

    bus: MessageBus
    proposer: Proposer
    terms: Alliance
    suppliers: Members  # those in the market
    standing: list[Members]  # the alliances when the season opened
    notice_served: Mapping[str, int]  # seasons so far, by each member that has given notice
    deals: dict[Members, Round] = field(default_factory=dict)  # the alliances as agreed so far
    promised: dict[Members, Round] = field(default_factory=dict)  # terms that won a vote
    waiting: Members = ()  # those who have given notice of a breakaway
    log: list[LogEntry] = field(default_factory=list)
    _quit: dict[str, set[str]] = field(default_factory=dict)  # the groups that each walked out of

    def began_in(self, name: str) -> Members:
        return next((group for group in self.standing if name in group), ())

    def agreed(self, name: str) -> Offer | None:
        return next(
            (deal.offers[name] for group, deal in self.deals.items() if name in group), None
        )

    def award(self, name: str) -> Award:
        offer = self.agreed(name)
        return Award(offer, offer.walks_out if offer else self.has_quit(name))

    def next_notices(self) -> dict[str, int]:
        """For each member that is waiting to leave, the seasons of notice served after this one."""
        bound = [name for deal in self.deals.values() for name in deal.bound]
        return {name: self.notice_served.get(name, 0) + 1 for name in (*bound, *self.waiting)}

    def owes_notice(self, name: str) -> bool:
        served = self.notice_served.get(name, 0)
        return bool(self.began_in(name)) and served < self.terms.notice_seasons

    def quit(self, name: str, group: Members) -> None:
        if self.began_in(name):
            self._quit.setdefault(name, set()).update(group)

    def net_out(self) -> bool:
        """If the alliances are back to how the season began, waive exit costs and return True."""
        if back := set(self.deals) == set(self.standing):
            self._quit.clear()
        return back

    def has_quit(self, name: str) -> bool:
        return name in self._quit

    def addressed(self, offer: Offer, name: str, *, tied: bool, leaving: Members = ()) -> Offer:
        """Mark an offer with the entry and exit costs that supplier `name` would owe by taking it.

        It owes the exit cost unless the offer reunites it with every old partner that it has left.
        """
        partners, group = set(self.began_in(name)) - {name}, set(offer.members)
        deserted = partners & {*self._quit.get(name, ()), *leaving}
        left = bool(partners) and (self.has_quit(name) or bool(leaving))
        walks_out = left and not (deserted <= group and partners & group)
        tied = bool(partners) and (tied or self.has_quit(name))
        return replace(offer, enters=walks_out or not partners, walks_out=walks_out, tied=tied)

    def offers(self, group: Members, *, forming: bool = False, replanned: bool = False) -> Offers:
        """The group's offers, each marked with the entry and exit costs that it would bring."""
        offers = self.proposer.replanned(group) if replanned else self.proposer.offers(group)
        return {name: self.addressed(o, name, tied=not forming) for name, o in offers.items()}

    def sound_out(self, group: Members) -> Round:
        """The terms that a group would agree on, without binding it. The group must have offers."""
        if self.terms.side_payments or self.terms.replanning:
            return _outcome(self._bargain(group, forming=False))
        return Round(group, self.offers(group), declined=())

    def offer(self, group: Members, *, forming: bool) -> Round | None:
        """Make binding offers (None if there are none), and record an alliance if all accept."""
        if not self.proposer.offers(group):
            self.log.append(NotOffered(group, self.proposer.refusals[group]))
            return None
        rounds = self._bargain(group, forming)
        self.log += [Offered(offered, forming) for offered in rounds]
        if (outcome := _outcome(rounds)).declined and self.terms.replanning and not rounds[1:]:
            self.log.append(NoOtherPlan(group, self.proposer.no_other_plan[group]))
        if not outcome.declined:
            self.deals[group] = outcome
        return outcome

    def by_saving(self, savings: Mapping[Named, float]) -> list[Named]:
        alone = (self.proposer.costs.cost((name,)) for name in self.suppliers)
        return highest_first(savings, sum(filter(math.isfinite, alone)))

    def _bargain(self, group: Members, forming: bool) -> list[Round]:
        """Put the cheapest plan's offers to a group and, if declined, any replanned offers."""
        if group in self.promised:
            return [self.promised[group]]
        money = self.terms.side_payments
        rounds = [put_offers(self.bus, self.offers(group, forming=forming), money)]
        if rounds[0].declined and self.terms.replanning and self.proposer.replanned(group):
            offers = self.offers(group, forming=forming, replanned=True)
            rounds.append(put_offers(self.bus, offers, money))
        return rounds


def _outcome(rounds: list[Round]) -> Round:
    return rounds[0] if rounds[-1].declined else rounds[-1]
