"""Serving from a notebook, whose own event loop is in the way, by a process apart."""

import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from cohaul.scenarios import Scenario, save_scenario


def serve_apart(scenario: Scenario | str, host: str, port: int, browser: bool) -> None:
    """Pass on what it prints, until interrupted. A text is the name of an example."""
    with TemporaryDirectory() as folder:
        source = scenario if isinstance(scenario, str) else str(Path(folder, "scenario.toml"))
        if isinstance(scenario, Scenario):
            save_scenario(scenario, source)
        command = [sys.executable, "-m", "cohaul", "serve", source, "--host", host]
        command += ["--port", str(port), "--browser" if browser else "--no-browser"]
        pipe, merged = subprocess.PIPE, subprocess.STDOUT
        with subprocess.Popen(command, stdout=pipe, stderr=merged, text=True) as server:
            try:
                with suppress(KeyboardInterrupt):
                    for line in server.stdout or ():
                        print(line, end="", flush=True)
            finally:
                server.terminate()
