"""A season's moves in words, each with its reason in the figures of the supplier's own books.

The story is netted like the accounts: a deal that a later move undid is not told as a deal.
"""

from collections.abc import Iterable, Iterator, Mapping

from cohaul.agents.hooks import call
from cohaul.agents.messages import Members, Offer
from cohaul.agents.supplier import SupplierAgent
from cohaul.coalitions.costs import CoalitionCosts
from cohaul.coalitions.sharing_groups import loners
from cohaul.coordinator import log
from cohaul.coordinator.bargaining import Round
from cohaul.coordinator.protocol.negotiation import Negotiation
from cohaul.games.game import label
from cohaul.scenarios.model import Event
from cohaul.scenarios.ties import is_cheaper, lowest_first
from cohaul.scenarios.wording import amount, amounts, listed
from cohaul.simulation.records import Move, Season


class Reasons:
    def __init__(
        self, season: Season, suppliers: Mapping[str, SupplierAgent], costs: CoalitionCosts
    ) -> None:
        self._season, self._suppliers, self._costs = season, suppliers, costs

    def move(self, kind: str, who: Members, reason: str, close: bool = False) -> Move:
        return Move(self._season.number, kind, who, reason, close)

    def decision(
        self, kind: str, verb: str, name: str, offer: Offer, offered: Round | None = None
    ) -> Move:
        agent = self._suppliers[name]
        cost, limit = agent.cost(offer), self._limit(name, offer)
        asked, alone, most = amounts(cost, agent.cost_alone, limit)
        reason = f"{name} {verb}. It is asked {asked} and pays {alone} alone"
        if (today := self._season.accounts[name].today) is not None:
            reason += f" ({amounts(today, cost, limit)[0]} today)"
        differs = is_cheaper(*sorted([limit, agent.cost_alone]))
        reason += f", and its limit is {most}." if differs else "."
        if offered and offered.haggles and name in (last := offered.haggles[-1]).asks:
            ask, pledged = amounts(last.asks[name], sum(last.pledges.values()))
            all_asks = (
                f" of the {amount(sum(last.asks.values()))} asked" if len(last.asks) > 1 else ""
            )
            reason += f" It held out for a rebate of {ask}, and the others pledged {pledged}"
            reason += f"{all_asks} in all."
        elif kind not in ("joins", "waits") and not is_cheaper(limit, cost):
            reason += " Its strategy is against it."
        return self.move(kind, (name,), reason, self.is_close(name, offer))

    def stayed_out(self, name: str, quotes: tuple[Offer, ...]) -> Move:
        best = lowest_first(dict(enumerate(map(self._suppliers[name].cost, quotes))))[0]
        return self.decision("stays_out", "stays out", name, quotes[best])

    def applied(self, entry: log.Applied) -> Move:
        name = entry.supplier
        others = label(n for n in entry.quote.members if n != name)
        reason = f"{name} applies to {others} and is {'admitted' if entry.admitted else 'refused'}."
        close = self.is_close(name, entry.quote)
        for voter, ballot in entry.ballots.items():
            before, after = map(
                self._suppliers[voter].cost, (ballot.without, ballot.with_applicant)
            )
            if voter in entry.won_over:
                reason += f" The offer of a side payment wins {voter}'s vote."
                continue
            close |= abs(after - before) < self._doubt(ballot.without.members, entry.quote.members)
            if voter in entry.against:
                reason += " {} votes no, {} it would pay {} instead of {}.".format(
                    voter, "as" if after > before else "though", *amounts(after, before)
                )
        return self.move("admitted" if entry.admitted else "refused", (name,), reason, close)

    def regrouped(self, offered: Round) -> Move:
        group, accounts = offered.members, self._season.accounts
        if all(accounts[name].began_in == group for name in group):
            return self.move("stays", group, f"{listed(group)} stay together, by themselves.")
        changes, close = [], False
        for name, offer in offered.offers.items():
            agent, old = self._suppliers[name], offer.instead_of
            after, before = agent.cost(offer), agent.cost(old) if old else agent.cost_alone
            if before <= after < self._limit(name, offer):
                changes.append(f"{name} pays {amount(after)} and is spared the cost of moving")
            else:
                changes.append("{} pays {} instead of {}".format(name, *amounts(after, before)))
            gain = self._limit(name, offer) - after
            close |= gain < self._doubt(group, old.members if old else (name,))
        had = [o.instead_of.members for o in offered.offers.values() if o.instead_of]
        if not had or not any(accounts[name].began_in for name in group):
            kind, verb = "forms", "form an alliance of their own"
        elif all(set(members) <= set(group) for members in had):
            kind, verb = "merge", "merge into one alliance"
        else:
            kind, verb = "breakaway", "break away together"
        return self.move(kind, group, f"{listed(group)} {verb}: {listed(changes)}.", close)

    def is_close(self, name: str, offer: Offer) -> bool:
        """Whether search error could reverse a supplier's decision. False if it gets a rebate."""
        margin = abs(float(self._suppliers[name].cost(offer)) - self._limit(name, offer))
        return offer.rebate <= 0 and margin < self._doubt(offer.members, (name,))

    def _limit(self, name: str, offer: Offer) -> float:
        return call(SupplierAgent.limit_for, self._suppliers[name], offer)

    def _doubt(self, one: Members, other: Members) -> float:
        return self._costs.spread(one) + self._costs.spread(other)


