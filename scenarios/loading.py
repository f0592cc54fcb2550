"""Opening a scenario."""

import tomllib
from pathlib import Path

from cohaul.scenarios.model import Scenario
from cohaul.scenarios.validation import scenario_from_data

ScenarioSource = Scenario | str | Path


def load_scenario(source: ScenarioSource) -> Scenario:
    if isinstance(source, Scenario):
        return source
    path = Path(source)
    return scenario_from_data(tomllib.loads(path.read_text("utf-8")), path.stem)
