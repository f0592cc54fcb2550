"""A scenario that has a table of coalition costs in place of trucks and demand."""

from collections.abc import Mapping
from typing import Annotated

from pydantic import Field

from cohaul.scenarios.errors import InputError
from cohaul.scenarios.model import Scenario, Supplier
from cohaul.scenarios.values import Positive

WITHOUT_ROUTES = "needs routes, and this scenario has a table of coalition costs in their place."

Cost = Annotated[float, Field(allow_inf_nan=True)]  # infinite where a coalition is infeasible


class WeightedSupplier(Supplier):
    weight: Positive | None = None
    cost_today: float | None = None  # negative for a profit


class TableScenario(Scenario):
    """A scenario in which each coalition's cost is given in a table, so nothing is routed."""

    suppliers: tuple[WeightedSupplier, ...]
    coalitions: Mapping[tuple[str, ...], Cost]  # every one

    @property
    def usual_rule(self) -> str:
        return "weight" if all(supplier.weight for supplier in self.suppliers) else "shapley"


def require_routes(scenario: Scenario, what: str) -> None:
    if isinstance(scenario, TableScenario):
        raise InputError(f"{scenario.name}: {what} {WITHOUT_ROUTES}")
