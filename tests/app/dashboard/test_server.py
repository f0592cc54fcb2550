import asyncio
import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import nullcontext, suppress
from unittest.mock import Mock
from urllib.error import URLError
from urllib.request import urlopen

import pytest
from starlette.responses import PlainTextResponse

from cohaul.dashboard import server
from cohaul.dashboard.scenario_files import read_upload
from cohaul.dashboard.server import OwnHostOnly
from cohaul.scenarios import InputError
from support import CASES, case

WORKED = (CASES / "worked.toml").read_bytes()


def test_a_busy_port_is_refused_in_words():
    with socket.create_server(("127.0.0.1", 0)) as taken, pytest.raises(InputError, match="--port"):
        server.serve(port=taken.getsockname()[1])


@pytest.mark.parametrize(
    ("given", "warns"), [({}, False), ({"host": "::1"}, False), ({"host": "0.0.0.0"}, True)]
)
def test_it_serves_only_this_machine_unless_told_and_then_warns(monkeypatch, caplog, given, warns):
    settings, guards = {}, []
    monkeypatch.setattr(server, "listen", lambda *at: nullcontext(Mock(getsockname=lambda: at)))
    monkeypatch.setattr(server.ui, "run", lambda **keywords: settings.update(keywords))
    monkeypatch.setattr(server.app, "add_middleware", lambda kind, **_: guards.append(kind))
    server.serve("worked", **given)
    assert settings["host"] == given.get("host", "127.0.0.1")
    assert ("no login" in caplog.text, OwnHostOnly in guards) == (warns, not warns)


@pytest.mark.parametrize(
    ("name", "status"),
    [("[::1]:80", 200), ("LocalHost", 200), ("localhost.test:80", 400), ("[::2]", 400), ("", 400)],
)
def test_it_answers_only_to_this_machines_names(name, status):
    sent = []

    async def send(message):
        sent.append(message)

    guarded = OwnHostOnly(PlainTextResponse("page"), "::1")
    asyncio.run(guarded({"type": "http", "headers": [(b"host", name.encode())]}, None, send))
    assert sent[0]["status"] == status


@pytest.mark.skipif(sys.platform == "win32", reason="It interrupts by a signal.")
@pytest.mark.parametrize(
    "call", ["serve(cohaul.load_scenario('worked')", "serve_class('forest', out='game'"]
)
def test_it_serves_inside_a_running_event_loop_as_in_a_notebook(call, tmp_path):
    script = f"""
import asyncio, signal, cohaul
async def cell():
    signal.signal(signal.SIGINT, signal.default_int_handler)
    cohaul.{call}, port=0, browser=False)
asyncio.run(cell())
"""
    environment = {k: v for k, v in os.environ.items() if k != "PYTEST_CURRENT_TEST"}
    settings = {"stdout": subprocess.PIPE, "text": True, "env": environment, "cwd": tmp_path}
    with subprocess.Popen([sys.executable, "-c", script], **settings) as notebook:
        try:
            link = next(word for word in notebook.stdout.readline().split() if "://" in word)
            assert "cohaul" in answer_from(link)
            notebook.send_signal(signal.SIGINT)
            assert notebook.wait(60) == 0
        finally:
            notebook.kill()


def answer_from(link):
    """The dashboard gives its address just before it listens."""
    for _ in range(100):
        with suppress(URLError), urlopen(link, timeout=60) as response:
            return response.read().decode()
        time.sleep(0.1)
    pytest.fail(f"Nothing answers at {link}.")


def test_an_uploads_name_is_never_opened(tmp_path):
    (mine := tmp_path / "mine.toml").write_text("kept")
    assert read_upload(str(mine), WORKED) == (case("worked"), "")
    assert mine.read_text() == "kept"
    assert read_upload(str(CASES / "worked.toml"), b"")[0] is None


@pytest.mark.parametrize("name", ["a b?.toml", "a.xlsx", "a.dat", "a.csv", "free-rider", ""])
def test_a_bad_upload_is_called_by_its_own_name(name):
    scenario, message = read_upload(name, b"periods = = 2")
    assert scenario is None
    assert message.startswith(name) and "cohaul-" not in message
