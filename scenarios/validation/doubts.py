"""What can be planned, but is probably not what the user meant."""

from cohaul.scenarios.errors import printable, shown, warn
from cohaul.scenarios.model import Scenario
from cohaul.scenarios.names import suggestion
from cohaul.scenarios.table import TableScenario
from cohaul.scenarios.validation.doubtful_fleet import doubtful_fleet
from cohaul.scenarios.validation.doubtful_roads import doubtful_roads
from cohaul.scenarios.validation.doubtful_sites import doubtful_sites
from cohaul.scenarios.validation.doubtful_times import doubtful_times
from cohaul.scenarios.validation.operations import NEEDY
from cohaul.scenarios.validation.places import Faults


def warn_of_doubts(scenario: Scenario) -> None:
    for place, doubt in doubts(scenario):
        warn(f"{scenario.name}, {place}", doubt)


def doubts_in_words(scenario: Scenario) -> list[str]:
    """The same warnings, without logging them."""
    return [printable(f"{scenario.name}, {place}: {doubt}") for place, doubt in doubts(scenario)]


def doubts(scenario: Scenario) -> Faults:
    """Each kind of doubt is told once, except that every doubtful truck is named."""
    if isinstance(scenario, TableScenario):
        return
    for check in (doubtful_sites, doubtful_roads, doubtful_fleet, doubtful_times):
        yield from check(scenario)
    told = set()
    for place, doubt in (*_equipment(scenario), *_known_orders(scenario)):
        if doubt not in told:
            told.add(doubt)
            yield place, doubt


def _equipment(scenario: Scenario) -> Faults:
    offered = {word for carrier in scenario.carriers.values() for word in carrier.has}
    for table in NEEDY:
        for row in getattr(scenario, table):
            for word in (word for word in row.needs if word not in offered):
                hint = suggestion(word, offered) if offered else "Add it to a vehicle's has."
                lack = f"no vehicle or tariff has {shown(word)}. {hint}"
                yield f"{table} ({row.name}), needs", lack


def _known_orders(scenario: Scenario) -> Faults:
    for product in scenario.products if scenario.orders else ():
        if product.cv:
            yield f"products ({product.name}), cv", "orders are known, so it is taken to be 0."
