"""The methods of Yang, Wang and Xin (2021): the adaptive GA, the plain GA and the swarm."""

from collections.abc import Sequence
from functools import cache

from cohaul.scenarios import InputError, Scenario, scenario_from_data
from cohaul.scenarios.fields import default
from cohaul.scenarios.wording import listed
from cohaul.solver.paper.genetic import evolve
from cohaul.solver.paper.running import PopulationRun
from cohaul.solver.paper.swarm import run_swarm
from cohaul.solver.plan import Plan
from cohaul.solver.search import Found, Progress, Search, no_progress

BEYOND_THE_PAPER = {
    **dict.fromkeys(("suppliers", "retailers"), ("opens", "closes", "closed", "needs")),
    "vehicles": ("shift_ends", "capacity_pallets", "capacity_m3", "owner"),
    "products": ("needs",),
}


def find_plans(
    scenario: Scenario, search: Search, starts: Sequence[Plan], progress: Progress
) -> Found:
    """Run the paper's GA, adaptive GA or particle swarm. As there, `starts` are not used."""
    if used := _unsupported_fields(scenario):
        raise InputError(
            f"{scenario.name} has {listed(used)}, which {search.method} cannot honour. "
            "Use the hybrid method, or the exact one."
        )
    prepare()
    return _search(scenario, search, progress)


def _unsupported_fields(scenario: Scenario) -> list[str]:
    used = (
        field
        for table, fields in BEYOND_THE_PAPER.items()
        for field in fields
        if any(getattr(row, field) != default(table, field) for row in getattr(scenario, table))
    )
    return [*dict.fromkeys(used), *(["tariffs"] if scenario.tariffs else [])]


@cache
def prepare() -> None:
    """Compile the code of the paper's three methods, by solving a one-delivery scenario."""
    data = {
        "periods": 1,
        "speed_kmh": 1,
        "depot": {"name": "Depot", "x": 0, "y": 0},
        "suppliers": [{"name": "Supplier", "x": 1, "y": 0}],
        "retailers": [{"name": "Retailer", "x": 2, "y": 0}],
        "vehicles": [{"name": "Truck", "capacity_kg": 1, "cost_per_km": 1}],
        "products": [{"name": "Goods", "supplier": "Supplier", "holding_cost": 1}],
        "demand": [{"retailer": "Retailer", "product": "Goods", "mean_kg": 1}],
    }
    for method in ("adaptive-ga", "pso"):
        _search(scenario_from_data(data), Search(method=method, share=0.01), no_progress)


def _search(scenario: Scenario, search: Search, progress: Progress) -> Found:
    run = PopulationRun(scenario, search, progress)
    if search.method == "pso":
        run_swarm(run)
    else:
        evolve(run, adaptive=search.method == "adaptive-ga")
    return run.found()
