"""What fixed delivery days cost, since a saving by sharing may rest on nothing else."""

import math
from collections.abc import Sequence
from statistics import fmean
from typing import Any, NamedTuple

from cohaul.coalitions.routing.costs import RoutedCosts
from cohaul.coalitions.routing.planner import Planner
from cohaul.games import Coalition
from cohaul.scenarios import Scenario
from cohaul.solver import Search, Solution
from cohaul.solver.stock import demand_rows

MOSTLY_EMPTY = 0.5  # the mean load rate below which free days are priced


class FreeDays(NamedTuple):
    """What the allied suppliers (or all, if none ally) would pay with any delivery day allowed."""

    load_rate: float | None  # of the trucks that go alone on fixed days, if any do
    alone: float | None = None  # what they would pay with free days, where that was priced
    together: float | None = None  # the same in their alliances, or else in one, with fees

    def to_data(self) -> dict[str, Any]:
        return self._asdict()


def free_days(
    scenario: Scenario,
    alone: dict[str, Solution],
    alliances: Sequence[Coalition],
    seed: int,
    planner: Planner,
) -> FreeDays | None:
    """If delivery days are fixed and trucks mostly empty, estimate costs with any day allowed."""
    names = [name for alliance in alliances for name in alliance] or list(alone)
    case = scenario.of(names)
    rows = demand_rows(case)
    if case.periods == 1 or not rows or any(row.shelf_periods != 1 for row in rows):
        return None
    loads = [trip.load_rate for name in names for trip in alone[name].pricing.driven]
    if not loads or fmean(loads) >= MOSTLY_EMPTY:
        return FreeDays(fmean(loads) if loads else None)
    free = {"shelf_periods": case.periods}
    tables = {
        "products": tuple(product.model_copy(update=free) for product in case.products),
        "demand": tuple(row.model_copy(update={"shelf_periods": None}) for row in case.demand),
    }
    costs = RoutedCosts(case.model_copy(update=tables), Search(seed, "quick"), planner)
    groups = [group for group in alliances or [tuple(names)] if len(group) > 1]
    costs.price([*((name,) for name in names), *groups])
    apart = sum(costs.cost((name,)) for name in names)
    together = sum(map(costs.cost, groups)) + scenario.alliance.fee * len(names)
    if math.isinf(apart):
        return FreeDays(fmean(loads))
    return FreeDays(fmean(loads), apart, together if groups and math.isfinite(together) else None)
