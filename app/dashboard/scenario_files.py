"""Scenarios to and from the browser. No path that a browser names is ever opened."""

import tempfile
from pathlib import Path, PurePath

from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Receive, Scope, Send

from cohaul.scenarios import InputError, Scenario, ScenarioSource, load_scenario, save_scenario
from cohaul.scenarios.errors import gathering_warnings
from cohaul.scenarios.table import require_routes

SUFFIXES = (".toml", ".xlsx", ".dat")
MOST_BYTES = 2_000_000
TOO_LARGE = (
    f"The file is over {MOST_BYTES // 1_000_000} MB, the most that can be uploaded. "
    "Open it with: cohaul serve FILE"
)
_FORM_BYTES = 10_000  # what a browser wraps round a file


class UploadCap:
    """Middleware that refuses an upload that is too large or of unknown size, unread."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        app = self._app
        if scope["type"] == "http" and scope["method"] == "POST":
            headers = dict(scope["headers"])
            size = int(headers.get(b"content-length", 0))
            if size > MOST_BYTES + _FORM_BYTES or b"transfer-encoding" in headers:
                app = PlainTextResponse(TOO_LARGE, 413)
        await app(scope, receive, send)


def read_upload(name: str, content: bytes) -> tuple[Scenario | None, str]:
    """The scenario, if it can be read, and all that the reader has to say about the file."""
    given = PurePath(name)
    if given.suffix.lower() not in SUFFIXES:
        return None, f"{name}: a scenario's name ends in .toml, .xlsx or .dat."
    stem = "".join(c if c.isalnum() or c in "- " else "_" for c in given.stem[:50]).strip()
    scenario, errors = None, []
    with tempfile.TemporaryDirectory(prefix="cohaul-") as folder, gathering_warnings() as warnings:
        path = Path(folder, f"{stem or 'scenario'}{given.suffix}")
        path.write_bytes(content)
        try:
            scenario = load_scenario(path)
            require_routes(scenario, "the dashboard")
        except InputError as error:
            errors.append(str(error))
    return scenario, "\n".join([*errors, *warnings]).replace(str(path), name)


def scenario_file(scenario: Scenario, name: str) -> bytes:
    with tempfile.TemporaryDirectory(prefix="cohaul-") as folder:
        save_scenario(scenario, Path(folder, name))
        return Path(folder, name).read_bytes()


def read_with_warnings(source: ScenarioSource) -> tuple[Scenario, tuple[str, ...]]:
    with gathering_warnings() as warnings:
        scenario = load_scenario(source)
    require_routes(scenario, "the dashboard")
    return scenario, tuple(warnings)
