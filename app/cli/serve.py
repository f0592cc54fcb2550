"""The command that opens the dashboard."""

from typing import Annotated

from typer import Option

import cohaul
from cohaul.cli import flags
from cohaul.cli.terminal import session


def serve(
    scenario: flags.Source = "free-rider",
    port: Annotated[int, Option(help="0 takes any that is free.")] = 8080,
    host: Annotated[
        str, Option(help="0.0.0.0 lets other machines in. There is no login.")
    ] = "127.0.0.1",
    browser: Annotated[bool, Option(help="Open the page in a browser.")] = True,
) -> None:
    """Open the dashboard in a browser."""
    with session():
        cohaul.serve(scenario, host=host, port=port, browser=browser)
