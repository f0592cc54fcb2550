import shutil
import sqlite3
from contextlib import closing

import pytest

from cohaul import InputError
from cohaul.classroom.debrief import reviews
from cohaul.classroom.saved_game import FILE_NAME, SavedGame
from support import CASES


def loaded(folder):
    with closing(SavedGame(folder)) as saved:
        return saved.load()


def test_a_game_comes_back_whole_after_each_change(seated, tmp_path):
    room = seated(students=7)
    game = room.game
    steps = [
        lambda: room.deal(C1=40, C2=300),
        lambda: room.propose(C3=400, C2=590),
        lambda: room.wait(70, away=["C4"]),
        game.end_phase,
        lambda: game.start("leaves 0", None),
    ]
    with closing(SavedGame(tmp_path / "live")) as saved:
        assert saved.load() is None
        for number, step in enumerate(steps):
            step()
            assert saved.is_behind(game)
            saved.save(game)
            back = loaded(shutil.copytree(tmp_path / "live", tmp_path / str(number)))
            assert (back.room, back.tables, back.moves) == (game.room, game.tables, game.moves)
            assert back.case.model_dump() == game.case.model_dump()


def test_a_game_stored_in_format_1_opens_and_goes_on(tmp_path):
    shutil.copy(CASES / "class-format-1.sqlite", tmp_path / FILE_NAME)
    game = loaded(tmp_path)
    assert reviews(game)[0].tables[1].deals == [{"A": 30, "B": 70}]
    answer = game.act(game.tables[0].seats["B"].token, lambda play, name: play.accept(name, 2))
    assert answer == "It is a deal. You save 60."


def test_two_servers_cannot_share_a_game(tmp_path):
    with closing(SavedGame(tmp_path)) as first:
        first.load()
        with pytest.raises(InputError, match="in use"):
            loaded(tmp_path)


@pytest.mark.parametrize(
    ("script", "words"),
    [
        (None, "damaged"),
        ("create table mine (x)", "damaged"),
        ("pragma user_version = 2", "format 2"),
    ],
)
def test_a_file_that_cannot_be_read_is_left_as_it_is(tmp_path, script, words):
    path = tmp_path / FILE_NAME
    if script:
        with closing(sqlite3.connect(path)) as other:
            other.executescript(script)
    else:
        path.write_text("notes " * 100)
    before = path.read_bytes()
    with pytest.raises(InputError, match=words):
        loaded(tmp_path)
    assert path.read_bytes() == before
