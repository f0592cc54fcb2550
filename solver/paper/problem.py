"""The scenario as arrays, for the compiled decoder. Sites are numbered as in `Scenario.sites`."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cohaul.scenarios import Scenario
from cohaul.solver.arrays import road_matrices
from cohaul.solver.checking import TOLERANCE
from cohaul.solver.stock import Row, demand_rows, holding_costs
from cohaul.solver.trucks import limit, trucks_of

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bits = NDArray[np.bool_]
Orders = NDArray[np.int32]

DEPOT = 0
SLACK = TOLERANCE / 2  # how far past a limit the decoder lets rounding go


class Rows(NamedTuple):
    """The demand rows (a product at a retailer) as arrays, indexed by row unless stated."""

    supplier: Ints
    retailer: Ints
    soft_hours: Floats
    hard_hours: Floats
    late_cost: Floats
    holding_cost: Floats  # at the retailer, less what is saved at the supplier
    direct_hours: Floats  # of a route that serves nothing else
    least_kg: Floats  # [period, row] delivered up to and in the period
    most_kg: Floats  # [period, row]


class Fleet(NamedTuple):
    """The vehicle types as arrays, largest first. All fields but `listed` come from `Truck`."""

    listed: Ints  # its place among the scenario's vehicles
    capacity_kg: Floats
    trucks: Floats
    max_hours: Floats
    fixed_cost: Floats
    cost_per_km: Floats
    cost_per_hour: Floats
    cost_per_kg_km: Floats


class Caps(NamedTuple):
    """Limits on what a group of rows gets in a period: a supply, an unsplit call, the fleet."""

    member: Bits  # [cap, row]
    kg: Floats  # [cap, period]
    carries_over: Bits  # [cap] whether `kg` limits the total so far


class Problem(NamedTuple):
    rows: Rows
    fleet: Fleet
    caps: Caps
    km: Floats  # [site, site]
    hours: Floats  # [site, site] with the stop at the leg's start
    split_deliveries: bool
    base_cost: float  # the holding cost if nothing were delivered
    penalty: float  # for each unit of violation


def problem_of(scenario: Scenario) -> Problem:
    names = [site.name for site in scenario.sites]
    km, hours = road_matrices(scenario)
    demand = demand_rows(scenario)
    rows, fleet = _rows(demand, names, hours), _fleet(scenario)
    caps = _caps(scenario, demand, fleet)
    base_cost = sum(holding_costs(scenario, {}).values())
    penalty = _penalty(rows, fleet, km, hours)
    return Problem(rows, fleet, caps, km, hours, scenario.split_deliveries, base_cost, penalty)


def _rows(demand: list[Row], names: list[str], hours: Floats) -> Rows:
    number = {name: site for site, name in enumerate(names)}
    products = [row.product for row in demand]
    supplier = np.array([number[product.supplier] for product in products], np.int64)
    retailer = np.array([number[row.retailer] for row in demand], np.int64)
    at_home = [0.0 if p.stock_kg is None else p.stock_holding_cost for p in products]
    least = np.array([row.least_kg for row in demand]).T.copy()
    return Rows(
        supplier=supplier,
        retailer=retailer,
        soft_hours=np.array([limit(product.soft_hours) for product in products]),
        hard_hours=np.array([limit(product.hard_hours) for product in products]),
        late_cost=np.array([product.late_cost for product in products], float),
        holding_cost=np.array([row.holding_cost for row in demand], float) - at_home,
        direct_hours=hours[DEPOT, supplier] + hours[supplier, retailer] + hours[retailer, DEPOT],
        least_kg=np.where(least > SLACK, least, 0.0),
        most_kg=np.array([row.most_kg for row in demand]).T.copy(),
    )


def _fleet(scenario: Scenario) -> Fleet:
    trucks = trucks_of(scenario)
    listed = sorted(
        range(len(trucks)), key=lambda v: (not trucks[v].number, -trucks[v].capacity_kg)
    )
    figures = np.array([trucks[v][1 : len(Fleet._fields)] for v in listed], float)
    return Fleet(np.array(listed, np.int64), *figures.T.copy())


def _caps(scenario: Scenario, demand: list[Row], fleet: Fleet) -> Caps:
    every_period = np.ones(scenario.periods)
    caps = []
    for product in scenario.products:
        if product.supply_kg is not None:
            kg = np.array(product.supply_kg)
            if product.stock_kg is not None:
                kg = product.stock_kg + kg.cumsum()
            member = [row.product.name == product.name for row in demand]
            caps.append((member, kg, product.stock_kg is not None))
    if not scenario.split_deliveries:
        for retailer in scenario.retailers:
            member = [row.retailer == retailer.name for row in demand]
            caps.append((member, fleet.capacity_kg[0] * every_period, False))
    caps.append(([True] * len(demand), fleet.capacity_kg @ fleet.trucks * every_period, False))
    return Caps(*(np.array(column) for column in zip(*caps, strict=True)))


def _penalty(rows: Rows, fleet: Fleet, km: Floats, hours: Floats) -> float:
    """The penalty weight: about a very wasteful plan's cost, so that feasible plans rank first."""
    periods, kg = len(rows.least_kg), rows.least_kg[-1]
    longest_km, longest_hours = 3 * km.max(), 3 * hours.max()
    trip = fleet.fixed_cost + fleet.cost_per_km * longest_km + fleet.cost_per_hour * longest_hours
    per_kg = (
        periods * np.abs(rows.holding_cost)
        + rows.late_cost * longest_hours
        + fleet.cost_per_kg_km.max() * longest_km
    )
    return float(1 + rows.least_kg.size * trip.max() + kg @ per_kg)
