"""The coordinator agent. It knows the carrier, the map and what the suppliers have told it."""

import math
from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations

import mesa

from cohaul.agents.messages import Award, Ballot, Call, Invitation, Members, Offer, Quote
from cohaul.agents.post import Post
from cohaul.coordinator.bargaining import Round, put_offers
from cohaul.coordinator.book.book import Book
from cohaul.coordinator.book.planner import Planner
from cohaul.coordinator.market import Market
from cohaul.coordinator.minutes import Applied, Minute, NotOffered, Offered, Regrouped, StayedOut
from cohaul.coordinator.offers import Desk
from cohaul.coordinator.rules import SharingRule
from cohaul.coordinator.truck_game import subsets
from cohaul.scenarios.model import Alliance
from cohaul.scenarios.names import in_natural_order
from cohaul.scenarios.ties import Named, highest_first, is_cheaper
from cohaul.solver import Search

EVERY_GROUP = 7  # the most suppliers for which every group is tried
PROMISING_GROUPS = 4  # how many groups one member smaller are tried beyond that


class CoordinatorAgent(mesa.Agent):  # type: ignore[misc, unused-ignore]
    def __init__(
        self,
        model: mesa.Model,
        post: Post,
        market: Market,
        terms: Alliance,
        rule: SharingRule,
        search: Search,
        planner: Planner,
    ) -> None:
        super().__init__(model)
        self.book = Book(market.as_declared([]), search, planner)
        self.desk = Desk(self.book, rule, terms.fee)
        self.alliances: list[Members] = []
        self.minutes: list[Minute] = []  # of the latest season
        self._post, self._terms, self._rule = post, terms, rule
        self._suppliers: Members = ()
        self._agreed: dict[str, Offer] = {}
        self._walked_out: set[str] = set()

    def call(self, market: Market, suppliers: Members) -> None:
        """Open a season: announce the terms to all in the market, and take their tenders."""
        present = (tuple(name for name in group if name in suppliers) for group in self.alliances)
        self.alliances = [group for group in present if len(group) > 1]
        standing = {name: group for group in self.alliances for name in group}
        terms = self._rule.name, self._terms.fee, self._terms.side_payments
        tenders = [self._post.ask(n, Call(*terms, standing.get(n, ()))) for n in suppliers]
        if (declared := market.as_declared(tenders)) != self.book.scenario:
            self.book.turn_to(declared)
            self.desk = Desk(self.book, self._rule, self._terms.fee)
        self.book.plan_alone(suppliers)
        self._suppliers, self.minutes = suppliers, []
        self._agreed, self._walked_out = {}, set()

    def negotiate(self, table: Members) -> None:
        """Form an alliance among those at the table, or else admit to and renew what stands."""
        standing, self.alliances = self.alliances, []
        old_members = {name for group in standing for name in group}
        if not standing:
            self._form(table)
        else:
            for group in self._admit(standing):
                self._renew(group)
            if self._terms.breakaways:
                self._regroup()
        for name in self._suppliers:
            walked_out = name in self._walked_out and name in old_members
            self._post.ask(name, Award(self._agreed.get(name), walked_out))

    def sound_out(self, group: Members) -> Round:
        """What a group would settle on, without binding it. It must have offers."""
        offers = self.desk.offers(group)
        if self._terms.side_payments:
            return put_offers(self._post, offers, side_payments=True)
        return Round(group, offers, declined=())

    def _offer(self, group: Members, forming: bool) -> Round | None:
        """Make binding offers, if the group can be made any. If all accept, it is an alliance."""
        if not (offers := self.desk.offers(group)):
            self.minutes.append(NotOffered(group, self.desk.refusals[group]))
            return None
        offered = put_offers(self._post, offers, self._terms.side_payments)
        self.minutes.append(Offered(offered, forming))
        if not offered.declined:
            self._agree(offered)
        return offered

    def _agree(self, offered: Round) -> None:
        self.alliances.append(offered.members)
        self._agreed |= offered.offers

    def _form(self, table: Members) -> None:
        """Try the whole table, then groups one member smaller, from the greatest saving down."""
        groups = [table]
        while len(groups[0]) > 1:
            self.desk.prepare(groups)
            declines: dict[Members, Members] = {}
            for group in self._by_saving({group: self.desk.saving(group) for group in groups}):
                offered = self._offer(group, forming=True)
                if offered and not offered.declined:
                    return
                declines[group] = offered.declined if offered else (*group, "")
            nearest = min(declines, key=lambda group: len(declines[group]))
            groups = self._one_smaller(nearest, declines[nearest])

    def _by_saving(self, savings: Mapping[Named, float]) -> list[Named]:
        alone = (self.book.cost((name,)) for name in self._suppliers)
        return highest_first(savings, sum(filter(math.isfinite, alone)))

    def _one_smaller(self, group: Members, declined: Members) -> list[Members]:
        smaller = {name: tuple(other for other in group if other != name) for name in group}
        if len(group) <= EVERY_GROUP:
            return list(smaller.values())
        ranked = self._by_saving({n: self.desk.likely_saving(smaller[n], group) for n in group})
        ranked.sort(key=lambda name: name not in declined)
        return [smaller[name] for name in ranked[:PROMISING_GROUPS]]

    def _admit(self, standing: list[Members]) -> list[Members]:
        """Quote to each outsider in turn, starting with the one who would add the most saving."""
        outsiders = [n for n in self._suppliers if all(n not in group for group in standing)]
        self.desk.prepare([*standing, *(_joined(g, [n]) for g in standing for n in outsiders)])
        savings = {n: max(self.desk.saving(_joined(g, [n])) for g in standing) for n in outsiders}
        standing = list(standing)
        for name in self._by_saving(savings):
            larger = {_joined(group, [name]): group for group in standing}
            quoted = {g: self.sound_out(g) for g in larger if self.desk.offers(g)}
            quotes = tuple(offered.offers[name] for offered in quoted.values())
            choices = self._post.ask(name, Quote(quotes)).choices if quotes else ()
            self.minutes += [
                NotOffered(g, self.desk.refusals[g]) for g in larger if g not in quoted
            ]
            if quotes and not choices:
                self.minutes.append(StayedOut(name, quotes))
            for choice in choices:
                if self._vote(name, quoted[choice], larger[choice]):
                    standing[standing.index(larger[choice])] = choice
                    break
        return standing

    def _vote(self, applicant: str, quoted: Round, members: Members) -> bool:
        ballots = {}
        if self._terms.admission != "open" and self.desk.offers(members):
            without = self.sound_out(members).offers
            ballots = {n: Ballot(applicant, quoted.offers[n], without[n]) for n in members}
        against = tuple(n for n, ballot in ballots.items() if not self._post.ask(n, ballot).yes)
        majority = self._terms.admission == "majority" and 2 * len(against) < len(members)
        admitted = not against or majority
        self.minutes.append(
            Applied(applicant, quoted.offers[applicant], ballots, against, admitted)
        )
        return admitted

    def _renew(self, group: Members) -> None:
        """Those who decline leave, and the rest get new offers."""
        while len(group) > 1:
            offered = self._offer(group, forming=False)
            if offered is None:
                return self._form(group)
            if not offered.declined:
                return None
            self._walked_out.update(offered.declined)
            group = tuple(name for name in group if name not in offered.declined)
        return None

    def _regroup(self) -> None:
        """Make one move: the group, of those whose members all gain, that gains most."""
        groups = [g for g in self._rival_groups() if len(g) > 1 and g not in self.alliances]
        self.desk.prepare(groups, lightly=True)
        gains = {group: self._declared_gain(group) for group in groups if self.desk.offers(group)}
        for group in self._by_saving({g: gain for g, gain in gains.items() if gain > 0}):
            offered = self.sound_out(group)
            invitations = {n: Invitation(offered.offers[n], self._agreed.get(n)) for n in group}
            if not offered.declined and all(
                self._post.ask(n, i).yes for n, i in invitations.items()
            ):
                self.minutes.append(Regrouped(invitations))
                return self._move(offered)
        return None

    def _rival_groups(self) -> list[Members]:
        everyone = self._suppliers
        if len(everyone) <= EVERY_GROUP:
            return subsets(everyone, range(2, len(everyone) + 1))
        outsiders = tuple(name for name in everyone if name not in self._agreed)
        mergers = [_joined(a, b) for a, b in combinations(self.alliances, 2)]
        smaller = [g for group in self.alliances for g in subsets(group, [len(group) - 1])]
        return list(dict.fromkeys([*subsets(everyone, [2]), *smaller, *mergers, outsiders]))

    def _declared_gain(self, group: Members) -> float:
        """How much less a group would pay in all than it does now, as far as the tenders tell."""
        now = sum(map(self._declared_cost, group))
        then = self.book.cost(group) + self._terms.fee * len(group)
        return now - then if is_cheaper(then, now) else 0.0

    def _declared_cost(self, name: str) -> float:
        if (offer := self._agreed.get(name)) is None:
            return self.book.cost((name,))
        holding = self.book.solution(offer.members).pricing.holding[name]
        return holding + offer.transport_bill + offer.fee - offer.rebate

    def _move(self, offered: Round) -> None:
        movers = set(offered.members)
        broken = [group for group in self.alliances if movers.intersection(group)]
        for group in broken:
            self.alliances.remove(group)
            if not movers.issuperset(group):
                self._walked_out.update(movers.intersection(group))
            for name in group:
                del self._agreed[name]
        self._agree(offered)
        for group in broken:
            self._renew(tuple(name for name in group if name not in movers))


def _joined(group: Sequence[str], others: Iterable[str]) -> Members:
    return in_natural_order([*group, *others])
