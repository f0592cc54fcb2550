"""What every route of the game answers with, and how it reads a request."""

from collections.abc import Callable
from functools import cache
from importlib.resources import files
from typing import Any, TypeVar

from jinja2 import Environment, PackageLoader, StrictUndefined
from pydantic import BaseModel, ConfigDict, ValidationError
from starlette.requests import ClientDisconnect, Request
from starlette.responses import HTMLResponse, JSONResponse, Response

from cohaul.class_pages.host import Host
from cohaul.classroom.records import Refused

MOST_BYTES = 8_000
HEADERS = {
    "Cache-Control": "no-store",
    "Content-Security-Policy": "default-src 'self'; img-src 'self' data:; frame-ancestors 'none'; "
    "style-src 'self' 'unsafe-inline'",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
}
STATIC = {"class.css": "text/css", "live.js": "text/javascript", "proposing.js": "text/javascript"}


class Message(BaseModel):
    """The JSON body of a request from a class page."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)


Sent = TypeVar("Sent", bound=Message)


@cache
def _templates() -> Environment:
    loader = PackageLoader("cohaul.class_pages", "")
    return Environment(
        loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True,
        lstrip_blocks=True, auto_reload=False,
    )  # fmt: skip


def page(template: str, status: int = 200, **values: Any) -> Response:
    return HTMLResponse(_templates().get_template(template).render(values), status, HEADERS)


def state(host: Host, table: int | None, template: str, view: Any, **more: Any) -> Response:
    """A JSON response with the clock, and each template block rendered for the page to swap in."""
    loaded, room = _templates().get_template(template), host.game.room
    context = loaded.new_context({"v": view})
    timed = room.limit is not None and room.in_phase
    return data(
        revision=host.revision(table),
        parts={name: "".join(block(context)).strip() for name, block in loaded.blocks.items()},
        left=round((room.limit or 0) - room.seconds) if timed else None,
        running=room.status == "running",
        **more,
    )


def data(status: int = 200, **values: Any) -> Response:
    return JSONResponse(values, status, HEADERS)


async def answer(
    request: Request, host: Host, kind: type[Sent], action: Callable[[Sent], str]
) -> Response:
    """Take an action, save the game, and say what came of it."""
    try:
        message = action(await received(request, kind))
    except Refused as refusal:
        return data(ok=False, message=str(refusal))
    host.save()
    return data(ok=True, message=message)


async def received(request: Request, kind: type[Sent]) -> Sent:
    """Parse a request's message. Only JSON is read, which another site's page cannot send."""
    body = b""
    try:
        async for chunk in request.stream():
            if len(body := body + chunk) > MOST_BYTES:
                raise Refused("That is too long.")
        if request.headers.get("content-type", "").startswith("application/json"):
            return kind.model_validate_json(body)
    except (ValidationError, ClientDisconnect):
        pass
    raise Refused("That was not understood. Check the figures, or reload the page.")


async def static(request: Request) -> Response:
    if (name := request.path_params["name"]) not in STATIC:
        return Response(status_code=404)
    content = files("cohaul.class_pages").joinpath(name).read_bytes()
    return Response(content, headers=HEADERS, media_type=STATIC[name])
