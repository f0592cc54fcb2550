"""A student's pages: joining, and then a seat, whose address is its secret."""

import secrets
import time
from collections import deque
from collections.abc import Callable
from functools import partial
from typing import Literal

from starlette.requests import Request
from starlette.responses import RedirectResponse, Response
from starlette.routing import Route

from cohaul.class_pages import responses
from cohaul.class_pages.host import Host
from cohaul.class_pages.student_view import StudentView
from cohaul.classroom.bargaining import Play
from cohaul.classroom.game import CODE_LENGTH, Game
from cohaul.classroom.records import Refused
from cohaul.classroom.seating import LONGEST_NAME

WRONG_CODES_A_MINUTE = 30  # from one address, which a whole class may share
COOKIE_SECONDS = 14 * 24 * 3600
POLL_SECONDS = 5.0
GONE = "This seat is no longer yours."


class Joining(responses.Message):
    code: str
    name: str


def joining_routes(host: Host) -> list[Route]:
    game, cookie = host.game, cookie_name(host, "seat")
    wrong: deque[tuple[float, str]] = deque(maxlen=2000)

    def own_seat(request: Request) -> str | None:
        token = request.cookies.get(cookie, "")
        return token if game.place_of(token) else None

    async def page(request: Request) -> Response:
        if token := own_seat(request):
            return RedirectResponse(f"seat/{token}", 303, responses.HEADERS)
        code = request.query_params.get("code", "")[:CODE_LENGTH]
        return responses.page("join.html", root="", code=code, longest=LONGEST_NAME)

    def check_code(code: str, client: str) -> None:
        now = time.monotonic()
        if sum(who == client and now - when < 60 for when, who in wrong) >= WRONG_CODES_A_MINUTE:
            raise Refused("There have been too many wrong codes. Wait a minute.")
        if not is_secret("".join(code.upper().split()), game.room.code):
            wrong.append((now, client))
            raise Refused("That is not this game's code. It is on the teacher's screen.")

    async def join(request: Request) -> Response:
        try:
            sent = await responses.received(request, Joining)
            check_code(sent.code, request.client.host if request.client else "")
            token = own_seat(request) or game.join(sent.name)
        except Refused as refusal:
            return responses.data(ok=False, message=str(refusal))
        host.save()
        response = responses.data(ok=True, message="You have a seat.", go=f"seat/{token}")
        response.set_cookie(cookie, token, COOKIE_SECONDS, httponly=True)
        return response

    return [Route("/", page), Route("/act", join, methods=["POST"])]


def cookie_name(host: Host, what: str) -> str:
    """A cookie's name for this game, since games on one machine share a browser's cookies."""
    return f"cohaul-{what}-{host.game.room.code}"


def is_secret(given: str, secret: str) -> bool:
    return secrets.compare_digest(given.encode(errors="replace"), secret.encode())


class StudentAction(responses.Message):
    action: Literal["propose", "accept", "decline", "stay", "leave", "go on"]
    proposal: int | None = None
    shares: dict[str, float] = {}  # noqa: RUF012


def student_routes(find: Callable[[str], Host | None]) -> list[Route]:
    """The routes of a seat's page. `find` gives the game in which a token may have a seat."""

    def seated(request: Request) -> tuple[Host | None, str]:
        host = find(token := request.path_params["token"])
        return host if host and host.game.place_of(token) else None, token

    async def page(request: Request) -> Response:
        host, _ = seated(request)
        if not host:
            return responses.page("notice.html", 404, root="../", text=GONE)
        return responses.page("student.html", root="../", solo=host.game.room.solo)

    async def state(request: Request) -> Response:
        host, token = seated(request)
        if host and (place := host.game.place_of(token)):
            host.game.hear(token)
            await host.wait(request.query_params.get("seen", ""), place[0].number, POLL_SECONDS)
        if not (host and (place := host.game.place_of(token))):
            return responses.data(404, gone=True)
        view = StudentView(host.game, *place)
        return responses.state(host, place[0].number, "student_parts.html", view, form=view.form)

    async def act(request: Request) -> Response:
        host, token = seated(request)
        if not host:
            return responses.data(404, ok=False, message=GONE)
        return await responses.answer(
            request, host, StudentAction, partial(_take, host.game, token)
        )

    return [
        Route("/seat/{token}", page),
        Route("/seat/{token}/state", state),
        Route("/seat/{token}/act", act, methods=["POST"]),
        Route("/static/{name}", responses.static),
    ]


def _take(game: Game, token: str, sent: StudentAction) -> str:
    def action(play: Play, name: str) -> str:
        match sent.action:
            case "propose":
                return play.propose(name, sent.shares, sent.proposal)
            case "accept":
                return play.accept(name, sent.proposal or 0)
            case "decline":
                return play.decline(name, sent.proposal or 0)
            case "stay":
                return play.stay(name)
            case "leave":
                return play.leave(name)
            case "go on":
                return game.go_on()

    return game.act(token, action)
