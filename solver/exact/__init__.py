"""The exact method: mixed-integer programmes on HiGHS, for a proof or else a lower bound."""

from cohaul.solver.exact.highs import warm_up as prepare
from cohaul.solver.exact.proving import find_plans

__all__ = ["find_plans", "prepare"]
