"""The coordinator's minutes retold with a reason for each move, from the suppliers' own books."""

from collections.abc import Iterable, Iterator, Mapping

from cohaul.agents.messages import Members, Offer
from cohaul.agents.supplier import SupplierAgent
from cohaul.coordinator.bargaining import Round
from cohaul.coordinator.book.book import Book
from cohaul.coordinator.minutes import Applied, Minute, NotOffered, Offered, Regrouped, StayedOut
from cohaul.games.game import label
from cohaul.scenarios.model import Event
from cohaul.scenarios.ties import lowest_first
from cohaul.scenarios.wording import amount, amounts, listed
from cohaul.simulation.records import Move


class Storyteller:
    """Make it when a season opens, while the suppliers have the standing that they decide by."""

    def __init__(self, season: int, suppliers: Mapping[str, SupplierAgent], book: Book) -> None:
        self._season, self._suppliers, self._book = season, suppliers, book
        self._limits = {name: agent.limit for name, agent in suppliers.items()}
        self._was_in = {name: agent.alliance for name, agent in suppliers.items()}

    def tell(self, events: Iterable[Event], minutes: Iterable[Minute]) -> list[Move]:
        moves = [self._event(event) for event in events]
        for minute in minutes:
            match minute:
                case Offered():
                    moves += self._offered(minute.round, minute.forming)
                case NotOffered(members, reason):
                    moves.append(
                        self._move("no_offer", members, f"{label(members)} gets no offer. {reason}")
                    )
                case StayedOut(name, quotes):
                    quote = quotes[
                        lowest_first(dict(enumerate(map(self._suppliers[name].cost, quotes))))[0]
                    ]
                    moves.append(self._decision("stays_out", "stays out", name, quote))
                case Applied():
                    moves.append(self._applied(minute))
                case Regrouped():
                    moves.append(self._regrouped(minute))
        for name, agent in self._suppliers.items():
            left = any(name in move.suppliers for move in moves if move.kind == "leaves")
            if self._was_in[name] and not agent.alliance and not left:
                moves.append(self._move("left_alone", (name,), f"{name} is left on its own."))
        return moves

    def _move(self, kind: str, who: Members, reason: str, close: bool = False) -> Move:
        return Move(self._season, kind, who, reason, close)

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

    def _offered(self, offered: Round, forming: bool) -> Iterator[Move]:
        members, offers = offered.members, offered.offers
        for name in offered.declined:
            if forming:
                kind, verb = "declines", f"declines {label(members)}"
            else:
                kind, verb = (
                    ("leaves", "leaves") if self._was_in[name] else ("withdraws", "withdraws")
                )
            yield self._decision(kind, verb, name, offers[name], offered)
        if offered.declined:
            return
        close = tuple(n for n in members if self._is_close(n, offers[n]))
        if forming:
            yield self._move("forms", members, f"{listed(members)} form an alliance.", bool(close))
        for name in members:
            if self._was_in[name] and self._suppliers[name].losing_seasons:
                yield self._decision("waits", "sits through a losing season", name, offers[name])
            elif not forming and not self._was_in[name]:
                yield self._decision(
                    "joins", f"joins {label(n for n in members if n != name)}", name, offers[name]
                )
        if rebates := [
            f"{n} {'gets' if o.rebate > 0 else 'pays'} {amount(abs(o.rebate))}"
            for n, o in offers.items()
            if o.rebate
        ]:
            yield self._move("side_payments", members, f"In side payments, {listed(rebates)}.")

    def _decision(
        self, kind: str, verb: str, name: str, offer: Offer, offered: Round | None = None
    ) -> Move:
        agent, limit = self._suppliers[name], self._limits[name]
        cost, alone, most = amounts(agent.cost(offer), agent.cost_alone, limit)
        reason = f"{name} {verb}. It is asked {cost} and pays {alone} alone"
        if agent.cost_today is not None:
            reason += f" ({amounts(agent.cost_today, agent.cost(offer), limit)[0]} today)"
        reason += f", and its limit is {most}." if limit != agent.cost_alone else "."
        if offered and offered.haggles and name in (last := offered.haggles[-1]).asks:
            ask, pledged = amounts(last.asks[name], sum(last.pledges.values()))
            reason += (
                f" It held out for a rebate of {ask}, and the others pledged {pledged} in all."
            )
        return self._move(kind, (name,), reason, self._is_close(name, offer))

    def _applied(self, minute: Applied) -> Move:
        name = minute.supplier
        others = label(n for n in minute.quote.members if n != name)
        reason = (
            f"{name} applies to {others} and is {'admitted' if minute.admitted else 'refused'}."
        )
        close = self._is_close(name, minute.quote)
        for voter, ballot in minute.ballots.items():
            before, after = map(
                self._suppliers[voter].cost, (ballot.without, ballot.with_applicant)
            )
            close |= abs(after - before) < self._doubt(ballot.without.members, minute.quote.members)
            if voter in minute.against:
                reason += " {} votes no, as it would pay {} instead of {}.".format(
                    voter, *amounts(after, before)
                )
        return self._move("admitted" if minute.admitted else "refused", (name,), reason, close)

    def _regrouped(self, minute: Regrouped) -> Move:
        group, changes, close = tuple(minute.invitations), [], False
        had = {i.instead_of.members for i in minute.invitations.values() if i.instead_of}
        for name, invitation in minute.invitations.items():
            agent, old = self._suppliers[name], invitation.instead_of
            after, before = (
                agent.cost(invitation.offer),
                agent.cost(old) if old else agent.cost_alone,
            )
            changes.append("{} pays {} instead of {}".format(name, *amounts(after, before)))
            close |= before - after < self._doubt(group, old.members if old else (name,))
        if not had:
            kind, verb = "forms", "form an alliance of their own"
        elif all(set(members) <= set(group) for members in had):
            kind, verb = "merge", "merge into one alliance"
        else:
            kind, verb = "breakaway", "break away together"
        return self._move(kind, group, f"{listed(group)} {verb}: {listed(changes)}.", close)

    def _is_close(self, name: str, offer: Offer) -> bool:
        """A rebate is set to meet a limit, so that nearness says nothing about the plans."""
        margin = abs(self._suppliers[name].cost(offer) - self._limits[name])
        return offer.rebate <= 0 and margin < self._doubt(offer.members, (name,))

    def _doubt(self, one: Members, other: Members) -> float:
        return self._book.entry(one).spread + self._book.entry(other).spread
