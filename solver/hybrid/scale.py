"""The figures that fit the search to one problem: its arrays' sizes, and its prices."""

import math
from typing import NamedTuple

import numpy as np

from cohaul.solver.hybrid.kernels.problem import Problem, Records

SLOTS = 4_000_000  # bounds the tables of calls and of stops, in very large cases


class Scale(NamedTuple):
    sizes: tuple[int, int, int]
    overload_price: float  # per kg, to start with
    overtime_price: float  # per hour
    stop_cost: float = 0.0  # the unit of temperature, which the first plan gives

    @classmethod
    def of(cls, problem: Problem) -> "Scale":
        driven = problem.vehicles[~problem.vehicles["is_tariff"]]
        part_load = max(_truckloads(problem, driven), default=math.inf) / 4
        kg = max(min(problem.rows["typical_kg"].mean(), part_load), 1e-6)
        dearest = _dearest_delivery(problem, kg)
        return cls(_sizes(problem), dearest / kg, 1000 * dearest * problem.periods)


def _truckloads(problem: Problem, vehicles: Records) -> Records:
    """The kg of the bulkiest goods that each type holds."""
    bulkiest = max(1.0, problem.rows["space"].max())
    return np.asarray(np.minimum(vehicles["capacity"], vehicles["space"] / bulkiest))


def _dearest_delivery(problem: Problem, kg: float) -> float:
    """More than any one delivery of so many kg could cost, as a scale for the penalties."""
    vehicles, rows = problem.vehicles, problem.rows
    km, hours = 3 * problem.legs["km"].max(), 3 * problem.legs["hours"].max()
    hours += problem.sites["opens"].max()
    trips = vehicles["fixed"] + (vehicles["per_km"] + vehicles["per_kg_km"] * kg) * km
    trips += kg * (vehicles["per_kg"] + vehicles["per_pallet"] * rows["pallets"].max())
    goods = problem.periods * np.abs(rows["holding"]) + hours * rows["late_cost"]
    return float((trips + vehicles["per_hour"] * hours).max() + kg * goods.max()) or 1.0


def _sizes(problem: Problem) -> tuple[int, int, int]:
    """Room for routes in a period, for calls at a retailer in a period, and for a route's stops."""
    capacity, counts = _truckloads(problem, problem.vehicles), problem.fleet[0]
    sites, trucks = len(problem.sites), int(counts.sum())
    need = np.zeros((sites, problem.periods))
    np.add.at(need, problem.rows["site"], np.diff(problem.needs["safe"], prepend=0))

    def trucks_for(kg: float, order: list[int]) -> int:
        hired = 0
        for v in order:
            more = min(int(counts[v]), math.ceil(max(0.0, kg) / capacity[v]))
            hired, kg = hired + more, kg - more * capacity[v]
        return hired

    smallest_first = np.argsort(capacity).tolist()
    products = int((problem.sites["end_row"] - problem.sites["first_row"]).max())
    needed = 2 + trucks_for(need.max(), smallest_first[::-1])
    wanted = products + 2 + trucks_for(need.max(), smallest_first)
    calls = (
        min(trucks, max(needed, min(wanted, SLOTS // problem.needs.size))) if problem.split else 1
    )
    busiest = 2 * trucks_for(need.sum(axis=0).max(), smallest_first)
    block = min(trucks, sites * calls, len(problem.rows) + 4 + busiest)
    return block, calls, min(sites + 1, max(40, SLOTS // (block * problem.periods)))
