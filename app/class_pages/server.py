"""The web server of `cohaul class`."""

import sqlite3
import time
import webbrowser
from contextlib import closing, suppress
from pathlib import Path
from socket import socket
from tempfile import mkdtemp
from threading import Thread

import uvicorn
from starlette.applications import Starlette

from cohaul.class_pages.host import Host
from cohaul.class_pages.student_routes import joining_routes, student_routes
from cohaul.class_pages.teacher_pages import teacher_routes
from cohaul.classroom.game import Game
from cohaul.classroom.saved_game import SavedGame
from cohaul.listening import address, loop_is_running, outside_hosts, own_host
from cohaul.scenarios.errors import InputError, printable

STOP_SECONDS = 5
LOCAL_ONLY = "Only this machine can reach that. For phones, add --host 0.0.0.0"


def run_class(game: Game, saved: SavedGame, listener: socket, browser: bool) -> None:
    host = Host(game, saved)
    try:
        saved.save(game)
    except sqlite3.Error as error:
        raise InputError(saved.cannot_keep(error)) from None
    name, port = listener.getsockname()[:2]
    own = address(own_host(name), port)

    def addresses() -> list[str]:
        """The server's addresses, looked up each time, since the laptop may change networks."""
        return [address(each, port) for each in outside_hosts(name)]

    routes = [*joining_routes(host), *student_routes(lambda _: host)]
    routes += teacher_routes(host, addresses, own)
    app = Starlette(routes=routes)
    config = uvicorn.Config(
        app,
        log_level="warning",
        lifespan="off",
        proxy_headers=False,
        workers=1,
        timeout_graceful_shutdown=STOP_SECONDS - 1,  # a phone may have gone silent in mid-request
    )
    server = uvicorn.Server(config)
    host.is_closing = lambda: server.should_exit
    link = f"{own}/teacher/{game.room.teacher_token}"
    lines = [
        f"The teacher's link, which is secret: {link}",
        f"Students join at {[*addresses(), own][0]} with the code {game.room.code}",
        *([] if addresses() else [LOCAL_ONLY]),
        f"The game is kept in {printable(str(saved.path.parent))}. Ctrl+C stops the server.",
    ]
    print("\n".join(lines), flush=True)
    if browser:
        Thread(target=webbrowser.open, args=[link], daemon=True).start()
    with suppress(KeyboardInterrupt):
        if loop_is_running():
            _serve_on_a_thread(server, listener)
        else:
            server.run(sockets=[listener])
    host.save()
    if host.trouble:
        raise InputError(f"{host.trouble}\n{_rescue(game)}")


def _rescue(game: Game) -> str:
    """Save the game in a temporary folder, maybe on another disk. Returns how to resume it."""
    try:
        folder = Path(mkdtemp(prefix="cohaul-class-"))
        with closing(SavedGame(folder)) as spare:
            spare.load()
            spare.save(game)
    except (OSError, sqlite3.Error, InputError):
        return "It resumes from the last move that was saved."
    return f"The whole game is kept in {folder} instead. Give that as --out to resume it."


def _serve_on_a_thread(server: uvicorn.Server, listener: socket) -> None:
    serving = Thread(target=server.run, args=[[listener]], daemon=True)
    try:
        serving.start()
        while serving.is_alive():
            time.sleep(0.2)
    finally:
        server.should_exit = True
        serving.join(STOP_SECONDS)
