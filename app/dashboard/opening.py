"""Opening a scenario, and the warnings that come with it."""

from cohaul.scenarios import Scenario, ScenarioSource, load_scenario
from cohaul.scenarios.errors import gathering_warnings, printable
from cohaul.scenarios.validation.doubts import doubts


def read_with_warnings(source: ScenarioSource) -> tuple[Scenario, tuple[str, ...]]:
    with gathering_warnings() as warnings:
        scenario = load_scenario(source)
    return scenario, tuple(warnings)


def doubts_in_words(scenario: Scenario) -> list[str]:
    """As `warn_of_doubts` words them, but not logged again at each change of a control."""
    return [printable(f"{scenario.name}, {place}: {doubt}") for place, doubt in doubts(scenario)]
