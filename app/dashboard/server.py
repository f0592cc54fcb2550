"""`serve`: the dashboard's web server."""

import logging
import secrets
from contextlib import suppress
from functools import partial
from importlib.resources import files
from ipaddress import ip_address

from nicegui import app, ui
from starlette.requests import Request

from cohaul.charts.style import GOOD
from cohaul.class_pages.host import Host
from cohaul.class_pages.student_routes import student_routes
from cohaul.dashboard.addresses import addresses
from cohaul.dashboard.apart import serve_apart
from cohaul.dashboard.jobs import Workshop
from cohaul.dashboard.opening import read_with_warnings
from cohaul.dashboard.own_host import OwnHostOnly
from cohaul.dashboard.screen import Screen
from cohaul.dashboard.session import Session
from cohaul.dashboard.transfers import UploadCap
from cohaul.listening import address, listen, loop_is_running
from cohaul.report.page import stylesheet
from cohaul.scenarios import ScenarioSource, list_examples

KEPT_SESSIONS = 200

logger = logging.getLogger("cohaul")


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
        return serve_apart(example or opening, host, port, browser)
    workshop = Workshop()
    sessions: dict[str, Session] = {}
    new_session = partial(Session, workshop, opening, example, warnings)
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
        workshop.close()
    return None
