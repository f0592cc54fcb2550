"""Tells suppliers who could share trucks whether their alliance will hold.

Every import of the package runs this file, so its names are loaded only on first use.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from cohaul.agents.messages import Accept, Counter, Decline
    from cohaul.agents.strategies import Position, Strategy
    from cohaul.api.check import check
    from cohaul.api.files import convert, examples, new
    from cohaul.api.game import game
    from cohaul.api.run import run
    from cohaul.api.simulate import simulate
    from cohaul.api.solve import solve
    from cohaul.api.stability import stability
    from cohaul.api.study import study
    from cohaul.dashboard.server import serve
    from cohaul.games import CostGame, NotApplicable
    from cohaul.scenarios import InputError, Scenario, load_scenario
    from cohaul.simulation.model import AllianceModel
    from cohaul.simulation.seasons import Drift
    from cohaul.solver import NoFeasiblePlan, Search

__all__ = [
    "Accept",
    "AllianceModel",
    "CostGame",
    "Counter",
    "Decline",
    "Drift",
    "InputError",
    "NoFeasiblePlan",
    "NotApplicable",
    "Position",
    "Scenario",
    "Search",
    "Strategy",
    "check",
    "convert",
    "examples",
    "game",
    "load_scenario",
    "new",
    "run",
    "serve",
    "simulate",
    "solve",
    "stability",
    "study",
]

_HOMES = {
    "agents.messages": ("Accept", "Counter", "Decline"),
    "agents.strategies": ("Position", "Strategy"),
    "dashboard.server": ("serve",),
    **{
        f"api.{n}": (n,)
        for n in ("check", "game", "run", "simulate", "solve", "stability", "study")
    },
    "api.files": ("convert", "examples", "new"),
    "games": ("CostGame", "NotApplicable"),
    "scenarios": ("InputError", "Scenario", "load_scenario"),
    "simulation.model": ("AllianceModel",),
    "simulation.seasons": ("Drift",),
    "solver": ("NoFeasiblePlan", "Search"),
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"cohaul.{module}"), name)
    raise AttributeError(f"module 'cohaul' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
