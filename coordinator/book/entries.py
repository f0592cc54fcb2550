"""What the coordinator's book holds on one planning problem."""

import math
from dataclasses import dataclass, field, replace

from cohaul.coordinator.book.planner import Outcome
from cohaul.scenarios import Scenario
from cohaul.scenarios.ties import is_cheaper
from cohaul.solver import NoFeasiblePlan, Plan, Solution, broken_rules, price
from cohaul.solver.solve import NEAR_BEST

KEPT_PLANS = 12


@dataclass(eq=False)
class Entry:
    scenario: Scenario
    best: Solution | None = None
    no_plan: str = ""  # why, while there is no best
    others: list[Plan] = field(default_factory=list)  # feasible, and once nearly the best
    seed_costs: list[float] = field(default_factory=list)  # of the latest independent searches
    depth: int = 0  # how many times it was searched from several seeds
    sealed: bool = False  # it was offered to suppliers, so its plan stays as it is

    @property
    def searched(self) -> bool:
        return self.best is not None or bool(self.no_plan)

    @property
    def cost(self) -> float:
        return math.inf if self.best is None else self.best.total_cost

    @property
    def plan(self) -> Plan:
        return self.priced_for(self.scenario).plan

    def priced_for(self, scenario: Scenario) -> Solution:
        """The best plan, in a scenario that may also have suppliers with nothing to ship."""
        if self.best is None:
            raise NoFeasiblePlan(self.no_plan)
        if len(scenario.suppliers) == len(self.scenario.suppliers):
            return self.best
        return replace(self.best, pricing=price(scenario, self.best.plan))

    def record(self, outcome: Outcome) -> None:
        if self.sealed:
            return
        if isinstance(outcome, NoFeasiblePlan):
            self.no_plan = str(outcome)
            return
        plans = [outcome.plan, *outcome.runners_up, *([self.best.plan] if self.best else [])]
        self.others = [*plans, *(plan for plan in self.others if plan not in plans)][:KEPT_PLANS]
        if is_cheaper(outcome.total_cost, self.cost):
            self.best = outcome

    def try_plan(self, plan: Plan) -> bool:
        """Take a plan that was put together from others, if it is feasible. Says whether it was."""
        pricing = price(self.scenario, plan)
        feasible = not broken_rules(self.scenario, pricing)
        if feasible:
            self.record(Solution(plan, pricing))
        return feasible

    def near_best(self) -> list[Plan]:
        limit = self.cost * (1 + NEAR_BEST)
        plans = [self.best.plan] if self.best else []
        return plans + [p for p in self.others if price(self.scenario, p).total_cost <= limit]