class Storyteller:
    def __init__(
        self, season: Season, suppliers: Mapping[str, SupplierAgent], talks: Negotiation
    ) -> None:
        self._season, self._talks = season, talks
        self._reasons = Reasons(season, suppliers, talks.proposer.costs)
        self._move = self._reasons.move
        offered = [m.round for m in talks.log if isinstance(m, log.Offered)]
        self._last_declined = {name: r for r in offered for name in r.declined}

    def tell(self, events: Iterable[Event]) -> list[Move]:
        moves = [self._event(event) for event in events]
        for entry in self._talks.log:
            moves += self._moves_of(entry)
        accounts = self._season.accounts
        let_in = {m.suppliers for m in moves if m.kind == "admitted"}
        let_in -= {m.suppliers for m in moves if m.kind == "withdraws"}
        for name, account in accounts.items():
            if (name,) in let_in and not account.alliance:
                moves.append(self._move("left_out", (name,), f"{name} is left out after all."))
            if account.began_in and not account.alliance and not self._talks.has_quit(name):
                moves.append(self._move("left_alone", (name,), f"{name} is left on its own."))
        if costs := {
            name: f"{name} pays {listed(items)}"
            for name, a in accounts.items()
            if (items := _named({"to leave": a.exit_cost, "to join": a.entry_cost}))
        }:
            moves.append(self._move("moving_costs", tuple(costs), f"{'. '.join(costs.values())}."))
        return moves

    def _moves_of(self, entry: log.LogEntry) -> Iterator[Move]:
        match entry:
            case log.Offered(offered, forming):
                yield from (self._declined(name, offered, forming) for name in offered.declined)
                if self._stands(offered):
                    yield from self._deal(offered, forming)
            case log.NotOffered(members, reason):
                yield self._move("no_offer", members, f"{label(members)} gets no offer. {reason}")
            case log.NoOtherPlan(members, reason):
                words = f"{label(members)} is offered no other plan. {reason}"
                yield self._move("no_other_plan", members, words)
            case log.StayedOut(name, quotes):
                yield self._reasons.stayed_out(name, quotes)
            case log.Applied():
                yield self._reasons.applied(entry)
            case log.Regrouped(offered):
                if self._stands(offered):
                    yield self._reasons.regrouped(offered)
                    yield from self._terms(offered)
            case log.GaveNotice(offered, leavers):
                yield self._notice(leavers, f" for {label(offered.members)}")
            case log.Outbid(asks):
                # The other groups would have moved only if they had been made to pay for these.
                for group, ask in ((g, ask) for g, ask in asks.items() if is_cheaper(1, 1 + ask)):
                    words = f"{listed(group)} would move together, and stay for {amount(ask)} more."
                    yield self._move("outbid", group, words)

    def _stands(self, offered: Round) -> bool:
        return self._talks.deals.get(offered.members) is offered

    def _event(self, event: Event) -> Move:
        who = (event.supplier,) if event.supplier else ()
        if event.factor is None:
            verb = "arrives in" if event.kind == "arrives" else "departs from"
            return self._move(event.kind, who, f"{event.supplier} {verb} the market.")
        demand = f"{event.supplier}'s demand" if event.supplier else "Demand"
        what = {"demand": demand, "fuel_price": "The fuel price", "rent": "Truck rent"}[event.kind]
        change = (
            f"{'rises' if event.factor >= 1 else 'falls'} by {100 * abs(event.factor - 1):.4g}%"
        )
        return self._move(event.kind, who, f"{what} {change}.")

    def _declined(self, name: str, offered: Round, forming: bool) -> Move:
        kind, verb = "declines", f"declines {label(offered.members)}"
        if not forming and self._last_declined[name] is offered:
            award, account = self._talks.award(name), self._season.accounts[name]
            if award.walked_out and not (award.offer and award.offer.instead_of):
                kind = verb = "leaves"
            elif not account.began_in and not account.alliance:
                kind = verb = "withdraws"
        return self._reasons.decision(kind, verb, name, offered.offers[name], offered)

    def _deal(self, offered: Round, forming: bool) -> Iterator[Move]:
        members, offers = offered.members, offered.offers
        if forming:
            close = any(self._reasons.is_close(name, offer) for name, offer in offers.items())
            yield self._move("forms", members, f"{listed(members)} form an alliance.", close)
        for name in () if forming else members:
            if not self._season.accounts[name].began_in:
                others = label(n for n in members if n != name)
                yield self._reasons.decision("joins", f"joins {others}", name, offers[name])
        yield from self._terms(offered)

    def _terms(self, offered: Round) -> Iterator[Move]:
        members, offers, season = offered.members, offered.offers, self._season
        for name in members:
            if name in offered.bound:
                if name not in self._talks.waiting:
                    yield self._notice((name,))
            elif season.accounts[name].began_in and season.losing_seasons[name]:
                yield self._reasons.decision(
                    "waits", "sits through a losing season", name, offers[name]
                )
        if members in season.replanning_costs:
            yield self._replanned(members)
        if rebates := [
            f"{n} {'gets' if o.rebate > 0 else 'pays'} {amount(abs(o.rebate))}"
            for n, o in offers.items()
            if o.rebate
        ]:
            yield self._move("side_payments", members, f"In side payments, {listed(rebates)}.")

    def _notice(self, who: Members, purpose: str = "") -> Move:
        served, are = min(self._season.notice_served[n] for n in who), "are" if who[1:] else "is"
        free = self._season.number + self._talks.terms.notice_seasons - served + 1
        words = f"{listed(who)} {are} under notice, and may leave{purpose} from season {free}."
        return self._move("gives_notice", who, words)

    def _replanned(self, members: Members) -> Move:
        solution, extra = self._season.plans[members], self._season.replanning_costs[members]
        cost, cheapest = amounts(solution.total_cost, solution.total_cost - extra)
        reason = (
            f"{listed(members)} all stay in with another plan. It costs {cost}, against {cheapest} "
            "for the plan that was declined."
        )
        lone = loners(self._season.scenario.of(members), solution.plan)
        if lone == members:
            reason += " That only amounts to sharing no truck."
        elif lone:
            reason += f" For {listed(lone)}, that only amounts to sharing no truck."
        return self._move("replanned", members, reason)


def _named(costs: Mapping[str, float]) -> list[str]:
    return [f"{amount(cost)} {what}" for what, cost in costs.items() if cost]
