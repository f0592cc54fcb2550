import socket

import pytest

from cohaul.dashboard import server
from cohaul.dashboard.transfers import read_upload
from cohaul.scenarios import InputError
from support import CASES, case

WORKED = (CASES / "worked.toml").read_bytes()


def test_a_busy_port_is_refused_in_words():
    with socket.create_server(("127.0.0.1", 0)) as taken, pytest.raises(InputError, match="--port"):
        server.serve(port=taken.getsockname()[1])


@pytest.mark.parametrize(("given", "warns"), [({}, False), ({"host": "0.0.0.0"}, True)])
def test_it_listens_on_this_machine_unless_told_and_then_warns(monkeypatch, caplog, given, warns):
    settings = {}
    monkeypatch.setattr(server, "_free_port", lambda host, port: port)
    monkeypatch.setattr(server.ui, "run", lambda **keywords: settings.update(keywords))
    server.serve("worked", **given)
    assert settings["host"] == given.get("host", "127.0.0.1")
    assert ("no login" in caplog.text) == warns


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
