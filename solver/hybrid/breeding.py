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
    """The whole fleet, then that fleet without its largest type, and so on while it is enough.

    A truck may pay only once it replaces many shipments, so the trucks race without tariffs too.
    """
    capacity, tariff = problem.vehicles["capacity"], problem.vehicles["is_tariff"]
    need = (problem.needs["safe"].sum(axis=0) / np.arange(1, problem.periods + 1)).max()
    hauls = capacity * problem.fleet[0]
    sizes = np.unique(capacity[(hauls > 0) & ~tariff])
    smaller = (_up_to(problem, size) for size in sizes[-2::-1])
    kinds = [kind for kind in smaller if hauls[kind].sum() >= 1.2 * need and not kind.all()]
    if tariff.any() and len(sizes):
        kinds.insert(0, ~tariff)
    return [problem.fleet, *(np.where(kind, problem.fleet, 0) for kind in kinds)]


def _up_to(problem: Problem, size: float) -> NDArray[np.bool_]:
    """The types up to a size, the tariffs, and any type with equipment that those trucks lack."""
    vehicles = problem.vehicles
    small = vehicles["capacity"] <= size
    equipment = np.bitwise_or.reduce(vehicles["has"][small & problem.fleet.any(axis=0)])
    return np.asarray(small | vehicles["is_tariff"] | (vehicles["has"] & ~equipment != 0))


def with_closed_periods(fleet: Fleet, rng: Generator) -> Fleet:
    """No trucks in some periods after the first, so that founders differ in their delivery days."""
    closed = fleet.copy()
    closed[1:][rng.random(len(fleet) - 1) < EVOLUTION.closing] = 0
    return closed


def inherited_fleet(problem: Problem, genome: Genome) -> Fleet:
    """In each period, no truck larger than the genome has then."""
    capacity = problem.vehicles["capacity"]
    driven = genome[~problem.vehicles["is_tariff"][genome["vehicle"]]]
    largest = np.full(problem.periods, capacity[driven["vehicle"]].min(initial=capacity.max()))
    np.maximum.at(largest, driven["period"], capacity[driven["vehicle"]])
    return np.where([_up_to(problem, size) for size in largest], problem.fleet, 0)
