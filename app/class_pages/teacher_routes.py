"""The teacher's pages. The secret link sets a cookie, so that it need not stay on the projector."""

from collections.abc import Awaitable, Callable
from functools import partial
from typing import Literal

from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from cohaul.class_pages import responses
from cohaul.class_pages.debrief_view import DebriefView
from cohaul.class_pages.host import Host
from cohaul.class_pages.student_routes import COOKIE_SECONDS, cookie_name, is_secret
from cohaul.class_pages.teacher_view import ABSENCES, TeacherView
from cohaul.classroom import teacher
from cohaul.classroom.debrief import move_rows, reviews
from cohaul.classroom.game import Game
from cohaul.classroom.records import Reveal
from cohaul.scenarios.files.safe_writing import csv_bytes

POLL_SECONDS = 1.0  # who is connected changes with no move being made
NOT_YOURS = "This page is the teacher's. Open the link that cohaul class printed."

Handler = Callable[[Request], Awaitable[Response]]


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
