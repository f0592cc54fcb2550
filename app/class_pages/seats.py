"""Who sits where, as everyone in the room may know it."""

from typing import NamedTuple

from cohaul.charts.style import colours
from cohaul.classroom.case import Case
from cohaul.classroom.game import Game
from cohaul.classroom.records import GameTable

CONNECTED_SECONDS = 8.0  # a page that is open is heard from more often than this


class SeatView(NamedTuple):
    company: str
    colour: str
    student: str  # empty where an agent has the seat for want of one
    stand_in: str
    connected: bool
    out: bool
    awaited: bool  # others wait for its answer


def colour(case: Case, company: str) -> str:
    return colours(case.companies)[company]


def seat_views(game: Game, table: GameTable) -> list[SeatView]:
    phase = game.play(table).phase
    awaited = {name for proposal in table.proposals for name in proposal.awaited}
    if phase.kind == "rule" and game.room.in_phase:
        awaited = {name for deal in table.deals for name in deal} - set(table.staying)
    return [
        SeatView(
            company=company,
            colour=colour(game.case, company),
            student=seat.student if seat.token else "",
            stand_in=seat.stand_in,
            connected=game.silence.get(seat.token, 0.0) < CONNECTED_SECONDS,
            out=company in phase.out,
            awaited=company in awaited,
        )
        for company, seat in table.seats.items()
    ]
