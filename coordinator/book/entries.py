"""What the coordinator's book holds on one planning problem."""

import math
from collections.abc import Hashable
from dataclasses import dataclass, field, replace

from cohaul.coordinator.book.planner import Outcome
from cohaul.coordinator.book.spread import likely_gap
from cohaul.scenarios import Scenario
from cohaul.scenarios.ties import TIE, is_cheaper
from cohaul.solver import NoFeasiblePlan, Plan, Solution, price
from cohaul.solver.effort import cells
from cohaul.solver.solve import MAY_EXIST, checked

KEPT_PLANS = 24


@dataclass(eq=False)
class Entry:
    scenario: Scenario
    best: Solution | None = None  # the plan in use
    cheapest: Solution | None = None  # that plan, or one too little cheaper to replace it
    no_plan: str = ""  # why, while there is no best
    others: list[Plan] = field(default_factory=list)  # feasible, and once nearly the best
    effort: float = 0.0  # of all its searches, in normal searches of a problem of its size
    afresh: int = 0  # how many times it was searched from no start
    bound: float = 0.0  # no plan costs less
    quoted: float | None = None  # what it costs in a negotiation
    leeway: float = 0.0  # how much cheaper a search's plan must be, to replace the best
    origin: Scenario | None = None  # the figures under which the best was found, if not these
    sealed: bool = False  # bills rest on it, so its plan stays as it is
    replanned: dict[Hashable, Solution | None] = field(default_factory=dict)  # by their terms

    @property
    def searched(self) -> bool:
        return self.best is not None or bool(self.no_plan)

    @property
    def cost(self) -> float:
        return cost_of(self.best)

    @property
    def plan(self) -> Plan:
        return self.priced_for(self.scenario).plan

    @property
    def spread(self) -> float:
        """How much cheaper its plan might yet be."""
        if self.best is None:
            return 0.0
        likely = cost_of(self.cheapest) * (1 - likely_gap(cells(self.scenario), self.effort))
        spread = self.cost - max(likely, self.bound)
        return spread if spread > TIE * self.cost else 0.0

    def priced_for(self, scenario: Scenario) -> Solution:
        """The best plan, in a scenario that may also have suppliers with nothing to ship."""
        if self.best is None:
            raise NoFeasiblePlan(self.no_plan)
        if len(scenario.suppliers) == len(self.scenario.suppliers):
            return self.best
        return replace(self.best, pricing=price(scenario, self.best.plan))

    def record(self, outcome: Outcome, effort: float = 0.0) -> None:
        if self.sealed:
            return
        self.effort += effort
        if isinstance(outcome, NoFeasiblePlan):
            self.no_plan = str(outcome)
            return
        plans = [outcome.plan, *outcome.runners_up, *([self.best.plan] if self.best else [])]
        self.others = [*plans, *(plan for plan in self.others if plan not in plans)][:KEPT_PLANS]
        if is_cheaper(outcome.total_cost, self.bound):
            self.bound = 0.0  # a plan can meet, within the checker's tolerance, what a proof denies
        if is_cheaper(outcome.total_cost, cost_of(self.cheapest)):
            self.cheapest = outcome
        if is_cheaper(outcome.total_cost, self.cost - (self.leeway if effort else 0.0)):
            self.best, self.leeway, self.origin = outcome, 0.0, None

    def record_bound(self, outcome: Outcome) -> None:
        if self.best is None:
            self.bound = self.bound if MAY_EXIST in str(outcome) else math.inf
        elif isinstance(outcome, Solution) and outcome.lower_bound is not None:
            self.bound = min(self.cost, max(self.bound, outcome.lower_bound))
            proven = not is_cheaper(self.bound, self.cost)
            self.best = replace(self.best, lower_bound=self.bound, proven_optimal=proven)

    def try_plan(self, plan: Plan) -> bool:
        """Take a plan that was put together from others, if it is feasible. Says whether it was."""
        if solution := checked(self.scenario, plan):
            self.record(solution)
        return solution is not None


def cost_of(outcome: Outcome | None) -> float:
    return outcome.total_cost if isinstance(outcome, Solution) else math.inf
