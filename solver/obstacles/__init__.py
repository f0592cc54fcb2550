"""Simple proofs that a scenario has no feasible plan, each naming the limit in the way."""

from cohaul.scenarios import Scenario
from cohaul.solver.arrays import supply_schedule
from cohaul.solver.checking import TOLERANCE
from cohaul.solver.obstacles.days import closed_days, storage
from cohaul.solver.obstacles.loads import loads, unequipped
from cohaul.solver.obstacles.times import times
from cohaul.solver.search import NoFeasiblePlan
from cohaul.solver.stock import demand_rows


def check_for_obstacles(scenario: Scenario) -> None:
    """Raise NoFeasiblePlan if one is certain. Passing does not prove that a plan exists."""
    rows = demand_rows(scenario)
    needy = [row for row in rows if row.least_kg[-1] > TOLERANCE]
    for obstacles in (
        storage(rows),
        *(check(scenario, needy) for check in (closed_days, unequipped, times, loads)),
    ):
        for obstacle in obstacles:
            raise NoFeasiblePlan(f"No feasible plan: {obstacle}")
    if needy:
        supply_schedule(needy)
