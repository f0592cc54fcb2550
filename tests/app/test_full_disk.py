"""A full disk, or a folder with no access, is named, gives exit code 2, and loses nothing."""

import errno
import gc
import json
import os
import re
import sqlite3
import subprocess
import sys
import tempfile
from contextlib import closing
from pathlib import Path
from urllib.request import Request, urlopen

import pytest
import uvicorn
from openpyxl.worksheet import _writer
from typer.testing import CliRunner

from cohaul.classroom.game import Game
from cohaul.classroom.saved_game import SavedGame
from cohaul.cli import app
from support import CASES

FULL = Path("/dev/full")
COHAUL = sys.executable, "-m", "cohaul"
QUICK = "--effort", "quick", "--workers", "1"
CLASS = "class", "forest", "--no-browser", "--port", "0", "--out"
CHECK = "check", "worked", str(CASES / "worked.plan.json")
needs_dev_full = pytest.mark.skipif(sys.platform != "linux", reason="It needs /dev/full.")


def refusal(*words):
    done = CliRunner().invoke(app, list(map(str, words)), catch_exceptions=False)
    assert done.exit_code == 2, done.output
    return done.stderr


def with_no_room(monkeypatch):
    """From now on, no database may grow."""
    connect = sqlite3.connect

    def limited(*arguments, **keywords):
        database = connect(*arguments, **keywords)
        database.execute("pragma max_page_count = 1")  # or as many as it has
        return database

    monkeypatch.setattr(sqlite3, "connect", limited)


@needs_dev_full
@pytest.mark.filterwarnings("error::pytest.PytestUnraisableExceptionWarning")
@pytest.mark.parametrize("example", ["worked", "cooperative"])  # it fails at the end, or half way
def test_no_room_for_a_workbooks_temporary_file(example, tmp_path, monkeypatch):
    (tmp_path / "sheet").symlink_to(FULL)
    (tmp_path / "old.xlsx").write_text("my work")
    monkeypatch.setattr(_writer, "create_temporary_file", lambda: str(tmp_path / "sheet"))
    said = refusal("convert", example, tmp_path / "old.xlsx")
    gc.collect()
    assert f"The disk that holds {tempfile.gettempdir()} is full" in said and "TMPDIR" in said
    assert (tmp_path / "old.xlsx").read_text() == "my work"


def test_no_room_for_the_output(tmp_path, monkeypatch):
    def fsync(file):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    (tmp_path / "old.toml").write_text("my work")
    monkeypatch.setattr(os, "fsync", fsync)
    said = refusal("convert", "worked", tmp_path / "old.toml")
    assert f"The disk that holds {tmp_path} is full" in said
    assert [path.read_text() for path in tmp_path.iterdir()] == ["my work"]
    said = refusal(*CHECK, "--out", tmp_path)
    assert f"The disk that holds {tmp_path} is full" in said and "costs 696.20" in said


@needs_dev_full
@pytest.mark.parametrize("words", [CHECK, ("--help",)], ids=["check", "help"])
def test_no_room_for_standard_output(words):
    with FULL.open("w") as full:
        done = subprocess.run([*COHAUL, *words], stdout=full, stderr=subprocess.PIPE, text=True)
    (said,) = done.stderr.splitlines()
    assert done.returncode == 2 and "standard output is full" in said


@needs_dev_full
def test_no_room_for_standard_error_changes_no_exit_code():
    with FULL.open("w") as full:
        assert subprocess.run([*COHAUL, "check", "none", "none"], stderr=full).returncode == 2


