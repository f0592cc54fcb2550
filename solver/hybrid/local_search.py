"""Local search on one plan: Python's handle on the compiled decoder and annealing."""

import math
from typing import NamedTuple

import numpy as np

from cohaul.scenarios.ties import TIE
from cohaul.solver.hybrid.budget import Budget
from cohaul.solver.hybrid.genome import Genome, Individual, genome_of_state
from cohaul.solver.hybrid.kernels.annealing import TALLY, Walk, anneal
from cohaul.solver.hybrid.kernels.decoding import decode
from cohaul.solver.hybrid.kernels.problem import Problem, Records
from cohaul.solver.hybrid.kernels.state import empty_state, no_changes
from cohaul.solver.hybrid.kernels.workspace import new_workspace
from cohaul.solver.hybrid.tuning import COOLING

CALL_WORK = 20_000  # stands for the time that Python takes around a compiled call
FORBIDDING = 1e3  # times the usual price of an overload
SLOTS = 4_000_000  # bounds the tables of calls and of stops, in very large cases


class Scale(NamedTuple):
    """The array sizes, penalty weights and unit of temperature that suit one problem."""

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


class LocalSearch:
    def __init__(self, problem: Problem, scale: Scale, seed: int, budget: Budget) -> None:
        self.problem, self._budget = problem, budget
        self._trial, current, best = (empty_state(problem, *scale.sizes) for _ in range(3))
        self._work = new_workspace(problem, self._trial, seed)
        self._walk = Walk(current, best, no_changes(best), np.zeros(1, TALLY))
        self.params, self._tally = self._work.params[0], self._walk.tally[0]
        self._tally["cost"], self._tally["best_cost"] = problem.base_cost, math.inf
        self.params["overload_price"] = self.params["usual_price"] = scale.overload_price
        self.params["overtime_price"] = scale.overtime_price
        self.params["stop_cost"] = scale.stop_cost

    @property
    def stop_cost(self) -> float:
        """The mean cost of driving to a stop in the current plan."""
        routes = self._trial.routes[self._trial.routes["size"] > 0]
        driving = (routes["cost"] - routes["goods_cost"]).sum()
        # A fixed cost that only serves to minimise the fleet should not raise temperatures.
        vehicles = self.problem.vehicles[routes["vehicle"]]
        fixed = vehicles["fixed"][~vehicles["is_tariff"]].sum()
        if fixed > COOLING.most_fixed * (moving := driving - fixed) > TIE * driving:
            driving = (1 + COOLING.most_fixed) * moving
        return float(driving / max(1, (routes["size"] - 3).sum()))

    def start_from(self, genome: Genome, tries: int = 1) -> bool:
        """Make a genome the current plan. False if its random greedy repair fails every try."""
        for _ in range(tries):
            decoded = decode(self.problem, self._trial, self._work, self._walk, genome)
            self._account()
            if decoded:
                return True
        return False

    def anneal(self, hot: float, cold: float) -> None:
        """Anneal for the rest of the budget."""
        budget, last_step = self._budget, False
        while not last_step:
            done = min(budget.spent, 1.0)
            left = (1 - done) * budget.work
            work, last_step = min(left, budget.longest_step), left <= budget.longest_step
            first, last = (hot * (cold / hot) ** x for x in (done, done + work / budget.work))
            anneal(self.problem, self._trial, self._work, self._walk, int(work) + 1, first, last)
            self._account()

    def current(self) -> Genome:
        return genome_of_state(self.problem, self._trial)

    def best(self) -> Individual:
        """The best feasible plan since the start, or else the current one."""
        if (cost := float(self._tally["best_cost"])) < math.inf:
            return Individual(genome_of_state(self.problem, self._walk.best), cost, True)
        routes, params = self._trial.routes, self.params
        cost = self._tally["cost"] + FORBIDDING * params["usual_price"] * routes["overload"].sum()
        cost += params["overtime_price"] * routes["overtime"].sum()
        return Individual(self.current(), float(cost), False)

    def _account(self) -> None:
        self._budget.charge(int(self.params["work"]) + CALL_WORK)
        self.params["work"] = 0


def _truckloads(problem: Problem, vehicles: Records) -> Records:
    """The kg of the bulkiest goods that each type holds."""
    bulkiest = max(1.0, problem.rows["space"].max())
    return np.asarray(np.minimum(vehicles["capacity"], vehicles["space"] / bulkiest))


def _dearest_delivery(problem: Problem, kg: float) -> float:
    """An upper bound on the cost of one delivery of so many kg, to scale the penalties."""
    vehicles, rows = problem.vehicles, problem.rows
    km, hours = 3 * problem.legs["km"].max(), 3 * problem.legs["hours"].max()
    hours += problem.sites["opens"].max()
    trips = vehicles["fixed"] + (vehicles["per_km"] + vehicles["per_kg_km"] * kg) * km
    trips += kg * (vehicles["per_kg"] + vehicles["per_pallet"] * rows["pallets"].max())
    goods = problem.periods * np.abs(rows["holding"]) + hours * rows["late_cost"]
    return float((trips + vehicles["per_hour"] * hours).max() + kg * goods.max()) or 1.0


def _sizes(problem: Problem) -> tuple[int, int, int]:
    """The most routes per period, calls per retailer and period, and stops per route to allow."""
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
