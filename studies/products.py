"""Setting a product's field for all its retailers."""

from collections.abc import Mapping

from cohaul.scenarios import Scenario


def with_each_product(scenario: Scenario, field: str, values: Mapping[str, float]) -> Scenario:
    """The values go on the demand rows, since a row's own would override its product's."""
    demand = tuple(
        row.model_copy(update={field: values[row.product]}) if row.product in values else row
        for row in scenario.demand
    )
    return scenario.model_copy(update={"demand": demand})