@pytest.mark.parametrize(
    "words",
    [
        (*CHECK, "--out"),
        ("solve", "worked", *QUICK, "--out"),
        CLASS,
        ("convert", "worked"),
        ("new",),
    ],
    ids=lambda words: words[0],
)
def test_a_folder_with_no_access(words, tmp_path, monkeypatch):
    def guarded(call):
        def denied(path, *arguments, **keywords):
            if str(path).startswith(f"{tmp_path}{os.sep}"):
                raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), str(path))
            return call(path, *arguments, **keywords)

        return denied

    for name in ("stat", "mkdir"):
        monkeypatch.setattr(os, name, guarded(getattr(os, name)))
    monkeypatch.setattr(os, "access", lambda path, mode: Path(path) != tmp_path)
    said = refusal(*words, tmp_path / "out")
    assert f"no permission to write in {tmp_path}" in said and "Move it" not in said


def test_a_book_on_a_full_disk_keeps_its_searches(tmp_path, monkeypatch):
    def searches():
        with closing(sqlite3.connect(tmp_path / "book.sqlite")) as book:
            return set(book.execute("select key, cost from searches"))

    options = *QUICK, "--out", str(tmp_path)
    assert CliRunner().invoke(app, ["run", "worked", *options]).exit_code == 0
    before = searches()
    with_no_room(monkeypatch)
    said = refusal("stability", "free-rider", *options)
    assert f"The disk that holds {tmp_path} is full" in said and "Move it" not in said
    assert before and before <= searches()


def test_a_new_class_game_is_not_called_damaged(tmp_path, monkeypatch):
    with_no_room(monkeypatch)
    said = refusal(*CLASS, tmp_path)
    assert f"The disk that holds {tmp_path} is full" in said and "damaged" not in said
    monkeypatch.undo()
    with closing(SavedGame(tmp_path)) as saved:
        assert saved.load() is None


def test_a_game_that_cannot_be_saved_at_the_end_is_kept_elsewhere(tmp_path, monkeypatch):
    games, new, save = [], Game.new, SavedGame.save

    def unless_full(saved, game):
        if game.tables and saved.path.parent.name == "game":
            raise sqlite3.OperationalError("database or disk is full")
        save(saved, game)

    monkeypatch.setattr(Game, "new", lambda case: games.append(new(case)) or games[0])
    monkeypatch.setattr(SavedGame, "save", unless_full)
    monkeypatch.setattr(uvicorn.Server, "run", lambda *_, **__: games[0].join("Ada"))
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    folder = re.search("kept in (.+) instead", refusal(*CLASS, tmp_path / "game"))[1]
    with closing(SavedGame(Path(folder))) as spare:
        assert spare.load().tables == games[0].tables != []


@needs_dev_full
def test_a_class_plays_on_though_its_log_is_on_the_full_disk(tmp_path):
    import resource

    def ask(url, message=None, **headers):
        body = message and json.dumps(message).encode()
        request = Request(url, body, {"Content-Type": "application/json", **headers})
        with urlopen(request) as response:
            return json.load(response)

    command = [*COHAUL, *CLASS, tmp_path]
    with (
        FULL.open("w") as full,
        subprocess.Popen(command, stdout=subprocess.PIPE, stderr=full, text=True) as server,
    ):
        try:
            link, code = (server.stdout.readline().split()[-1] for _ in range(2))
            address, _, secret = link.partition("/teacher/")
            cookie = f"cohaul-teacher-{code}={secret}"
            usual = resource.prlimit(server.pid, resource.RLIMIT_FSIZE)
            resource.prlimit(server.pid, resource.RLIMIT_FSIZE, (0, usual[1]))
            assert ask(f"{address}/act", {"code": code, "name": "Ada"})["ok"]
            warning = ask(f"{address}/teacher/state", Cookie=cookie)["parts"]["trouble"]
            assert f"The disk that holds {tmp_path} is full" in warning
            resource.prlimit(server.pid, resource.RLIMIT_FSIZE, usual)
            assert ask(f"{address}/act", {"code": code, "name": "Bo"})["ok"]
            assert not ask(f"{address}/teacher/state", Cookie=cookie)["parts"]["trouble"]
        finally:
            server.kill()
    with closing(SavedGame(tmp_path)) as saved:
        (table,) = saved.load().tables
    assert '"Ada"' in table.model_dump_json() and '"Bo"' in table.model_dump_json()
