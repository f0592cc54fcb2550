"""The results of `solve` and `check`."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from cohaul.coalitions.billing import plan_shares, weight
from cohaul.report.blocks import Block, TextTable
from cohaul.results.base import Result, as_json
from cohaul.results.plan_tables import (
    dispatch_workbook,
    keeps_hours,
    plan_tables,
    settlement_blocks,
)
from cohaul.results.reported import Charts, Reported
from cohaul.scenarios import Scenario
from cohaul.scenarios.clock import clock_time, period_name
from cohaul.scenarios.wording import amount, fixed, listed, money, noun_for, plural
from cohaul.solver import Plan, Pricing, Solution
from cohaul.solver.pricing import Trip
from cohaul.verdicts.remarks import overnight_warnings

ROUTES_SHOWN = 40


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

    @property
    def warnings(self) -> list[str]:
        return overnight_warnings(self.scenario, [self.solution.pricing])

    @cached_property
    def tables(self) -> dict[str, pd.DataFrame]:
        curve = pd.DataFrame(self.solution.convergence, columns=["seconds", "cost"])
        return plan_tables(self.scenario, [self.solution.pricing]) | {"convergence": curve}

    def answer(self) -> dict[str, Any]:
        return self.solution.to_data() | {
            "convergence": [list(p) for p in self.solution.convergence],
            "notes": [*self.warnings, *self.notes],
        }

    def files(self) -> dict[str, bytes]:
        plan = as_json(plan_data(self.solution) | self.basis.season_data())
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
            f"{money(self.total_cost, self.scenario.currency)}. "
            f"It {quality}, after {solution.seconds:.1f} s."
        ]
        if solution.lower_bound is not None and not solution.proven_optimal:
            lines.append(f"No plan can cost less than {amount(solution.lower_bound)}.")
        costs = _costs_in_words(self.scenario, pricing)
        blocks: list[Block] = ["\n".join([*lines, *costs, *self.warnings, *self.notes])]
        if pricing.trips:
            blocks.append(_route_grid(self.scenario, pricing.trips[:ROUTES_SHOWN]))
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
    def warnings(self) -> list[str]:
        return overnight_warnings(self.scenario, [self.pricing])

    @property
    def shares(self) -> dict[str, float]:
        """What each supplier pays under the weight rule, holding included."""
        return plan_shares(weight, self.scenario, self.pricing)

    @cached_property
    def tables(self) -> dict[str, pd.DataFrame]:
        return plan_tables(self.scenario, [self.pricing])

    def answer(self) -> dict[str, Any]:
        return {
            "total_cost": self.total_cost,
            "costs": self.pricing.costs,
            "shares": self.shares,
            "broken": list(self.broken),
            "settlement": self.tables["settlement"].to_dict("records"),
        }

    def files(self) -> dict[str, bytes]:
        return super().files() | {"dispatch.xlsx": dispatch_workbook(self.tables)}

    def blocks(self) -> list[Block]:
        count = len(self.broken)
        verdict = f"breaks {plural(count, 'rule')}" if count else "is feasible"
        total = f"{fixed(self.total_cost, 2)} {self.scenario.currency or ''}".rstrip()
        holding = self.pricing.holding
        shares = [
            [n, *(fixed(x, 2) for x in (holding[n], pays - holding[n], pays))]
            for n, pays in self.shares.items()
        ]
        costs = _costs_in_words(self.scenario, self.pricing)
        return [
            "\n".join([f"The plan {verdict}, and costs {total}.", *costs, *self.warnings]),
            *(["\n".join(self.broken)] if count else []),
            TextTable(["supplier", "holding", "transport by weight", "pays"], shares),
            *settlement_blocks(self.scenario, self.tables["settlement"]),
        ]


def knows_fuel(scenario: Scenario, pricings: Iterable[Pricing]) -> bool:
    """Whether fuel use is given for every truck that the plans drive, so that CO2 is known."""
    given = {
        v.name
        for v in scenario.vehicles
        if v.fuel_model or v.litres_per_km is not None or v.litres_per_tonne_km is not None
    }
    return given >= {trip.route.vehicle for pricing in pricings for trip in pricing.driven}


def _route_grid(scenario: Scenario, trips: Sequence[Trip]) -> TextTable:
    clocked, rows = keeps_hours(scenario), []
    for trip in trips:
        route, hours = trip.route, (trip.leaves, trip.leaves + trip.hours)
        driving = ["-".join(map(clock_time, hours))] if clocked else []
        driving += [f"{trip.load_rate:.0%}", amount(trip.km)]
        rows.append(
            [
                period_name(scenario.first_day, route.period),
                route.vehicle,
                " > ".join(stop.site for stop in route.stops),
                *([""] * len(driving) if trip.by_tariff else driving),
                amount(trip.cost),
            ]
        )
    when = "day" if scenario.first_day else "period"
    out = ["out"] if clocked else []
    return TextTable([when, "vehicle", "stops", *out, "load", "km", "cost"], rows, 3)


def _costs_in_words(scenario: Scenario, pricing: Pricing) -> list[str]:
    parts = listed(f"{kind} {fixed(cost, 2)}" for kind, cost in pricing.costs.items())
    lines, driven = [f"That is {parts}."], pricing.driven
    co2 = knows_fuel(scenario, [pricing])
    if driven:
        emits = f" and {amount(pricing.co2_kg)} kg of CO2" if co2 else ""
        lines.append(f"It has {_counted(driven, 'route')}, with {amount(pricing.km)} km{emits}.")
    if shipments := [trip for trip in pricing.trips if trip.by_tariff]:
        left_out = f", which the km{' and CO2' if co2 else ''} leave out" if driven else ""
        lines.append(f"It sends {_counted(shipments, 'shipment')}{left_out}.")
    return lines if pricing.trips else [*lines, "It has no routes."]


def _counted(trips: Sequence[Trip], noun: str) -> str:
    counts = sorted(Counter(trip.route.vehicle for trip in trips).items())
    return f"{listed(f'{count} {name}' for name, count in counts)} {noun_for(len(trips), noun)}"
