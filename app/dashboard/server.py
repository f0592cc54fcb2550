"""`serve`: the dashboard's web server."""

import logging
import re
import secrets
import subprocess
import sys
from contextlib import suppress
from functools import partial
from importlib.resources import files
from ipaddress import ip_address
from pathlib import Path
from tempfile import TemporaryDirectory

from nicegui import app, ui
from starlette.datastructures import Headers
from starlette.requests import Request
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Receive, Scope, Send

from cohaul.charts.style import GOOD
from cohaul.class_pages.host import Host
from cohaul.class_pages.student_routes import student_routes
from cohaul.dashboard.addresses import addresses
from cohaul.dashboard.jobs import JobQueue
from cohaul.dashboard.scenario_files import UploadCap, read_with_warnings
from cohaul.dashboard.screen import Screen
from cohaul.dashboard.session import Session
from cohaul.listening import address, listen, loop_is_running
from cohaul.report.page import stylesheet
from cohaul.scenarios import Scenario, ScenarioSource, list_examples, save_scenario
from cohaul.scenarios.arguments import checked

KEPT_SESSIONS = 200

logger = logging.getLogger("cohaul")
NAMES = ("localhost", "127.0.0.1", "[::1]")
REFUSAL = (
    "This dashboard answers only to localhost. Behind a proxy, have it send the header "
    "Host: localhost."
)


@checked
def serve(
    scenario: ScenarioSource = "free-rider",
    *,
    host: str = "127.0.0.1",
    port: int = 8080,
    browser: bool = True,
) -> None:
    """Serve the dashboard until interrupted.

    scenario: the one that it opens with, as `load_scenario` takes it.
    host: the address to listen on. 0.0.0.0 lets other machines in, and there is no login.
    port: 0 takes any that is free.
    browser: whether to open the page in a browser.
    """
    opening, warnings = read_with_warnings(scenario)
    example = scenario if isinstance(scenario, str) and scenario in list_examples() else None
    with listen(host, port) as trial:
        bound, port = trial.getsockname()[:2]
    if loop_is_running():
        return _serve_in_subprocess(example or opening, host, port, browser)
    queue = JobQueue()
    sessions: dict[str, Session] = {}
    new_session = partial(Session, queue, opening, example, warnings)
    ready = [new_session()]  # for the first browser, and solving already
    style = stylesheet() + files("cohaul.dashboard").joinpath("screen.css").read_text("utf-8")
    script = files("cohaul.dashboard").joinpath("screen.js").read_text("utf-8")

    async def page(request: Request) -> None:
        visitor = app.storage.browser["id"]
        if visitor in sessions:
            sessions[visitor] = sessions.pop(visitor)  # now the last to be forgotten
        else:
            sessions[visitor] = ready.pop() if ready else new_session()
        if len(sessions) > KEPT_SESSIONS:
            sessions.pop(next(iter(sessions))).stop()
        ui.add_css(style)
        ui.colors(primary=GOOD)
        ui.add_head_html(f"<script>{script}</script>")
        Screen(sessions[visitor], request.url.path)

    for path in addresses():
        ui.page(path)(page)

    def solo_game(token: str) -> Host | None:
        games = (session.solo for session in sessions.values() if session.solo)
        return next((solo.host for solo in games if solo.token == token), None)

    app.router.routes.extend(student_routes(solo_game))
    if ip_address(bound).is_loopback:
        app.add_middleware(OwnHostOnly, host=host)
    else:
        logger.warning("There is no login: anyone who can reach %s can use the dashboard.", host)
    app.add_middleware(UploadCap)
    greeting = f"The dashboard is at {address(host, port)} (Ctrl+C stops it)"
    app.on_startup(lambda: print(greeting, flush=True))
    try:
        with suppress(KeyboardInterrupt):
            ui.run(
                host=host,
                port=port,
                title="cohaul",
                favicon="🚚",
                show=browser,
                reload=False,
                workers=1,  # whatever WEB_CONCURRENCY says
                show_welcome_message=False,
                tailwind=False,
                gzip_middleware_factory=None,  # packing plotly.js for one browser stalls the rest
                reconnect_timeout=30,
                storage_secret=secrets.token_hex(),
                session_middleware_kwargs={"session_cookie": f"cohaul-{port}"},
            )
    finally:
        queue.close()
    return None


def _serve_in_subprocess(scenario: Scenario | str, host: str, port: int, browser: bool) -> None:
    """Serve from a subprocess, since a notebook's event loop is in the way. Relay its output."""
    with TemporaryDirectory() as folder:
        source = scenario if isinstance(scenario, str) else str(Path(folder, "scenario.toml"))
        if isinstance(scenario, Scenario):
            save_scenario(scenario, source)
        command = [sys.executable, "-m", "cohaul", "serve", source, "--host", host]
        command += ["--port", str(port), "--browser" if browser else "--no-browser"]
        pipe, merged = subprocess.PIPE, subprocess.STDOUT
        with subprocess.Popen(command, stdout=pipe, stderr=merged, text=True) as server:
            try:
                with suppress(KeyboardInterrupt):
                    for line in server.stdout or ():
                        print(line, end="", flush=True)
            finally:
                server.terminate()


class OwnHostOnly:
    """Refuses a request for any host name but this machine's own, against DNS rebinding."""

    def __init__(self, app: ASGIApp, host: str) -> None:
        self._app, self._names = app, {*NAMES, host.lower(), f"[{host.lower()}]"}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        app = self._app
        if scope["type"] != "lifespan":
            name = re.sub(r":\d+$", "", Headers(scope=scope).get("host", "")).lower()
            app = app if name in self._names else PlainTextResponse(REFUSAL, 400)
        await app(scope, receive, send)
