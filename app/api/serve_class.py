"""`serve_class`, for the command `class`: a class plays the alliance."""

import logging
import re
from collections.abc import Callable
from contextlib import closing
from datetime import date
from functools import partial
from pathlib import Path
from typing import NamedTuple

from cohaul.api.options import Changes, Names, Options, explained
from cohaul.class_pages.server import run_class
from cohaul.classroom.case import Case, Members
from cohaul.classroom.game import Game
from cohaul.classroom.pricing import FOREST, case_of_scenario, case_of_table, check_seats, forest
from cohaul.classroom.saved_game import SavedGame
from cohaul.coalitions.routing.plan_store import content_key, digest
from cohaul.coalitions.routing.planner import Watcher
from cohaul.games import CostGame
from cohaul.games.table_file import is_game_table, read_game
from cohaul.listening import listen
from cohaul.scenarios import InputError, Scenario, ScenarioSource
from cohaul.scenarios.arguments import checked
from cohaul.scenarios.files.safe_writing import PathLike
from cohaul.scenarios.wording import listed

logger = logging.getLogger("cohaul")


class _Source(NamedTuple):
    name: str
    companies: Members
    digest: str
    price: Callable[[], Case]


@explained
@checked
def serve_class(
    source: ScenarioSource | CostGame,
    *,
    host: str = "127.0.0.1",
    port: int = 8080,
    browser: bool = True,
    out: PathLike | None = None,
    season: int | None = None,
    seed: int = 0,
    effort: str = "normal",
    workers: int | None = None,
    without: Names = (),
    changes: Changes | None = None,
    progress: Watcher | None = None,
) -> None:
    """Price every group, print the teacher's secret link, and serve the game until interrupted.

    source: the example "forest", a scenario as for `run`, a coalition cost file, or a `CostGame`.
    host: the address to listen on. 0.0.0.0 lets other machines in.
    port: 0 takes any that is free.
    browser: whether to open the teacher's page in a browser.
    out: the game's folder. A game that it holds is resumed. By default, NAME-class-DATE.
    """
    options = Options(seed, effort, None, workers, None, without, changes, None, progress, season)
    read = _read(source, options)
    check_seats(read.name, read.companies)
    stem = re.sub(r"[^\w-]+", "-", read.name)[:40].strip("-")
    folder = Path(out).expanduser() if out else Path(f"{stem}-class-{date.today()}".lstrip("-"))
    with listen(host, port) as socket, closing(SavedGame(folder)) as saved:
        if game := saved.load():
            _check_same(game.case, read, folder)
            logger.info("Resuming the game in %s. For a new one, give another --out.", folder)
        else:
            game = Game.new(read.price().model_copy(update={"digest": read.digest}))
        run_class(game, saved, socket, browser)


def _read(source: ScenarioSource | CostGame, options: Options) -> _Source:
    if not (options.changes or options.without or options.season is not None):
        if isinstance(source, str) and source == FOREST:
            return _Source(FOREST, forest().companies, "", forest)
        if isinstance(source, CostGame):
            return _table("game", source)
        if isinstance(source, str | Path) and is_game_table(source):
            return _table(Path(source).stem, read_game(source))
    scenario = options.load(source)

    def price() -> Case:
        with options.planner() as planner:
            return case_of_scenario(scenario, options.search(), planner)

    return _Source(scenario.name, scenario.supplier_names, _digest(scenario), price)


def _table(name: str, game: CostGame) -> _Source:
    price = partial(case_of_table, name, game)
    return _Source(name, game.players, digest(game.costs.tolist()), price)


def _digest(scenario: Scenario) -> str:
    terms = [supplier.model_dump(exclude_defaults=True) for supplier in scenario.suppliers]
    return digest([content_key(scenario), scenario.alliance.fee, terms])


def _check_same(case: Case, source: _Source, folder: Path) -> None:
    if (case.name, case.companies) != source[:2]:
        raise InputError(
            f"{folder} holds a game of {case.name}, with {listed(case.companies)}. Name that "
            "source to resume it, or give another --out for a new game."
        )
    if case.digest != source.digest:
        logger.warning("%s has changed. The game keeps the figures that it began with.", case.name)
