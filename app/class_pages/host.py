"""A game as a server holds it: its clock, its file, and the pages that wait for a change."""

import asyncio
import logging
import secrets
import sqlite3
import time
from collections.abc import Callable
from contextlib import suppress

from cohaul.classroom.game import Game
from cohaul.classroom.saved_game import SavedGame

TICK_SECONDS, GLANCE_SECONDS, SAVE_SECONDS = 0.5, 0.05, 5.0
LONGEST_TICK = 5.0  # a laptop that slept has used up nobody's time

logger = logging.getLogger("cohaul")


class Host:
    """Runs a game's clock and saves it, while any page is open. Use it from one thread."""

    def __init__(self, game: Game, saved: SavedGame | None = None) -> None:
        self.game, self.saved = game, saved
        self.trouble = ""  # why the game could not be saved
        self.is_closing: Callable[[], bool] = lambda: False
        self._run = secrets.token_hex(4)  # so that a page notices a restart
        self._ticked = self._saved_at = time.monotonic()

    def revision(self, table: int | None = None) -> str:
        """A tag that changes whenever this table does or, with no table, whenever anything does."""
        counts = self.game.revisions
        return f"{self._run}-{counts.total() if table is None else counts[table]}"

    async def wait(self, seen: str, table: int | None, seconds: float) -> None:
        """Long polling: wait for a revision newer than `seen`, for at most so many seconds."""
        until = time.monotonic() + seconds
        self.advance()
        while self.revision(table) == seen and time.monotonic() < until and not self.is_closing():
            await asyncio.sleep(GLANCE_SECONDS)
            self.advance()

    def advance(self) -> None:
        if (passed := time.monotonic() - self._ticked) >= TICK_SECONDS:
            self._ticked += passed
            self.game.tick(min(passed, LONGEST_TICK))
            due = (
                self.game.room.status == "running" and self._ticked > self._saved_at + SAVE_SECONDS
            )
            if self.saved and (due or self.saved.is_behind(self.game)):
                self.save()

    def save(self) -> None:
        """Save the game. If the disk fails, play goes on, and the teacher is told."""
        if not self.saved:
            return
        try:
            self.saved.save(self.game)
            self.trouble, self._saved_at = "", time.monotonic()
        except sqlite3.Error as error:
            is_news, self.trouble = not self.trouble, self.saved.cannot_keep(error)
            if is_news:
                with suppress(OSError):  # the log may be on the same disk
                    logger.warning("%s", self.trouble)
