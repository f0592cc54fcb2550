"""Turning a genome into an individual: decode it, anneal it, and reset its quantities."""

import math

import numpy as np

from cohaul.solver.hybrid.budget import Budget
from cohaul.solver.hybrid.genome import Genome, genome_of_state
from cohaul.solver.hybrid.individual import Individual, rank
from cohaul.solver.hybrid.kernels.annealing import TALLY, Walk, anneal
from cohaul.solver.hybrid.kernels.decoding import decode
from cohaul.solver.hybrid.kernels.problem import Fleet, Problem
from cohaul.solver.hybrid.kernels.state import empty_state, no_changes
from cohaul.solver.hybrid.kernels.workspace import new_workspace
from cohaul.solver.hybrid.quantities import with_best_quantities

COLD = 0.018  # temperatures are in the mean cost of a stop
OWN_FLEET = 0.75  # the part of an annealing that keeps to the individual's part of the fleet
LONGEST_STEP = 2_000_000  # work between two looks at the clock
CALL_WORK = 20_000  # stands for the time that Python takes around a compiled call
AFFORDABLE = 0.01  # the most of the budget that one linear program may take
SLOTS = 4_000_000  # bounds the tables of calls and of stops, in very large cases


class Improver:
    def __init__(self, problem: Problem, seed: int, budget: Budget) -> None:
        self.problem, self.budget = problem, budget
        self._trial, current, best = (empty_state(problem, *_sizes(problem)) for _ in range(3))
        self._work = new_workspace(problem, self._trial, seed)
        self._walk = Walk(current, best, no_changes(best), np.zeros(1, TALLY))
        self._dials, self._tally = self._work.dials[0], self._walk.tally[0]
        self._tally["cost"], self._tally["best_cost"] = problem.base_cost, math.inf
        part_load = problem.vehicles["capacity"].max() / 4
        typical_kg = max(min(problem.rows["typical_kg"].mean(), part_load), 1e-6)
        price = _dearest_delivery(problem, typical_kg) / typical_kg
        self._dials["overload_price"] = self._dials["usual_price"] = price
        self._dials["overtime_price"] = 1000 * price * typical_kg * problem.periods

    @property
    def moves(self) -> int:
        return int(self._tally["moves"])

    def start_from(self, genome: Genome, fleet: Fleet | None = None) -> bool:
        """Decode a genome, hiring at most `fleet`. Returns False if it could not be mended."""
        decoded = decode(self._hiring(fleet), self._trial, self._work, self._walk, genome)
        self._account()
        if decoded and not self._dials["stop_cost"]:
            routes = self._trial.routes[self._trial.routes["size"] > 0]
            driving = (routes["cost"] - routes["goods_cost"]).sum()
            self._dials["stop_cost"] = driving / max(1, (routes["size"] - 3).sum())
        return decoded

    def improve(self, share: float, hot: float, fleet: Fleet | None = None) -> Individual:
        """Anneal for a share of the budget, from the genome last decoded."""
        share = max(1e-9, min(share, 1 - self.budget.spent))
        end, middle = self.budget.spent + share, hot * (COLD / hot) ** OWN_FLEET
        self._cool(self._hiring(fleet), share * OWN_FLEET, hot, middle)
        self._cool(self.problem, max(1e-9, end - self.budget.spent), middle, COLD)
        if self._tally["best_cost"] == math.inf:
            # Never feasible so far: spend a little more, with overloads at a forbidding price.
            self._dials["overload_price"] = 1e3 * self._dials["usual_price"]
            self._cool(self.problem, share / 4, middle, COLD)
            self._dials["overload_price"] = self._dials["usual_price"]
        return self.result()

    def result(self) -> Individual:
        """The best feasible plan since the start, or else the current one."""
        if (cost := float(self._tally["best_cost"])) < math.inf:
            return Individual(genome_of_state(self.problem, self._walk.best), cost, True)
        routes, dials = self._trial.routes, self._dials
        cost = self._tally["cost"] + 1e3 * dials["usual_price"] * routes["overload"].sum()
        cost += dials["overtime_price"] * routes["overtime"].sum()
        return Individual(genome_of_state(self.problem, self._trial), float(cost), False)

    def polished(self, individual: Individual) -> Individual:
        """The same routes with the best quantities, if that is better."""
        genes = len(individual.genome)
        work = 100_000 + 400 * genes + genes**2 // 3
        if work > max(LONGEST_STEP, AFFORDABLE * self.budget.work):
            return individual
        genome = with_best_quantities(self.problem, individual.genome)
        self.budget.charge(work)
        if genome is None or not self.start_from(genome):
            return individual
        return min(self.result(), individual, key=rank)

    def _cool(self, problem: Problem, share: float, hot: float, cold: float) -> None:
        began, done = self.budget.spent, 0.0
        while done < 1:
            left = (1 - done) * share * self.budget.work
            work = min(left, LONGEST_STEP)
            first, last = (hot * (cold / hot) ** x for x in (done, done + (1 - done) * work / left))
            anneal(problem, self._trial, self._work, self._walk, int(work) + 1, first, last)
            self._account()
            done = 1.0 if work == left else (self.budget.spent - began) / share

    def _hiring(self, fleet: Fleet | None) -> Problem:
        return self.problem if fleet is None else self.problem._replace(fleet=fleet)

    def _account(self) -> None:
        self.budget.note(float(self._tally["best_cost"]))
        self.budget.charge(int(self._dials["work"]) + CALL_WORK)
        self._dials["work"] = 0


def _dearest_delivery(problem: Problem, kg: float) -> float:
    """More than any one delivery of so many kg could cost, as a scale for the penalties."""
    vehicles, rows = problem.vehicles, problem.rows
    km, hours = 3 * problem.legs["km"].max(), 3 * problem.legs["hours"].max()
    trips = vehicles["fixed"] + (vehicles["per_km"] + vehicles["per_kg_km"] * kg) * km
    goods = problem.periods * np.abs(rows["holding"]) + hours * rows["late_cost"]
    return float((trips + vehicles["per_hour"] * hours).max() + kg * goods.max()) or 1.0


def _sizes(problem: Problem) -> tuple[int, int, int]:
    """Room for routes in a period, for calls at a retailer in a period, and for a route's stops."""
    capacity, counts = problem.vehicles["capacity"], problem.fleet[0]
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
