"""Tells suppliers who could share trucks whether their alliance will hold.

Every import of the package runs this file, so its names are loaded only on first use.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from cohaul.agents.messages import Accept as Accept, Counter as Counter, Decline as Decline
    from cohaul.agents.strategies import Position as Position, Strategy as Strategy
    from cohaul.agents.supplier import SupplierAgent as SupplierAgent
    from cohaul.api.alliances import run as run, simulate as simulate, stability as stability
    from cohaul.api.files import (
        convert as convert,
        examples as examples,
        import_orders as import_orders,
        new as new,
    )
    from cohaul.api.game import game as game
    from cohaul.api.plans import check as check, solve as solve
    from cohaul.api.serve_class import serve_class as serve_class
    from cohaul.api.study import study as study
    from cohaul.coalitions.routing.cluster import (
        ClusterError as ClusterError,
        NoWorkers as NoWorkers,
        SchedulerLost as SchedulerLost,
        VersionMismatch as VersionMismatch,
    )
    from cohaul.dashboard.server import serve as serve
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
    "api.alliances": ("run", "simulate", "stability"),
    "api.files": ("convert", "examples", "import_orders", "new"),
    "api.game": ("game",),
    "api.plans": ("check", "solve"),
    "api.serve_class": ("serve_class",),
    "api.study": ("study",),
    "coalitions.routing.cluster": ("ClusterError", "NoWorkers", "SchedulerLost", "VersionMismatch"),
    "dashboard.server": ("serve",),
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
