"""From plain data, shaped like the TOML file, to a validated scenario."""

from collections.abc import Mapping
from typing import Any

from pydantic import ValidationError

from cohaul.scenarios.errors import InputError
from cohaul.scenarios.model import Scenario
from cohaul.scenarios.names import natural_key


def scenario_from_data(data: Mapping[str, Any], source: str = "scenario") -> Scenario:
    """Validate the data. `source` names it in errors, and is its default name."""
    filled = {"name": source, **data}
    for table, field in (("demand", "mean_kg"), ("products", "supply_kg")):
        filled[table] = [
            {**row, field: [row[field]] * data["periods"]}
            if isinstance(row.get(field), int | float)
            else row
            for row in data.get(table, [])
        ]
    try:
        return _in_order(Scenario.model_validate(filled))
    except ValidationError as error:
        raise InputError(f"{source}: {error}") from None


def _in_order(scenario: Scenario) -> Scenario:
    tables: dict[str, Any] = {
        table: tuple(sorted(getattr(scenario, table), key=lambda row: natural_key(row.name)))
        for table in ("suppliers", "retailers", "vehicles", "products")
    }
    tables["demand"] = tuple(
        sorted(scenario.demand, key=lambda d: (natural_key(d.retailer), natural_key(d.product)))
    )
    return scenario.model_copy(update=tables)
