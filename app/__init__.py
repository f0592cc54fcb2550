"""Tells suppliers who could share trucks whether their alliance will hold.

Every import of the package runs this file, so its names are loaded only on first use.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from cohaul.agents.messages import Accept, Counter, Decline
    from cohaul.agents.strategies import Position, Strategy
    from cohaul.dashboard.server import serve
    from cohaul.files import convert, examples, new
    from cohaul.games import CostGame, NotApplicable
    from cohaul.judging import game, stability
    from cohaul.negotiating import run, simulate
    from cohaul.planning import check, solve
    from cohaul.scenarios import InputError, Scenario, load_scenario
    from cohaul.simulation.model import AllianceModel
    from cohaul.simulation.seasons import Drift
    from cohaul.solver import NoFeasiblePlan, Search
    from cohaul.studying import study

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
    "files": ("convert", "examples", "new"),
    "games": ("CostGame", "NotApplicable"),
    "judging": ("game", "stability"),
    "negotiating": ("run", "simulate"),
    "planning": ("check", "solve"),
    "scenarios": ("InputError", "Scenario", "load_scenario"),
    "simulation.model": ("AllianceModel",),
    "simulation.seasons": ("Drift",),
    "solver": ("NoFeasiblePlan", "Search"),
    "studying": ("study",),
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"cohaul.{module}"), name)
    raise AttributeError(f"module 'cohaul' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
