"""A server on this machine answers only to this machine's names.

Otherwise another site could reach it, by pointing a name of its own at this machine.
"""

import re

from starlette.datastructures import Headers
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Receive, Scope, Send

NAMES = ("localhost", "127.0.0.1", "[::1]")
REFUSAL = (
    "This dashboard answers only to localhost. Behind a proxy, have it send the header "
    "Host: localhost."
)


class OwnHostOnly:
    def __init__(self, app: ASGIApp, host: str) -> None:
        self._app, self._names = app, {*NAMES, host.lower(), f"[{host.lower()}]"}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        app = self._app
        if scope["type"] != "lifespan":
            name = re.sub(r":\d+$", "", Headers(scope=scope).get("host", "")).lower()
            app = app if name in self._names else PlainTextResponse(REFUSAL, 400)
        await app(scope, receive, send)
