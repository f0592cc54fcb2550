"""Scenarios to and from the browser. No path that a browser names is ever opened."""

import logging
import tempfile
import threading
from pathlib import Path, PurePath

from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Receive, Scope, Send

from cohaul.scenarios import InputError, Scenario, load_scenario, save_scenario

SUFFIXES = (".toml", ".xlsx", ".dat")
MOST_BYTES = 2_000_000
TOO_LARGE = (
    f"The file is over {MOST_BYTES // 1_000_000} MB, the most that can be uploaded. "
    "Open it with: cohaul serve FILE"
)
_FORM_BYTES = 10_000  # what a browser wraps round a file


class UploadCap:
    """Refuses a large or unmeasured upload before any of it is stored."""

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


class _Warnings(logging.Handler):
    """Those of the thread that made it."""

    def __init__(self) -> None:
        super().__init__(logging.WARNING)
        self.lines: list[str] = []
        self._thread = threading.get_ident()

    def emit(self, record: logging.LogRecord) -> None:
        if record.thread == self._thread:
            self.lines.append(record.getMessage())


def read_upload(name: str, content: bytes) -> tuple[Scenario | None, str]:
    """The scenario, if it can be read, and all that the reader has to say about the file."""
    given = PurePath(name)
    if given.suffix.lower() not in SUFFIXES:
        return None, f"{name}: a scenario's name ends in .toml, .xlsx or .dat."
    stem = "".join(c if c.isalnum() or c in "- " else "_" for c in given.stem[:50]).strip()
    warnings, logger, scenario = _Warnings(), logging.getLogger("cohaul"), None
    with tempfile.TemporaryDirectory(prefix="cohaul-") as folder:
        path = Path(folder, f"{stem or 'scenario'}{given.suffix}")
        path.write_bytes(content)
        logger.addHandler(warnings)
        try:
            scenario = load_scenario(path)
        except InputError as error:
            warnings.lines.insert(0, str(error))
        finally:
            logger.removeHandler(warnings)
    return scenario, "\n".join(warnings.lines).replace(str(path), name)


def scenario_file(scenario: Scenario, name: str) -> bytes:
    with tempfile.TemporaryDirectory(prefix="cohaul-") as folder:
        save_scenario(scenario, Path(folder, name))
        return Path(folder, name).read_bytes()
