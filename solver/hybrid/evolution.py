"""The evolutionary loop."""

from collections.abc import Sequence
from statistics import fmean

import numpy as np
from numpy.random import Generator

from cohaul.solver.adaptive_rates import CROSSOVER, MUTATION, RateRange, adaptive_rate
from cohaul.solver.hybrid.annealing import Annealer, Entrant
from cohaul.solver.hybrid.breeding import crossover, inherited_fleet, mutated
from cohaul.solver.hybrid.genome import Genome
from cohaul.solver.hybrid.individual import Individual, rank
from cohaul.solver.hybrid.initial_population import first_population
from cohaul.solver.hybrid.kernels.problem import Problem
from cohaul.solver.hybrid.tuning import COOLING, EVOLUTION


def evolve(annealer: Annealer, starts: Sequence[Genome], rng: Generator) -> list[Individual]:
    """The last population, from the best. It is empty if no genome could be decoded."""
    problem, budget = annealer.problem, annealer.budget
    cells = problem.needs.size
    breadth = (budget.work / cells / EVOLUTION.breadth / max(1, cells / EVOLUTION.large)) ** 0.5
    size = int(np.clip(breadth, 2 if cells < EVOLUTION.small else 1, EVOLUTION.largest_population))
    population = _finished(annealer, first_population(annealer, starts, size, rng), [])
    size = max(size, 2, min(len(starts), EVOLUTION.bred_starts))
    population, litter = _survivors(population, size, 0), min(size + size % 2, EVOLUTION.litter)
    turn = (1 - budget.spent) * litter / (EVOLUTION.generations * size)
    while population and budget.spent < 1 - EVOLUTION.remnant:
        children = [_child(problem, population, rng) for _ in range(litter)]
        grown = _finished(annealer, annealer.anneal(children, turn), population)
        population = _survivors(population + grown, size, EVOLUTION.spacing * (1 - budget.spent))
    return population


def _child(problem: Problem, population: list[Individual], rng: Generator) -> Entrant:
    mother, father = _tournament(population, rng), _tournament(population, rng)
    genome = mother.genome
    if rng.random() < _rate(CROSSOVER, mother, population):
        genome = crossover(problem, genome, father.genome, rng)
    genome = mutated(problem, genome, _rate(MUTATION, mother, population), rng)
    inherits = rng.random() < EVOLUTION.inheriting
    return Entrant(
        genome, COOLING.warm, inherited_fleet(problem, genome) if inherits else problem.fleet
    )


def _finished(
    annealer: Annealer, annealed: Sequence[Individual | None], population: list[Individual]
) -> list[Individual]:
    """Those that could be decoded, with the quantities of the promising ones reset."""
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
    """The best, passing over any that is too like a better one while there are others."""
    kept: list[Individual] = []
    crowded: list[Individual] = []
    for one in sorted(candidates, key=rank):
        (crowded if any(one.distance(other) <= spacing for other in kept) else kept).append(one)
    return sorted([*kept, *crowded][:size], key=rank)
