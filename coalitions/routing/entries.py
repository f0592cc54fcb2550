"""What the searches have found for one coalition. It is private to this folder."""

import math
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from cohaul.coalitions.routing.error_estimate import Evidence
from cohaul.coalitions.routing.plan_store import content_key
from cohaul.coalitions.routing.planner import Outcome
from cohaul.coalitions.sharing_groups import loners
from cohaul.scenarios import Scenario
from cohaul.scenarios.ties import TIE, is_cheaper
from cohaul.solver import NoFeasiblePlan, Plan, Solution, price
from cohaul.solver.parts import Part, joined, parts_of
from cohaul.solver.plan import merged, restricted
from cohaul.solver.solve import MAY_EXIST, checked

KEPT_PLANS = 24


@dataclass(eq=False)
class Entry:
    scenario: Scenario
    best: Solution | None = None  # the plan in use
    cheapest: Solution | None = None  # that plan, or one too little cheaper to replace it
    no_plan: str = ""  # why, while there is no best
    others: list[Plan] = field(default_factory=list)  # feasible, and once nearly the best
    gap: float = 0.0  # the fraction by which the cheapest might yet fall
    fixed_cost: float | None = None  # what any plan costs beyond its parts
    afresh: int = 0  # how many times it was searched from no start
    bound: float = 0.0  # no plan costs less
    offered_at: float | None = None  # the cost that a negotiation's offers rest on
    leeway: float = 0.0  # how much cheaper a search's plan must be, to replace the best
    origin: Scenario | None = None  # the figures under which the best was found, if not these
    frozen: bool = False  # bills rest on it, so its plan stays as it is
    replanned: dict[Hashable, Solution | None] = field(default_factory=dict)  # by their terms

    @cached_property
    def parts(self) -> list[Part]:
        return parts_of(self.scenario)

    @cached_property
    def part_keys(self) -> list[str]:
        return [content_key(part.scenario) for part in self.parts]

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
        """The estimated amount by which the coalition's cost is above its optimum."""
        if self.best is None:
            return 0.0
        likely = cost_of(self.cheapest) * (1 - self.gap)
        spread = self.cost - max(likely, self.bound)
        return spread if spread > TIE * self.cost else 0.0

    def priced_for(self, scenario: Scenario) -> Solution:
        """The best plan, in a scenario that may also have suppliers with nothing to ship."""
        if self.best is None:
            raise NoFeasiblePlan(self.no_plan)
        if len(scenario.suppliers) == len(self.scenario.suppliers):
            return self.best
        return replace(self.best, pricing=price(scenario, self.best.plan))

    def record(self, outcome: Outcome, by_search: bool = False) -> None:
        if self.frozen:
            return
        if isinstance(outcome, NoFeasiblePlan):
            self.no_plan = str(outcome)
            return
        plans = [outcome.plan, *outcome.runners_up, *([self.best.plan] if self.best else [])]
        self.others = [*plans, *(plan for plan in self.others if plan not in plans)][:KEPT_PLANS]
        if is_cheaper(outcome.total_cost, self.bound):
            self.bound = 0.0  # a plan can meet, within the checker's tolerance, what a proof denies
        if is_cheaper(outcome.total_cost, cost_of(self.cheapest)):
            self.cheapest = outcome
        if is_cheaper(outcome.total_cost, self.cost - (self.leeway if by_search else 0.0)):
            self.best, self.leeway, self.origin = outcome, 0.0, None

    def compare(self, evidence: Sequence[Evidence]) -> Solution | None:
        """Record any better plans for the subproblems, and update the estimated optimality gap.
        If the subproblems' best plans together are cheaper, return them as one plan."""
        if self.frozen or self.cheapest is None:
            return None
        cost = self.cheapest.total_cost
        if self.fixed_cost is None or is_cheaper(cost - self.fixed_cost, _total(evidence)):
            own = [_priced(part, self.cheapest) for part in self.parts]
            self.fixed_cost = cost - sum(solution.total_cost for solution in own)
            for known, solution in zip(evidence, own, strict=True):
                known.offer(solution)
        pooled, cheaper = self.fixed_cost + _total(evidence), None
        if is_cheaper(pooled, cost):
            plans = (known.best.plan for known in evidence if known.best)
            cheaper = checked(self.scenario, joined(self.parts, plans))
        self.gap = sum(known.spread for known in evidence) / pooled if pooled > 0 else 0.0
        return cheaper

    def record_bound(self, outcome: Outcome) -> None:
        if self.best is None:
            self.bound = self.bound if MAY_EXIST in str(outcome) else math.inf
        elif isinstance(outcome, Solution) and outcome.lower_bound is not None:
            self.bound = min(self.cost, max(self.bound, outcome.lower_bound))
            proven = not is_cheaper(self.bound, self.cost)
            self.best = replace(self.best, lower_bound=self.bound, proven_optimal=proven)

    def try_plan(self, plan: Plan) -> bool:
        """Record a plan assembled from other plans, if it is feasible. Returns whether it is."""
        if solution := checked(self.scenario, plan):
            self.record(solution)
        return solution is not None


def _total(evidence: Sequence[Evidence]) -> float:
    return sum(known.cost for known in evidence)


def _priced(part: Part, whole: Solution) -> Solution:
    if part.needs is None:
        return whole
    plan = part.reduced(whole.plan)
    return Solution(plan, price(part.scenario, plan))


def cost_of(outcome: Outcome | None) -> float:
    return outcome.total_cost if isinstance(outcome, Solution) else math.inf


def with_own_plans(scenario: Scenario, outcome: Outcome, alone: Mapping[str, Solution]) -> Outcome:
    """Give each member that shares no truck in a group's plan its stand-alone plan, if feasible.

    Otherwise a luckier search for the same routes would pass for a saving. If the stand-alone
    plans together are cheaper than the group's, they replace it.
    """
    members = scenario.supplier_names
    if len(alone) < len(members):
        return outcome
    if isinstance(outcome, Solution) and (lone := loners(scenario, outcome.plan)):
        sharing = restricted(outcome.plan, scenario.of(set(members) - set(lone)))
        if own := checked(scenario, merged([sharing, *(alone[name].plan for name in lone)])):
            outcome = replace(outcome, plan=own.plan, pricing=own.pricing, runners_up=())
    if is_cheaper(sum(own.total_cost for own in alone.values()), cost_of(outcome)):
        return checked(scenario, merged(own.plan for own in alone.values())) or outcome
    return outcome
