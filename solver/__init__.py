"""From a scenario to a plan: pricing, checking and searching."""

from cohaul.solver.checking import broken_rules
from cohaul.solver.plan import Plan, Route, Stop
from cohaul.solver.pricing import Pricing, price
from cohaul.solver.search import NoFeasiblePlan, Search, Solution
from cohaul.solver.solve import solve

__all__ = [
    "NoFeasiblePlan",
    "Plan",
    "Pricing",
    "Route",
    "Search",
    "Solution",
    "Stop",
    "broken_rules",
    "price",
    "solve",
]
