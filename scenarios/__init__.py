"""The validated scenario, its readers and writers, a generator, and the bundled examples."""

from cohaul.scenarios.errors import InputError
from cohaul.scenarios.examples import list_examples
from cohaul.scenarios.files.load import ScenarioSource, load_scenario
from cohaul.scenarios.files.save import save_scenario, scenario_to_frames
from cohaul.scenarios.generator import generate
from cohaul.scenarios.model import Scenario
from cohaul.scenarios.validation.validate import scenario_from_data, scenario_to_data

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
