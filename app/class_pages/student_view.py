"""All that one student may know. The student's templates are given nothing else."""

from functools import cached_property
from typing import Any, NamedTuple

from cohaul.class_pages.debrief_view import DebriefView
from cohaul.class_pages.seats import SeatView, colour, seat_views
from cohaul.classroom import phases
from cohaul.classroom.case import Case
from cohaul.classroom.debrief import reviews
from cohaul.classroom.game import Game
from cohaul.classroom.records import GameTable, LoggedMove, Proposal
from cohaul.games.game import label
from cohaul.scenarios.wording import listed

NEWS_SHOWN = 12
TASKS = {
    "pairs": "Find one partner, and agree how to split what you save.",
    "groups": "Form any group, and agree how to split what it saves.",
    "rule": "The rule sets your bill. You only decide whether to stay.",
}
ANSWERS = {"accepts": "accepted", "declines": "declined", "counters": "countered"}


class OfferView(NamedTuple):
    number: int
    heading: str
    reason: str
    rows: list[tuple[str, str, bool]]  # each member, its share, and whether it has accepted
    remark: str
    good: bool
    own: bool
    accepted: bool
    may_accept: bool
    shares: list[float | None]  # by company, to start a counter from


class StudentView:
    def __init__(self, game: Game, table: GameTable, me: str) -> None:
        case, room, play = game.case, game.room, game.play(table)
        self._game, self._table, self._play, self._text = game, table, play, case.text
        self.me, self.colour, self.table = me, colour(case, me), table.number
        self.student, self.solo, self.status = table.seats[me].student, room.solo, room.status
        self.in_phase = room.in_phase
        self.handed_over = table.seats[me].stand_in == "teacher"
        self.in_market, self.unit = me not in play.phase.out, case.unit
        self.may_act = room.status == "running" and self.in_market and not self.handed_over
        self.imposed = play.phase.kind == "rule"
        self.partners = listed(name for name in play.deal_of(me) if name != me)
        self.saves, self.loses = case.text(play.saves(me)), play.loses(me)
        self.staying = me in table.staying
        self.undecided = listed(n for n in play.deal_of(me) if n not in table.staying)
        self.last_phase = phases.usual_next(case, room) is None

    @property
    def banner(self) -> tuple[str, list[str]]:
        phase, number = self._play.phase, len(self._game.room.phases)
        title, lines = {
            "lobby": (
                f"You are {self.me}",
                ["Sit with your table. Your books open when the game starts."],
            ),
            "running": (f"Phase {number}: {phases.title(phase)}", [phase.news, TASKS[phase.kind]]),
            "paused": ("Paused", ["The teacher has stopped the clock."]),
            "between": (f"Phase {number} is over", ["Wait for the teacher."]),
            "finished": ("The game is over", []),
        }[self.status]
        if not self.in_market and self.status != "finished":
            lines = [phase.news, "Your company is not in the market now. You can watch."]
        if self.handed_over:
            lines = ["The teacher has handed your seat to an agent for now."]
        return title, [line for line in lines if line]

    @property
    def books(self) -> list[tuple[str, str]]:
        market, verb = self._play.market, "earn" if self._game.case.profits else "pay"
        alone = market.alone(self.me)
        rows = [(f"Alone you {verb}", self._cost(alone))]
        if self.partners:
            together = self._cost(alone - self._play.saves(self.me))
            rows.append((f"With {self.partners} you {verb}", together))
        if least := market.least.get(self.me):
            rows.append(("Your company wants to save at least", self._text(least)))
        return rows

    @property
    def offers(self) -> list[OfferView]:
        return [self._offer(p) for p in self._table.proposals if self.me in p.shares]

    @property
    def form(self) -> dict[str, Any] | None:
        """The proposal form's data, with the student's own groups; None if they cannot propose."""
        if self.imposed or not self.in_market or not self.in_phase:
            return None
        case, play = self._game.case, self._play
        number = {name: n for n, name in enumerate(case.companies)}
        return {
            "companies": [
                {"name": name, "colour": colour(case, name), "out": name in play.phase.out}
                for name in case.companies
            ],
            "me": number[self.me],
            "pairs": play.phase.kind == "pairs",
            "decimals": case.decimals,
            "groups": [
                {"members": [number[name] for name in members], "saving": saving}
                for members, saving in play.savings.items()
                if self.me in members
            ],
        }

    @property
    def seats(self) -> list[SeatView]:
        return seat_views(self._game, self._table)

    @property
    def deals(self) -> list[str]:
        """The table's deals. Members are public, and shares are shown to those who agreed them."""
        deals = []
        for deal in self._table.deals:
            known = self._game.room.reveal == "books" or (self.me in deal and not self.imposed)
            shares = ", ".join(f"{name} saves {self._text(share)}" for name, share in deal.items())
            deals.append(shares if known else f"{listed(deal)} share trucks")
        return deals

    @property
    def other_groups(self) -> list[tuple[str, str]]:
        savings = self._play.savings if self._game.room.reveal != "own" else {}
        return [(label(g), self._text(saving)) for g, saving in savings.items() if self.me not in g]

    @property
    def other_books(self) -> list[tuple[str, str]]:
        names = self._game.case.companies if self._game.room.reveal == "books" else ()
        return [(name, self._cost(self._play.market.alone(name))) for name in names]

    @cached_property
    def news(self) -> list[str]:
        lines: list[str] = []
        phase = len(self._game.room.phases)
        for move in reversed(self._game.moves):
            if move.phase != phase or len(lines) == NEWS_SHOWN:
                break
            if move.table == self.table and (line := told(move, self.me, self._game.case)):
                lines.append(line)
        return lines

    @property
    def ending(self) -> list[DebriefView]:
        """The table's debriefs, latest first. Others' figures are hidden until revealed."""
        if self.status != "finished":
            return []
        case, reveal = self._game.case, self._game.room.reveal
        only = None if reveal == "books" else self.me
        return [DebriefView(case, r, only) for r in reversed(reviews(self._game, [self._table]))]

    def _cost(self, amount: float) -> str:
        return self._text(-amount if self._game.case.profits else amount)

    def _offer(self, proposal: Proposal) -> OfferView:
        me, play, shares = self.me, self._play, proposal.shares
        change, own = shares[me] - play.saves(me), proposal.proposer == me
        remark = f"You would save {self._text(shares[me])}"
        if self.partners and change:
            remark += f", which is {self._text(abs(change))} {'more' if change > 0 else 'less'}"
        remark += "."
        if play.deserts(me, tuple(shares)):
            remark += f" It ends your deal with {self.partners}."
        by_agent = " (agent)" if self._table.seats[proposal.proposer].by_agent else ""
        verb = "counters" if proposal.is_counter else "proposes"
        return OfferView(
            number=proposal.number,
            heading="Your proposal" if own else f"{proposal.proposer}{by_agent} {verb}",
            reason=proposal.reason,
            rows=[(name, self._text(s), name in proposal.accepted) for name, s in shares.items()],
            remark=remark,
            good=change > 0,
            own=own,
            accepted=me in proposal.accepted,
            may_accept=play.may_take(me, shares),
            shares=[shares.get(name) for name in self._game.case.companies],
        )


