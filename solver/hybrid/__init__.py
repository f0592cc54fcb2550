"""The hybrid genetic algorithm. docs/solver.md describes it."""

from cohaul.solver.hybrid.method import find_plans, prepare

__all__ = ["find_plans", "prepare"]
