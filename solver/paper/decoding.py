"""The chromosome that the three methods share, and its decoder."""

from typing import NamedTuple

import numpy as np

from cohaul.scenarios import InputError, Scenario
from cohaul.solver.compiling import entry, kernel
from cohaul.solver.paper.cutting import Calls, Cuts, Drops, cut
from cohaul.solver.paper.problem import SLACK, Bits, Floats, Ints, Orders, Problem
from cohaul.solver.paper.quantities import LEAST_VIOLATION, delivered, set_quantities
from cohaul.solver.plan import Plan, Route, Stop, in_order

MOST_DROPS = 1_000_000  # in a period


class Population(NamedTuple):
    bits: Bits  # [individual, period, row] deliver or not
    orders: Orders  # [individual, period, place] the rows, in the order of their drops

    def select(self, chosen: Ints | slice) -> "Population":
        return Population(self.bits[chosen], self.orders[chosen])


class Workspace(NamedTuple):
    """The decoder's arrays, so that it allocates none."""

    total: Floats  # [period, row] kg so far
    drops: Drops
    cuts: Cuts
    calls: Calls
    filled: Ints  # [vehicle type] trucks that leave with one full drop
    place: Ints  # [site] where a retailer's next row goes in `gathered`
    gathered: Orders  # [place]


def workspace_for(problem: Problem) -> Workspace:
    rows, fleet, sites = problem.rows, problem.fleet, len(problem.km)
    need, limited = rows.least_kg[-1], fleet.trucks < np.inf
    always_there = ~limited & (rows.direct_hours[:, None] <= fleet.max_hours + SLACK)
    truckload = (fleet.capacity_kg * always_there).max(axis=1)
    full_loads = (need[truckload > 0] / truckload[truckload > 0]).sum()
    full_loads += np.minimum(fleet.trucks, need.sum() / fleet.capacity_kg)[limited].sum()
    if full_loads > MOST_DROPS:
        raise InputError(
            f"The demand fills about {full_loads:,.0f} trucks, too many to plan. "
            "Check that mean_kg and capacity_kg are both in kg."
        )
    size, types = len(need) + int(full_loads) + 2, len(fleet.trucks)
    start, vehicle = np.zeros((2, size), np.int64)
    score, cost, violation = np.zeros((3, size))
    return Workspace(
        total=np.zeros_like(rows.least_kg),
        drops=Drops(np.zeros(size, np.int64), np.zeros(size)),
        cuts=Cuts(score, cost, violation, start, vehicle, np.zeros((size, types), np.int64)),
        calls=Calls(np.full(sites, -1.0), np.zeros(sites)),
        filled=np.zeros(types, np.int64),
        place=np.zeros(sites, np.int64),
        gathered=np.zeros(len(need), np.int32),
    )


@entry
def evaluate(
    problem: Problem, population: Population, work: Workspace, costs: Floats, violations: Floats
) -> None:
    """Repair each chromosome's bits, and write down its plan's cost and violation."""
    for individual in range(len(costs)):
        cost = problem.base_cost
        violation = set_quantities(problem, population.bits[individual], work.total)
        for period in range(len(work.total)):
            drops = route_period(problem, population.orders[individual, period], work, period)
            cost += work.cuts.cost[drops]
            violation += work.cuts.violation[drops]
            for row in range(work.total.shape[1]):
                cost += problem.rows.holding_cost[row] * work.total[period, row]
        costs[individual], violations[individual] = cost, violation


@entry
def route_period(problem: Problem, order: Orders, work: Workspace, period: int) -> int:
    """Split a period's deliveries into routes, stored in `work`. Returns the number of drops."""
    if not problem.split_deliveries:
        _gather(problem.rows.retailer, order, work)
        order = work.gathered
    count = _list_drops(problem, order, work, period)
    drops = Drops(work.drops.row[:count], work.drops.kg[:count])
    for surcharge in (0.0, problem.penalty * LEAST_VIOLATION / 2):
        cut(problem, drops, work.cuts, work.calls, surcharge)
        if work.cuts.violation[count] == 0:
            break
    return count


@kernel
def _gather(retailer: Ints, order: Orders, work: Workspace) -> None:
    """Copy `order` to `work.gathered`, with each retailer's rows together at its first place."""
    for row in order:
        work.place[retailer[row]] = 0
    for row in order:
        work.place[retailer[row]] -= 1  # until it has a place, minus its number of rows
    free = 0
    for row in order:
        site = retailer[row]
        if work.place[site] < 0:
            work.place[site], free = free, free - work.place[site]
        work.gathered[work.place[site]] = row
        work.place[site] += 1


@kernel
def _list_drops(problem: Problem, order: Orders, work: Workspace, period: int) -> int:
    """List a period's deliveries in `work.drops`, full truckloads split off. Returns the count."""
    fleet, drops, count = problem.fleet, work.drops, 0
    for vehicle in range(len(fleet.trucks)):
        work.filled[vehicle] = 0
    for row in order:
        kg, vehicle = delivered(work.total, period, row), 0
        while problem.split_deliveries and vehicle < len(fleet.trucks):
            too_far = problem.rows.direct_hours[row] > fleet.max_hours[vehicle] + SLACK
            if too_far or work.filled[vehicle] >= fleet.trucks[vehicle]:
                vehicle += 1
                continue
            if kg <= fleet.capacity_kg[vehicle] + SLACK:
                break
            drops.row[count], drops.kg[count] = row, fleet.capacity_kg[vehicle]
            kg -= fleet.capacity_kg[vehicle]
            work.filled[vehicle] += 1
            count += 1
        if kg > 0:
            drops.row[count], drops.kg[count] = row, kg
            count += 1
    return count


def plan_of(scenario: Scenario, problem: Problem, work: Workspace, one: Population) -> Plan:
    """Decode the single chromosome in the population `one` into a plan."""
    evaluate(problem, one, work, np.zeros(1), np.zeros(1))
    sites, routes = scenario.sites, []
    for period, order in enumerate(one.orders[0]):
        end = route_period(problem, order, work, period)
        while end:
            start = work.cuts.start[end]
            rows = work.drops.row[start:end]
            pickups = [Stop(sites[s].name) for s in dict.fromkeys(problem.rows.supplier[rows])]
            left: dict[str, dict[str, float]] = {}
            for row, kg in zip(rows, work.drops.kg[start:end].tolist(), strict=True):
                demand = scenario.demand[row]
                goods = left.setdefault(demand.retailer, {})
                goods[demand.product] = goods.get(demand.product, 0.0) + kg
            vehicle = scenario.vehicles[problem.fleet.listed[work.cuts.vehicle[end]]]
            stops = (*pickups, *(Stop(site, goods) for site, goods in left.items()))
            routes.append(Route(period + 1, vehicle.name, stops))
            end = start
    return in_order(routes)
