"""The commands that serve pages: the dashboard, and the class game."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import cohaul
from cohaul.cli import flags
from cohaul.cli.terminal import session, what_if

Port = Annotated[int, Option(help="0 takes any that is free.")]
Browser = Annotated[bool, Option(help="Open the page in a browser.")]


def serve(
    scenario: flags.Source = "free-rider",
    port: Port = 8080,
    host: Annotated[
        str, Option(help="0.0.0.0 lets other machines in. There is no login.")
    ] = "127.0.0.1",
    browser: Browser = True,
) -> None:
    """Open the dashboard in a browser."""
    with session():
        cohaul.serve(scenario, host=host, port=port, browser=browser)


def serve_class(
    source: Annotated[
        str, Argument(metavar="SOURCE", help="forest, a scenario, or a table of coalition costs.")
    ],
    host: Annotated[str, Option(help="0.0.0.0 lets the students' phones in.")] = "127.0.0.1",
    port: Port = 8080,
    browser: Browser = True,
    out: Annotated[
        Path | None,
        Option(metavar="DIR", help="Keep the game here, or resume it. [default: NAME-class-DATE]"),
    ] = None,
    season: flags.Season = None,
    without: flags.Without = None,
    settings: flags.Set = None,
    seed: flags.Seed = 0,
    effort: flags.Effort = "normal",
    workers: flags.Workers = None,
) -> None:
    """Let a class play the alliance, on their own phones."""
    with session() as meter:
        cohaul.serve_class(
            source, host=host, port=port, browser=browser, out=out, season=season, seed=seed,
            effort=effort, workers=workers, progress=meter, **what_if(without, settings),
        )  # fmt: skip
