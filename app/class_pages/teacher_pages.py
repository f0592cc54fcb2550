"""The teacher's pages. They may be on a projector, so they show no company's figures in play.

The secret link sets a cookie, so that it need not stay on show.
"""

from collections.abc import Awaitable, Callable
from functools import cache, partial
from itertools import groupby
from typing import Literal, NamedTuple

import segno
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from cohaul.class_pages import responses
from cohaul.class_pages.debrief_view import DebriefView
from cohaul.class_pages.host import Host
from cohaul.class_pages.seats import seat_views
from cohaul.class_pages.student_routes import COOKIE_SECONDS, cookie_name, is_secret
from cohaul.classroom import phases, teacher
from cohaul.classroom.debrief import move_rows, reviews
from cohaul.classroom.game import Game
from cohaul.classroom.records import Reveal
from cohaul.games.game import label
from cohaul.scenarios.files.safe_writing import csv_bytes

POLL_SECONDS = 1.0  # who is connected changes with no move being made
NOT_YOURS = "This page is the teacher's. Open the link that cohaul class printed."

Handler = Callable[[Request], Awaitable[Response]]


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


class TeacherAction(responses.Message):
    action: Literal[
        "start", "pause", "resume", "add minute", "end phase", "finish", "reveal", "step in",
        "joining", "keep out", "hand over", "hand back", "free",
    ]  # fmt: skip
    phase: str = ""
    minutes: float | None = None
    reveal: Reveal = "own"
    absence: Literal["15", "60", "180", "never"] = "60"
    allowed: bool = True
    table: int = 0
    company: str = ""


def teacher_routes(host: Host, addresses: Callable[[], list[str]], own: str) -> list[Route]:
    """The teacher's routes. `addresses` reach the server from other machines, `own` from here."""
    game, cookie = host.game, cookie_name(host, "teacher")

    def guarded(handler: Handler) -> Handler:
        async def checked(request: Request) -> Response:
            given = request.path_params.get("secret") or request.cookies.get(cookie, "")
            if not is_secret(given, game.room.teacher_token):
                return responses.page("notice.html", 403, root="/", text=NOT_YOURS)
            response = await handler(request)
            if request.path_params:
                response.set_cookie(cookie, given, COOKIE_SECONDS, path="/teacher", httponly=True)
            return response

        return checked

    async def page(request: Request) -> Response:
        return responses.page("teacher.html", root="/", name=game.case.name)

    async def state(request: Request) -> Response:
        await host.wait(request.query_params.get("seen", ""), None, POLL_SECONDS)
        found, chosen = addresses(), request.query_params.get("address")
        view = TeacherView(host, sorted(found, key=lambda address: address != chosen), own)
        return responses.state(host, None, "teacher_parts.html", view)

    async def act(request: Request) -> Response:
        return await responses.answer(request, host, TeacherAction, partial(_take, game))

    async def debrief(request: Request) -> Response:
        views = [DebriefView(game.case, review) for review in reviews(game)]
        return responses.page("debrief.html", root="/", case=game.case, views=views)

    async def moves(request: Request) -> Response:
        headers = responses.HEADERS | {"Content-Disposition": 'attachment; filename="moves.csv"'}
        return Response(csv_bytes(move_rows(game)), headers=headers, media_type="text/csv")

    return [
        Route("/teacher", guarded(page)),
        Route("/teacher/state", guarded(state)),
        Route("/teacher/act", guarded(act), methods=["POST"]),
        Route("/teacher/debrief", guarded(debrief)),
        Route("/teacher/moves.csv", guarded(moves)),
        Route("/teacher/{secret}", guarded(page)),
    ]


def _take(game: Game, sent: TeacherAction) -> str:
    match sent.action:
        case "start":
            return teacher.start(game, sent.phase, sent.minutes)
        case "pause" | "resume":
            return teacher.pause(game, sent.action == "pause")
        case "add minute":
            return teacher.add_minute(game)
        case "end phase":
            return teacher.end_phase(game)
        case "finish":
            return teacher.finish(game)
        case "reveal":
            return teacher.reveal(game, sent.reveal)
        case "step in":
            return teacher.step_in_after(game, ABSENCES[sent.absence].seconds)
        case "joining":
            return teacher.allow_joining(game, sent.allowed)
        case "keep out":
            return teacher.keep_out(game, sent.company)
        case "hand over" | "hand back":
            return teacher.hand_to_agent(game, sent.table, sent.company, sent.action == "hand over")
        case "free":
            return teacher.free(game, sent.table, sent.company)
