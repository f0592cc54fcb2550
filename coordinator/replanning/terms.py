"""What a plan must meet: a rule, and a limit on each member's share."""

from collections.abc import Mapping
from dataclasses import dataclass

from cohaul.coalitions.billing import RouteSplit, plan_shares
from cohaul.scenarios import Scenario
from cohaul.solver import Plan, Solution
from cohaul.solver.solve import checked

ROUNDING = 5e-11  # the part of a limit by which a share may pass it
PENALTY = 4.0  # on each unit of overrun, in comparing plans to start from


@dataclass(frozen=True)
class Terms:
    scenario: Scenario
    split: RouteSplit
    limits: Mapping[str, float]

    def overruns(self, shares: Mapping[str, float]) -> dict[str, float]:
        """By how much each share passes its limit, for those that do."""
        return {
            name: share - self.limits[name]
            for name, share in shares.items()
            if share - self.limits[name] > ROUNDING * abs(share)
        }

    def losers(self, solution: Solution) -> dict[str, float]:
        return self.overruns(plan_shares(self.split, self.scenario, solution.pricing))

    def score(self, solution: Solution) -> float:
        return solution.total_cost + PENALTY * sum(self.losers(solution).values())

    def met_by(self, plan: Plan) -> Solution | None:
        """The plan with its price, if it is feasible and nobody loses."""
        solution = checked(self.scenario, plan)
        return None if solution is None or self.losers(solution) else solution
