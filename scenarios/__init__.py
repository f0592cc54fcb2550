"""The validated scenario, its readers and writers, a generator, and the bundled examples."""

from cohaul.scenarios.errors import InputError
from cohaul.scenarios.examples import list_examples
from cohaul.scenarios.generator import generate
from cohaul.scenarios.loading import ScenarioSource, load_scenario
from cohaul.scenarios.model import Scenario
from cohaul.scenarios.saving import save_scenario, scenario_to_frames
from cohaul.scenarios.validation import scenario_from_data, scenario_to_data

__all__ = [
    "InputError",
    "Scenario",
    "ScenarioSource",
    "generate",
    "list_examples",
    "load_scenario",
    "save_scenario",
    "scenario_from_data",
    "scenario_to_data",
    "scenario_to_frames",
]
