"""The genetic algorithm: selection, crossover, mutation and survival.

Crossover and mutation work on whole routes. The decoder repairs the quantities afterwards.
"""

from collections.abc import Sequence
from statistics import fmean

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from cohaul.solver.adaptive_rates import CROSSOVER, MUTATION, RateRange, adaptive_rate
from cohaul.solver.hybrid.annealing import Annealer, Candidate
from cohaul.solver.hybrid.fleets import inherited_fleet
from cohaul.solver.hybrid.genome import Genome, Individual, rank
from cohaul.solver.hybrid.initial_population import initial_population
from cohaul.solver.hybrid.kernels.problem import Problem
from cohaul.solver.hybrid.tuning import COOLING, EVOLUTION


def evolve(annealer: Annealer, starts: Sequence[Genome], rng: Generator) -> list[Individual]:
    """Run the genetic algorithm. Returns the last population, best first, which may be empty."""
    problem, budget = annealer.problem, annealer.budget
    cells = problem.needs.size
    breadth = (budget.work / cells / EVOLUTION.breadth / max(1, cells / EVOLUTION.large)) ** 0.5
    size = int(np.clip(breadth, 2 if cells < EVOLUTION.small else 1, EVOLUTION.largest_population))
    population = _polished(annealer, initial_population(annealer, starts, size, rng), [])
    size = max(size, 2, min(len(starts), EVOLUTION.kept_starts))
    population, offspring = (
        _survivors(population, size, 0),
        min(size + size % 2, EVOLUTION.offspring),
    )
    turn = (1 - budget.spent) * offspring / (EVOLUTION.generations * size)
    while population and budget.spent < 1 - EVOLUTION.remnant:
        children = [_child(problem, population, rng) for _ in range(offspring)]
        improved = _polished(annealer, annealer.anneal(children, turn), population)
        population = _survivors(population + improved, size, EVOLUTION.spacing * (1 - budget.spent))
    return population


def _child(problem: Problem, population: list[Individual], rng: Generator) -> Candidate:
    mother, father = _tournament(population, rng), _tournament(population, rng)
    genome = mother.genome
    if rng.random() < _rate(CROSSOVER, mother, population):
        genome = crossover(problem, genome, father.genome, rng)
    genome = mutated(problem, genome, _rate(MUTATION, mother, population), rng)
    inherits = rng.random() < EVOLUTION.inheriting
    return Candidate(
        genome, COOLING.warm, inherited_fleet(problem, genome) if inherits else problem.fleet
    )


def _polished(
    annealer: Annealer, annealed: Sequence[Individual | None], population: list[Individual]
) -> list[Individual]:
    """Drop failed results, and reoptimise the quantities of near-best or infeasible plans."""
    new = [one for one in annealed if one]
    best = min((one.cost for one in population + new), default=0.0)
    limit = best + EVOLUTION.worth_polishing * abs(best)
    return [annealer.polish(one) if one.cost <= limit or not one.feasible else one for one in new]


def _tournament(population: list[Individual], rng: Generator) -> Individual:
    return population[int(rng.integers(len(population), size=2).min())]


def _rate(rates: RateRange, parent: Individual, population: list[Individual]) -> float:
    fitness = [one.fitness for one in population]
    return adaptive_rate(rates, parent.fitness, fmean(fitness), max(fitness))


def _survivors(candidates: list[Individual], size: int, spacing: float) -> list[Individual]:
    """Elitist survival with diversity: a plan within `spacing` of a better one is taken last."""
    kept: list[Individual] = []
    crowded: list[Individual] = []
    for one in sorted(candidates, key=rank):
        (crowded if any(one.distance(other) <= spacing for other in kept) else kept).append(one)
    return sorted([*kept, *crowded][:size], key=rank)


def crossover(problem: Problem, mother: Genome, father: Genome, rng: Generator) -> Genome:
    """Take the father's routes within random periods or a region, and the mother's outside."""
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
    """A mask of the sites in a random region: the retailers nearest to a random one."""
    km = problem.legs["km"][rng.integers(problem.first_retailer, len(problem.sites))]
    return np.asarray(km <= np.quantile(km[problem.first_retailer :], rng.uniform(0.15, 0.6)))


def _mostly(genome: Genome, holds: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """For each gene, whether the genes marked in `holds` carry most of its route's kg."""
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
