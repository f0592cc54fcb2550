"""A class game: its tables, its clock, and what students and the teacher may do.

It has no clock of its own: `tick` tells it how much time has passed. Every action holds one lock,
so that two at the same instant are taken one after the other.
"""

import secrets
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from threading import RLock

from cohaul.classroom import opponents, phases
from cohaul.classroom.bargaining import Play
from cohaul.classroom.case import Case, Shares
from cohaul.classroom.records import GameTable, LoggedMove, Refused, Room, Seat
from cohaul.classroom.seating import checked_name, free_seat, new_table, new_token, own_seat

CODE_LETTERS, CODE_LENGTH = "BCDFGHJKLMNPQRSTVWXZ", 5  # no vowels, so no words
BURST, MOVES_A_SECOND = 8, 0.5  # for each seat
INITIATIVE_SECONDS = 8.0  # of quiet at a table, before an agent makes a proposal of its own
NOT_NOW = {
    "lobby": "The game has not started yet.",
    "paused": "The teacher has paused the game.",
    "between": "This phase is over.",
    "finished": "The game is over.",
}


class Game:
    def __init__(
        self, case: Case, room: Room, tables: list[GameTable], moves: list[LoggedMove]
    ) -> None:
        self.case, self.room, self.tables, self.moves = case, room, tables, moves
        self.lock = RLock()
        self.revisions: Counter[int] = Counter()  # of each table, and of the room as 0
        self.silence: dict[str, float] = {}  # seconds since each token was heard from
        self._spent: dict[str, float] = {}  # of each token's burst of moves
        self._quiet: dict[int, float] = {}  # seconds since each table's last move

    @classmethod
    def new(cls, case: Case) -> "Game":
        code = "".join(secrets.choice(CODE_LETTERS) for _ in range(CODE_LENGTH))
        return cls(case, Room(code=code, teacher_token=new_token(), late=case.late), [], [])

    @classmethod
    def solo(cls, case: Case, company: str) -> tuple["Game", str]:
        """Start an untimed game for one player. Returns the game and that player's token."""
        game, table, token = cls.new(case), new_table(case, 1), new_token()
        game.room.late = tuple(name for name in case.late if name != company)
        game.room.solo, game.room.absent_seconds = True, None
        table.seats[company] = Seat(student="You", token=token)
        game.tables.append(table)
        game.go_on()
        return game, token

    def play(self, table: GameTable) -> Play:
        return Play(self.case, phases.current(self.room), table, partial(self.note, table))

    def place_of(self, token: str) -> tuple[GameTable, str] | None:
        places = ((t, company, seat) for t in self.tables for company, seat in t.seats.items())
        return next(((t, c) for t, c, seat in places if token and seat.token == token), None)

    def join(self, typed: str) -> str:
        """Seat a student. Returns the token by which the seat is known."""
        with self.lock:
            name, room = checked_name(typed, self.tables), self.room
            if not (place := own_seat(self.tables, name)):
                if not room.joining or room.status == "finished":
                    raise Refused("The game is closed to newcomers.")
                place = free_seat(self.case, self.tables, phases.current(room).out)
            table, company = place
            self.seat(table, company, Seat(student=name, token=new_token()))
            return table.seats[company].token

    def seat(self, table: GameTable, company: str, seat: Seat) -> None:
        table.seats[company] = seat
        if table.number > len(self.tables):
            self.tables.append(table)
            if self.room.in_phase:
                self.play(table).open_phase()
        self.note(table, company, "sits down", {})

    def hear(self, token: str) -> None:
        """Note that a student is connected. An agent that stood in gives the seat back."""
        with self.lock:
            self.silence[token] = 0.0
            if (place := self.place_of(token)) and place[0].seats[place[1]].stand_in == "absent":
                place[0].seats[place[1]].stand_in = ""
                self.note(*place, "is back", {})

    def act(self, token: str, action: Callable[[Play, str], str]) -> str:
        """Let a student take an action at its table. Returns the answer, or raises `Refused`."""
        with self.lock:
            if not (place := self.place_of(token)):
                raise Refused("That seat is no longer yours.")
            self.hear(token)
            table, company = place
            if self.room.status != "running":
                raise Refused(NOT_NOW[self.room.status])
            if table.seats[company].stand_in:
                raise Refused("The teacher has handed your seat to an agent.")
            if self._spent.get(token, 0.0) + 1 > BURST:
                raise Refused("That is too many moves at once. Wait a moment.")
            self._spent[token] = self._spent.get(token, 0.0) + 1
            return action(self.play(table), company)

    def start(self, choice: str, seconds: float | None) -> None:
        with self.changing() as room:
            if room.in_phase:
                raise Refused("End this phase first.")
            if not (chosen := phases.choices(self.case, room).get(choice)):
                raise Refused("That phase is not on offer now.")
            imposed = phases.current(room).kind == "rule"
            room.phases.append(chosen.phase)
            room.status, room.seconds, room.limit = "running", 0.0, seconds
            for table in self.tables:
                # Members see their deal's shares, and a rule's would betray the others' costs.
                table.deals = [] if imposed else table.deals
                self._quiet[table.number] = 0.0
                self.play(table).open_phase()

    def end_phase(self) -> None:
        """End the phase: record the standing deals as its outcome, and drop open proposals."""
        with self.changing() as room:
            if not room.in_phase:
                raise Refused("No phase is under way.")
            room.status = "between"
            for table in self.tables:
                table.proposals = []
                table.outcomes[len(room.phases)] = [dict(deal) for deal in table.deals]
                for deal in table.deals:
                    self.note(table, "", "stands", deal)

    def go_on(self) -> str:
        """Move a solo game to its next phase. After the last, reveal everyone's costs."""
        with self.changing() as room:
            if not room.solo:
                raise Refused("Only the teacher can end a phase.")
            if room.status == "running":
                self.end_phase()
            if choice := phases.usual_next(self.case, room):
                self.start(choice, None)
                return f"Phase {len(room.phases)} has begun."
            room.status, room.reveal = "finished", "books"
            return "The game is over, and all the books are open."

    @contextmanager
    def changing(self) -> Iterator[Room]:
        """Lock the game for a change to the room, and then mark every table as updated."""
        with self.lock:
            yield self.room
            self.revisions.update([0, *(table.number for table in self.tables)])

    def tick(self, seconds: float) -> None:
        with self.lock:
            room = self.room
            for token in (
                s.token for table in self.tables for s in table.seats.values() if s.token
            ):
                self.silence[token] = self.silence.get(token, 0.0) + seconds
                self._spent[token] = max(0, self._spent.get(token, 0) - seconds * MOVES_A_SECOND)
            if room.status != "running":
                return
            room.seconds = min(room.seconds + seconds, room.limit or room.seconds + seconds)
            if room.seconds == room.limit:
                self.end_phase()
                return
            for table in self.tables:
                self._step_in(table)
                self._let_agents_act(table, seconds)

    def note(
        self,
        table: GameTable,
        company: str,
        action: str,
        shares: Shares,
        proposal: int | None = None,
        why: str = "",
    ) -> None:
        seat = table.seats.get(company)
        self.moves.append(
            LoggedMove(
                phase=len(self.room.phases),
                seconds=round(self.room.seconds, 1),
                table=table.number,
                company=company,
                player=seat.student if seat and not seat.by_agent else "",
                action=action,
                proposal=proposal,
                shares=dict(shares),
                reason=why,
            )
        )
        self.revisions[table.number] += 1
        self._quiet[table.number] = 0.0

    def _step_in(self, table: GameTable) -> None:
        for company, seat in table.seats.items():
            limit = self.room.absent_seconds
            if (
                limit
                and not seat.by_agent
                and min(self.silence[seat.token], self.room.seconds) > limit
            ):
                seat.stand_in = "absent"
                self.note(table, company, "steps in", {}, why=f"{seat.student} is away.")

    def _let_agents_act(self, table: GameTable, seconds: float) -> None:
        """Let the agents move, one at a time. One that stands in for a student only answers."""
        quiet = self._quiet[table.number] = self._quiet.get(table.number, 0.0) + seconds
        agents = [company for company, seat in table.seats.items() if seat.by_agent]
        play = self.play(table)
        if any(opponents.answer(play, name) for name in agents) or quiet < INITIATIVE_SECONDS:
            return
        self._quiet[table.number] = 0.0
        turns = Counter(name for name, _ in table.initiatives)
        for name in sorted(agents, key=turns.__getitem__) if play.phase.kind != "rule" else ():
            if not table.seats[name].token and opponents.take_initiative(play, name):
                return
