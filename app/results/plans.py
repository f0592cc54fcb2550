"""The results of `solve` and `check`."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from cohaul.coordinator.billing import plan_shares
from cohaul.report.blocks import Block, Grid
from cohaul.results.base import Result, as_json
from cohaul.results.dispatch import dispatch_workbook, plan_tables
from cohaul.results.reported import Charts, Reported
from cohaul.scenarios import Scenario
from cohaul.scenarios.wording import amount, fixed, listed
from cohaul.solver import Plan, Pricing, Solution

ROUTES_SHOWN = 40


def money(scenario: Scenario, value: float) -> str:
    return f"{amount(value)} {scenario.currency or ''}".rstrip()


def plan_data(solution: Solution) -> dict[str, Any]:
    """A plan file without the time taken, so that a seed gives the same bytes on every run."""
    return {key: value for key, value in solution.to_data().items() if key != "seconds"}


@dataclass(frozen=True, repr=False, eq=False)
class SolveResult(Reported):
    question = "What is the cheapest plan?"

    scenario: Scenario  # of the members alone
    solution: Solution
    notes: Sequence[str] = ()

    @property
    def total_cost(self) -> float:
        return self.solution.total_cost

    @property
    def plan(self) -> Plan:
        return self.solution.plan

    @cached_property
    def tables(self) -> dict[str, pd.DataFrame]:
        curve = pd.DataFrame(self.solution.convergence, columns=["seconds", "cost"])
        return plan_tables(self.scenario, [self.solution.pricing]) | {"convergence": curve}

    def to_data(self) -> dict[str, Any]:
        return self.solution.to_data() | {
            "convergence": [list(p) for p in self.solution.convergence],
            "notes": list(self.notes),
        }

    def files(self) -> dict[str, bytes]:
        plan = as_json(plan_data(self.solution))
        return super().files() | {
            "plan.json": plan,
            "dispatch.xlsx": dispatch_workbook(self.tables),
        }

    def draw(self, suppliers: Sequence[str] = ()) -> Charts:
        from cohaul.charts.sets import plan_charts

        return plan_charts(self.scenario, self.solution, self.tables["stock"], suppliers)

    def blocks(self) -> list[Block]:
        solution, pricing = self.solution, self.solution.pricing
        quality = "is optimal" if solution.proven_optimal else "is the best found"
        lines = [
            f"A plan for {listed(self.scenario.supplier_names)} costs "
            f"{money(self.scenario, self.total_cost)}. "
            f"It {quality}, after {solution.seconds:.1f} s."
        ]
        if solution.lower_bound is not None and not solution.proven_optimal:
            lines.append(f"No plan can cost less than {amount(solution.lower_bound)}.")
        routes = [
            [
                str(t.route.period),
                t.route.vehicle,
                " > ".join(s.site for s in t.route.stops),
                f"{t.load_rate:.0%}",
                amount(t.km),
                amount(t.cost),
            ]
            for t in pricing.trips[:ROUTES_SHOWN]
        ]
        blocks: list[Block] = ["\n".join([*lines, *_costs_in_words(pricing), *self.notes])]
        if routes:
            blocks.append(Grid(["period", "vehicle", "stops", "load", "km", "cost"], routes, 3))
        if (more := len(pricing.trips) - ROUTES_SHOWN) > 0:
            blocks.append(f"There are {more:,} more routes. --out writes them all.")
        return blocks


@dataclass(frozen=True, repr=False, eq=False)
class CheckResult(Result):
    scenario: Scenario
    pricing: Pricing
    broken: tuple[str, ...]  # a sentence for each rule that the plan breaks

    @property
    def total_cost(self) -> float:
        return self.pricing.total_cost

    @property
    def shares(self) -> dict[str, float]:
        """What each supplier pays under the weight rule, holding included."""
        return plan_shares("weight", self.scenario, self.pricing)

    @cached_property
    def tables(self) -> dict[str, pd.DataFrame]:
        return plan_tables(self.scenario, [self.pricing])

    def to_data(self) -> dict[str, Any]:
        return {
            "total_cost": self.total_cost,
            "costs": self.pricing.costs,
            "shares": self.shares,
            "broken": list(self.broken),
        }

    def files(self) -> dict[str, bytes]:
        return super().files() | {"dispatch.xlsx": dispatch_workbook(self.tables)}

    def blocks(self) -> list[Block]:
        count = len(self.broken)
        verdict = f"breaks {count} rule{'s' * (count > 1)}" if count else "is feasible"
        total = f"{fixed(self.total_cost, 2)} {self.scenario.currency or ''}".rstrip()
        holding = self.pricing.holding
        shares = [
            [n, *(fixed(x, 2) for x in (holding[n], pays - holding[n], pays))]
            for n, pays in self.shares.items()
        ]
        return [
            "\n".join([f"The plan {verdict}, and costs {total}.", *_costs_in_words(self.pricing)]),
            *(["\n".join(self.broken)] if count else []),
            Grid(["supplier", "holding", "transport by weight", "pays"], shares),
        ]


def _costs_in_words(pricing: Pricing) -> list[str]:
    parts = listed(f"{kind} {fixed(cost, 2)}" for kind, cost in pricing.costs.items())
    trucks = Counter(trip.route.vehicle for trip in pricing.trips)
    fleet = listed(f"{count} {vehicle}" for vehicle, count in sorted(trucks.items()))
    driving = (
        f"It has {fleet} route{'s' * (len(pricing.trips) > 1)}, with {amount(pricing.km)} km and "
        f"{amount(pricing.co2_kg)} kg of CO2."
    )
    return [f"That is {parts}.", driving if trucks else "It has no routes."]