def told(move: LoggedMove, me: str, case: Case) -> str | None:
    """Describe a move to the company `me`, hiding others' shares. None if it is not to be told."""
    who = move.company if move.player else f"{move.company} (agent)"
    if move.company == me:
        who = "You" if move.player else "An agent in your seat"
    group, why, mine = label(move.shares), f" {move.reason}".rstrip(), me in move.shares
    share = case.text(move.shares[me]) if mine else ""
    match move.action:
        case "proposes" if mine:
            return f"{who} proposed {group}, with {share} for you."
        case "accepts" | "declines" | "counters" if mine:
            return f"{who} {ANSWERS[move.action]} the proposal for {group}.{why}"
        case "withdraws" if mine:
            return f"{who} withdrew the proposal for {group}."
        case "lapses" if mine:
            return f"The proposal for {group} lapsed.{why}"
        case "deal":
            return f"{listed(move.shares)} made a deal." + (f" You save {share}." if mine else "")
        case "ends":
            return f"The deal of {group} has ended.{why}"
        case "repriced" if mine:
            return f"Your deal's saving has changed. Split equally, that leaves you {share}."
        case "billed" if mine:
            return f"The rule has billed {group}. You save {share}."
        case "unbilled":
            return move.reason
        case "stays" | "leaves":
            return f"{who} chose to {move.action[:-1]}."
        case "steps in":
            return f"An agent plays {move.company} for now.{why}"
        case "is back" | "sits down" if move.company != me:
            return f"{move.player} {move.action} as {move.company}."
    return None
