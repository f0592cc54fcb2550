"""`serve`: the dashboard's web server."""

import logging
import secrets
import socket
from contextlib import suppress
from functools import partial
from importlib.resources import files

from nicegui import app, ui
from starlette.middleware.trustedhost import TrustedHostMiddleware
from starlette.requests import Request

from cohaul.charts.style import GOOD
from cohaul.dashboard.addresses import addresses
from cohaul.dashboard.jobs import Workshop
from cohaul.dashboard.opening import read_with_warnings
from cohaul.dashboard.screen import Screen
from cohaul.dashboard.session import Session
from cohaul.dashboard.transfers import UploadCap
from cohaul.report.page import stylesheet
from cohaul.scenarios import InputError, ScenarioSource, list_examples

THIS_MACHINE = ("127.0.0.1", "localhost")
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
    port = _free_port(host, port)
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

    if host in THIS_MACHINE:
        # Another site cannot then reach the dashboard by pointing its own name at this machine.
        app.add_middleware(TrustedHostMiddleware, allowed_hosts=THIS_MACHINE)
    else:
        logger.warning("There is no login: anyone who can reach %s can use the dashboard.", host)
    app.add_middleware(UploadCap)
    address = f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
    app.on_startup(lambda: print(f"The dashboard is at {address} (Ctrl+C stops it)", flush=True))
    try:
        with suppress(KeyboardInterrupt):
            ui.run(
                host=host,
                port=port,
                title="cohaul",
                favicon="🚚",
                show=browser,
                reload=False,
                show_welcome_message=False,
                tailwind=False,
                gzip_middleware_factory=None,  # packing plotly.js for one browser stalls the rest
                reconnect_timeout=30,
                storage_secret=secrets.token_hex(),
                session_middleware_kwargs={"session_cookie": f"cohaul-{port}"},
            )
    finally:
        workshop.close()


def _free_port(host: str, port: int) -> int:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    if not 0 <= port <= 65535:
        raise InputError(f"There is no port {port}. Give one from 0 to 65535.")
    try:
        with socket.create_server((host, port), family=family) as trial:
            return int(trial.getsockname()[1])
    except OSError as error:
        raise InputError(
            f"Cannot listen on {host}, port {port} ({error.strerror or error}). "
            "Give another --port, or 0 for any that is free."
        ) from None
