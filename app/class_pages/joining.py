"""The page on which a student gives the code and a name."""

import secrets
import time
from collections import deque

from starlette.requests import Request
from starlette.responses import RedirectResponse, Response
from starlette.routing import Route

from cohaul.class_pages import responses
from cohaul.class_pages.host import Host
from cohaul.classroom.game import CODE_LENGTH
from cohaul.classroom.records import Refused
from cohaul.classroom.seating import LONGEST_NAME

WRONG_CODES_A_MINUTE = 30  # from one address, which a whole class may share
COOKIE_SECONDS = 14 * 24 * 3600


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
