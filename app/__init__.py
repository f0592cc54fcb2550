"""Tells suppliers who could share trucks whether their alliance will hold.

Every import of the package runs this file, so its names are loaded only on first use.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from cohaul.agents.messages import Accept as Accept, Counter as Counter, Decline as Decline
    from cohaul.agents.strategies import Position as Position, Strategy as Strategy
    from cohaul.agents.supplier import SupplierAgent as SupplierAgent
    from cohaul.api.check import check as check
    from cohaul.api.files import convert as convert, examples as examples, new as new
    from cohaul.api.game import game as game
    from cohaul.api.import_orders import import_orders as import_orders
    from cohaul.api.run import run as run
    from cohaul.api.serve import serve as serve
    from cohaul.api.serve_class import serve_class as serve_class
    from cohaul.api.simulate import simulate as simulate
    from cohaul.api.solve import solve as solve
    from cohaul.api.stability import stability as stability
    from cohaul.api.study import study as study
    from cohaul.coalitions.routing.cluster_errors import (
        ClusterError as ClusterError,
        NoWorkers as NoWorkers,
        SchedulerLost as SchedulerLost,
        VersionMismatch as VersionMismatch,
    )
    from cohaul.games import CostGame as CostGame, NotApplicable as NotApplicable
    from cohaul.scenarios import (
        InputError as InputError,
        Scenario as Scenario,
        load_scenario as load_scenario,
    )
    from cohaul.simulation.model import AllianceModel as AllianceModel
    from cohaul.simulation.seasons import Drift as Drift
    from cohaul.solver import NoFeasiblePlan as NoFeasiblePlan, Search as Search

_HOMES = {
    "agents.messages": ("Accept", "Counter", "Decline"),
    "agents.strategies": ("Position", "Strategy"),
    "agents.supplier": ("SupplierAgent",),
    "coalitions.routing.cluster_errors": (
        "ClusterError",
        "NoWorkers",
        "SchedulerLost",
        "VersionMismatch",
    ),
    **{
        f"api.{n}": (n,)
        for n in (
            "check",
            "game",
            "import_orders",
            "run",
            "serve",
            "serve_class",
            "simulate",
            "solve",
            "stability",
            "study",
        )
    },
    "api.files": ("convert", "examples", "new"),
    "games": ("CostGame", "NotApplicable"),
    "scenarios": ("InputError", "Scenario", "load_scenario"),
    "simulation.model": ("AllianceModel",),
    "simulation.seasons": ("Drift",),
    "solver": ("NoFeasiblePlan", "Search"),
}
__all__ = sorted(name for names in _HOMES.values() for name in names)


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"cohaul.{module}"), name)
    raise AttributeError(f"module 'cohaul' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
