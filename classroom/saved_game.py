"""A game in its folder. Every change is written before it is answered."""

import sqlite3
from pathlib import Path

from pydantic import ValidationError

from cohaul.classroom.case import Case
from cohaul.classroom.game import Game
from cohaul.classroom.records import GameTable, LoggedMove, Room
from cohaul.scenarios import InputError
from cohaul.scenarios.files.safe_writing import disk_fault

FILE_NAME = "class.sqlite"
FORMAT = 1
_SCHEMA = "create table records (kind text, number integer, json text, primary key (kind, number))"


class SavedGame:
    """A game's file, locked until it is closed, so that two servers cannot share a game."""

    def __init__(self, folder: Path) -> None:
        self.path = folder / FILE_NAME
        self._revisions: dict[int, int] = {}
        self._moves = 0
        try:
            folder.mkdir(parents=True, exist_ok=True)
            self.path.touch(0o600)  # it has the teacher's secret
            self._file = sqlite3.connect(self.path, timeout=1, check_same_thread=False)
        except (OSError, sqlite3.Error) as error:
            raise InputError(self.cannot_keep(error)) from None

    def load(self) -> Game | None:
        try:
            self._file.execute("pragma locking_mode = exclusive")
            with self._file:
                self._file.execute("begin exclusive")
                return self._read()
        except (sqlite3.Error, ValidationError, IndexError) as error:
            if "locked" in str(error):
                raise InputError(f"{self.path} is in use by another cohaul class.") from None
            if disk_fault(error, self.path.parent):
                raise InputError(self.cannot_keep(error)) from None
            raise InputError(
                f"{self.path} is damaged, or is not a saved game. It was left as it is. Give "
                "another folder to start a new game."
            ) from None

    def save(self, game: Game) -> None:
        """Write what has changed, all or nothing. After an error, the next call writes it."""
        with game.lock:
            rows: list[tuple[str, int, Case | Room | GameTable | LoggedMove]] = [
                ("room", 0, game.room)
            ]
            rows += [] if self._revisions else [("case", 0, game.case)]
            rows += [("table", t.number, t) for t in game.tables if self._is_new(game, t.number)]
            rows += [("move", n, m) for n, m in enumerate(game.moves[self._moves :], self._moves)]
            with self._file:
                self._file.executemany(
                    "insert or replace into records values (?, ?, ?)",
                    [(kind, number, record.model_dump_json()) for kind, number, record in rows],
                )
            self._revisions, self._moves = {0: 0, **game.revisions}, len(game.moves)

    def cannot_keep(self, error: Exception) -> str:
        folder = self.path.parent
        remedy = disk_fault(error, folder) or ""
        return f"The game cannot be saved in {folder} ({error}). {remedy}".rstrip()

    def is_behind(self, game: Game) -> bool:
        return any(self._is_new(game, number) for number in game.revisions)

    def close(self) -> None:
        self._file.close()

    def _is_new(self, game: Game, number: int) -> bool:
        return game.revisions[number] != self._revisions.get(number)

    def _read(self) -> Game | None:
        (version,) = self._file.execute("pragma user_version").fetchone()
        if version > FORMAT:
            raise InputError(
                f"{self.path} has format {version}. This cohaul reads up to {FORMAT}: upgrade it."
            )
        if not version and not self._file.execute("select * from sqlite_master").fetchone():
            self._file.execute(_SCHEMA)
            self._file.execute(f"pragma user_version = {FORMAT}")

        def stored(kind: str) -> list[str]:
            query = "select json from records where kind = ? order by number"
            return [text for (text,) in self._file.execute(query, (kind,))]

        if not (cases := stored("case")):
            return None
        moves = [LoggedMove.model_validate_json(text) for text in stored("move")]
        tables = [GameTable.model_validate_json(text) for text in stored("table")]
        self._moves = len(moves)
        room = Room.model_validate_json(stored("room")[0])
        return Game(Case.model_validate_json(cases[0]), room, tables, moves)
