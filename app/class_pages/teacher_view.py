"""The teacher's screen. It may be on a projector, so it has no company's figures."""

from functools import cache
from itertools import groupby
from typing import NamedTuple

import segno

from cohaul.class_pages.host import Host
from cohaul.class_pages.seats import seat_views
from cohaul.classroom import phases
from cohaul.games.game import label


class Absence(NamedTuple):
    seconds: float | None
    label: str


ABSENCES = {
    "15": Absence(15, "after 15 seconds away"),
    "60": Absence(60, "after a minute away"),
    "180": Absence(180, "after 3 minutes away"),
    "never": Absence(None, "only when I say"),
}
REVEALS = {
    "own": "their own books and groups",
    "savings": "also what every group saves",
    "books": "everything, with all costs",
}


class TeacherView:
    def __init__(self, host: Host, addresses: list[str], own: str) -> None:
        game = host.game
        self.room, self.trouble, self.companies = game.room, host.trouble, game.case.companies
        self.reachable, self.other_addresses = bool(addresses), addresses[1:]
        self.address = addresses[0] if addresses else own
        self.qr = _qr(f"{self.address}/?code={game.room.code}")
        self.phase, self.number = phases.current(game.room), len(game.room.phases)
        self.title = phases.title(self.phase)
        by_heading = groupby(phases.choices(game.case, game.room).items(), lambda c: c[1].heading)
        self.choices = [(heading, list(each)) for heading, each in by_heading]
        self.usual = phases.usual_next(game.case, game.room)
        self.absences, self.reveals = ABSENCES, REVEALS
        self.tables = [
            (table.number, seat_views(game, table), [label(deal) for deal in table.deals])
            for table in game.tables
        ]
        students = [seat for _, seats, _ in self.tables for seat in seats if seat.student]
        self.students, self.connected = len(students), sum(seat.connected for seat in students)


@cache
def _qr(link: str) -> str:
    return segno.make(link, micro=False).svg_data_uri(border=2, omitsize=True, light="#fff")
