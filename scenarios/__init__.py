"""The validated scenario, its readers and writers, and the bundled examples."""

from cohaul.scenarios.errors import InputError
from cohaul.scenarios.loading import ScenarioSource, load_scenario
from cohaul.scenarios.model import Scenario
from cohaul.scenarios.validation import scenario_from_data

__all__ = ["InputError", "Scenario", "ScenarioSource", "load_scenario", "scenario_from_data"]
