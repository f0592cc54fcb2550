"""The rules at one table: proposing, answering, and the deals that come of it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

from cohaul.classroom.case import Case, Members, PricedMarket, Shares, rounded
from cohaul.classroom.records import GameTable, Phase, Proposal, Refused
from cohaul.games.game import label
from cohaul.scenarios.wording import listed


class Note(Protocol):
    """A callback that records a move in the game's log."""

    def __call__(
        self, company: str, action: str, shares: Shares, proposal: int | None = None, why: str = ""
    ) -> None: ...


@dataclass
class Play:
    """The bargaining at one table in one phase. Each action returns a message for its player."""

    case: Case
    phase: Phase
    table: GameTable
    note: Note

    @property
    def market(self) -> PricedMarket:
        return self.case.markets[self.phase.market]

    @cached_property
    def savings(self) -> dict[Members, float]:
        return open_groups(self.case, self.phase)

    def deal_of(self, name: str) -> Shares:
        return next((deal for deal in self.table.deals if name in deal), {})

    def saves(self, name: str) -> float:
        return self.deal_of(name).get(name, 0.0)

    def loses(self, name: str) -> bool:
        """Whether a company is in a deal that is worse for it than going alone."""
        return bool(self.deal_of(name)) and self.saves(name) < self.market.least.get(name, 0.0)

    def deserts(self, name: str, members: Members) -> bool:
        return not self.deal_of(name).keys() <= set(members)

    def may_take(self, name: str, shares: Shares) -> bool:
        """Whether a company may accept these shares. It leaves partners only for a better deal."""
        return not self.deserts(name, tuple(shares)) or shares[name] > self.saves(name)

    def open_phase(self) -> None:
        """Carry the deals into a new phase. Members share any change in their saving equally."""
        table = self.table
        table.proposals, table.staying, table.holdouts, table.initiatives = [], [], {}, []
        if self.phase.kind == "rule":
            return self._impose(tuple(n for n in self.case.companies if n not in self.phase.out))
        for deal in list(table.deals):
            if tuple(deal) not in self.savings:
                gone = [f"{name} has left the market." for name in deal if name in self.phase.out]
                self._dissolve(deal, " ".join(gone) or "It is not possible in this phase.")
            elif (shares := rounded(deal, self.savings[tuple(deal)], self.case.decimals)) != deal:
                deal.update(shares)
                self.note("", "repriced", shares)
        return None

    def propose(
        self, name: str, shares: Mapping[str, float], counters: int | None = None, why: str = ""
    ) -> str:
        """Propose shares in place of one's last proposal, declining proposal number `counters`."""
        self._bargaining()
        terms = self._checked(name, shares)
        answered = None if counters is None else self._open(name, counters)
        for old in [p for p in self.table.proposals if p is answered or p.proposer == name]:
            self.table.proposals.remove(old)
            if old.proposer == name:
                self.note(name, "withdraws", old.shares, old.number)
            else:
                self.note(name, "counters", old.shares, old.number, why)
        self.table.proposals_made = number = self.table.proposals_made + 1
        proposal = Proposal(number=number, proposer=name, shares=terms, accepted=[name], reason=why)
        proposal.is_counter = answered is not None
        self.table.proposals.append(proposal)
        self.note(name, "proposes", terms, number)
        return f"Your proposal has gone to {listed(proposal.awaited)}."

    def accept(self, name: str, number: int) -> str:
        proposal = self._open(name, number)
        if name not in proposal.accepted:
            self._require_better(name, proposal.shares)
            proposal.accepted.append(name)
            self.note(name, "accepts", proposal.shares, number)
        if proposal.awaited:
            return f"You accepted. It still needs {listed(proposal.awaited)}."
        self._strike(proposal)
        return f"It is a deal. You save {self.case.text(proposal.shares[name])}."

    def decline(self, name: str, number: int, why: str = "") -> str:
        proposal = self._open(name, number)
        self.table.proposals.remove(proposal)
        own = proposal.proposer == name
        self.note(name, "withdraws" if own else "declines", proposal.shares, number, why)
        return "You withdrew your proposal." if own else "You declined, so that proposal is off."

    def stay(self, name: str) -> str:
        if self.phase.kind != "rule" or not self.deal_of(name):
            raise Refused("There is no bill for you to accept just now.")
        if name not in self.table.staying:
            self.table.staying.append(name)
            self.note(name, "stays", self.deal_of(name))
        return "You stay. If anyone leaves, you get a new bill and decide again."

    def leave(self, name: str) -> str:
        if not (deal := self.deal_of(name)):
            raise Refused("You are in no deal.")
        if self.phase.kind != "rule" and not self.loses(name):
            raise Refused("A deal stands until you take a better one, and alone is no better.")
        self.note(name, "leaves", deal)
        if self.phase.kind == "rule":
            self._impose(tuple(other for other in deal if other != name))
        else:
            self._dissolve(deal, f"{name} has left it.")
        return "You have left, and go alone."

    def _impose(self, members: Members) -> None:
        shares = self.market.ruled(self.phase.rule, members)
        self.table.deals, self.table.staying = [shares] if shares else [], []
        if shares:
            self.note("", "billed", shares)
        elif len(members) > 1:
            self.note("", "unbilled", {}, why=f"The rule has no bills for {label(members)}.")

    def _strike(self, proposal: Proposal) -> None:
        table, members = self.table, proposal.shares.keys()
        table.proposals.remove(proposal)
        for deal in [deal for deal in table.deals if deal.keys() & members]:
            if movers := [name for name in deal if name in members and deal.keys() - members]:
                self._dissolve(deal, f"{listed(movers)} took a better one.")
            else:
                table.deals.remove(deal)
        table.deals.append(dict(proposal.shares))
        self.note("", "deal", proposal.shares, proposal.number)
        # A yes that was given before this deal must not be able to undo it for a worse one.
        for other in list(table.proposals):
            worse = [n for n in other.accepted if n in members and other.shares[n] <= self.saves(n)]
            if worse:
                table.proposals.remove(other)
                why = f"{listed(worse)} took another deal."
                self.note("", "lapses", other.shares, other.number, why)

    def _dissolve(self, deal: Shares, why: str) -> None:
        self.table.deals.remove(deal)
        self.note("", "ends", deal, why=why)

    def _bargaining(self) -> None:
        if self.phase.kind == "rule":
            raise Refused("The rule sets the shares in this phase. You can only stay or leave.")

    def _open(self, name: str, number: int) -> Proposal:
        for proposal in self.table.proposals:
            if proposal.number == number and name in proposal.shares:
                return proposal
        raise Refused("That proposal is no longer open. The news below says why.")

    def _checked(self, name: str, shares: Mapping[str, float]) -> Shares:
        case, members = self.case, self.case.in_order(shares)
        if name not in members or len(members) < 2 or len(members) < len(shares):
            raise Refused("A group is you and at least one other company at your table.")
        if gone := [member for member in members if member in self.phase.out]:
            raise Refused(f"{gone[0]} is not in the market.")
        if self.phase.kind == "pairs" and len(members) > 2:
            raise Refused("Only pairs may form in this phase.")
        if (saving := self.savings.get(members, 0.0)) <= 0:
            raise Refused(f"{label(members)} would save nothing, so there is nothing to share.")
        if not all(0 <= share < math.inf for share in shares.values()):
            raise Refused(f"Each share is from 0 to {case.text(saving)}, which is all the saving.")
        terms = {member: round(shares[member], case.decimals) + 0.0 for member in members}
        if any(abs(terms[member] - shares[member]) > case.step / 1000 for member in members):
            raise Refused(f"Give amounts in steps of {case.text(case.step)}.")
        if abs(sum(terms.values()) - saving) > case.step / 2:
            given, due = case.text(sum(terms.values())), case.text(saving)
            raise Refused(f"The shares add up to {given}, but the group saves {due}.")
        if terms == self.deal_of(name):
            raise Refused("That is the deal that you have.")
        self._require_better(name, terms)
        return terms

    def _require_better(self, name: str, shares: Shares) -> None:
        if not self.may_take(name, shares):
            now = self.case.text(self.saves(name))
            raise Refused(f"You may leave your partners only to save more than the {now} you have.")


def open_groups(case: Case, phase: Phase) -> dict[Members, float]:
    """The groups that may form in a phase, with their savings."""
    return {
        members: saving
        for members, saving in case.markets[phase.market].savings.items()
        if not set(members) & set(phase.out) and (phase.kind != "pairs" or len(members) == 2)
    }
