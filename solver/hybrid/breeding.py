"""Crossover and mutation. Both deal in whole routes, and leave the mending to the decoder."""

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from cohaul.solver.hybrid.genome import Genome
from cohaul.solver.hybrid.kernels.problem import Fleet, Problem
from cohaul.solver.hybrid.tuning import EVOLUTION


def crossover(problem: Problem, mother: Genome, father: Genome, rng: Generator) -> Genome:
    """The father's routes in a run of periods, a region or both, and the mother's elsewhere."""
    first, last = np.sort(rng.integers(problem.periods, size=2))
    whole = last - first + 1 == problem.periods
    regional = whole or rng.random() < 0.5
    if regional and rng.random() < 0.5:
        first, last = 0, problem.periods - 1
    inside = _region(problem, rng) if regional else np.ones(len(problem.sites), bool)

    def chosen(genome: Genome) -> NDArray[np.bool_]:
        in_periods = (first <= genome["period"]) & (genome["period"] <= last)
        return np.asarray(in_periods & _mostly(genome, inside[genome["site"]]))

    given, kept = father[chosen(father)], mother[~chosen(mother)]
    given["route"] += mother["route"].max(initial=0) + 1
    # Where both bring a row in one period, the father's call stands.
    served = np.zeros(problem.needs.shape, bool)
    drops = given[given["kg"] > 0]
    served[drops["row"], drops["period"]] = True
    kept = kept[(kept["row"] < 0) | ~served[kept["row"], kept["period"]]]
    return np.concatenate([given, kept], dtype=mother.dtype)


def _region(problem: Problem, rng: Generator) -> NDArray[np.bool_]:
    """Which sites are among a random number of retailers nearest to a random one."""
    km = problem.legs["km"][rng.integers(problem.first_retailer, len(problem.sites))]
    return np.asarray(km <= np.quantile(km[problem.first_retailer :], rng.uniform(0.15, 0.6)))


def _mostly(genome: Genome, holds: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """For each gene, whether something holds for most of the kg on its route."""
    balance = np.bincount(genome["route"], np.where(holds, genome["kg"], -genome["kg"]))
    return np.asarray(balance[genome["route"]] > 0)


def mutated(problem: Problem, genome: Genome, rate: float, rng: Generator) -> Genome:
    """Each period mutates at the given rate: it swaps with the next, empties or changes trucks."""
    genome = genome.copy()
    for t in np.flatnonzero(rng.random(problem.periods) < rate):
        today, kind = genome["period"] == t, rng.integers(3)
        if kind == 0 and t + 1 < problem.periods:
            genome["period"][genome["period"] == t + 1] = t
            genome["period"][today] = t + 1
        elif kind == 1:
            genome["vehicle"][today] = rng.integers(len(problem.vehicles))
        else:
            genome = genome[~today]
    return genome


def kinds_of_fleet(problem: Problem) -> list[Fleet]:
    """The whole fleet, then that fleet without its largest type, and so on while it is enough."""
    capacity = problem.vehicles["capacity"]
    need = (problem.needs["safe"].sum(axis=0) / np.arange(1, problem.periods + 1)).max()
    hauls = capacity * problem.fleet[0]
    smaller = np.unique(capacity[hauls > 0])[-2::-1]
    enough = [size for size in smaller if hauls[capacity <= size].sum() >= 1.2 * need]
    return [problem.fleet, *(np.where(capacity <= size, problem.fleet, 0) for size in enough)]


def with_closed_periods(fleet: Fleet, rng: Generator) -> Fleet:
    """No trucks in some periods after the first, so that founders differ in their delivery days."""
    closed = fleet.copy()
    closed[1:][rng.random(len(fleet) - 1) < EVOLUTION.closing] = 0
    return closed


def inherited_fleet(problem: Problem, genome: Genome) -> Fleet:
    """In each period, no truck larger than the genome has then."""
    capacity = problem.vehicles["capacity"]
    largest = np.full(problem.periods, capacity[genome["vehicle"]].min(initial=capacity.max()))
    np.maximum.at(largest, genome["period"], capacity[genome["vehicle"]])
    return np.where(capacity <= largest[:, None], problem.fleet, 0)
