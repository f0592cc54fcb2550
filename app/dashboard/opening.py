"""Opening a scenario, and the warnings that come with it."""

from cohaul.scenarios import Scenario, ScenarioSource, load_scenario
from cohaul.scenarios.errors import gathering_warnings
from cohaul.scenarios.table import require_routes


def read_with_warnings(source: ScenarioSource) -> tuple[Scenario, tuple[str, ...]]:
    with gathering_warnings() as warnings:
        scenario = load_scenario(source)
    require_routes(scenario, "the dashboard")
    return scenario, tuple(warnings)
