"""A seat's page. Its address is its secret, and it is sent only what that seat may know."""

from collections.abc import Callable
from functools import partial
from typing import Literal

from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from cohaul.class_pages import responses
from cohaul.class_pages.host import Host
from cohaul.class_pages.student_view import StudentView
from cohaul.classroom.bargaining import Play
from cohaul.classroom.game import Game

POLL_SECONDS = 5.0
GONE = "This seat is no longer yours."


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
