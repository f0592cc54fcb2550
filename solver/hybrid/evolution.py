"""The evolutionary loop."""

from collections.abc import Sequence
from statistics import fmean

import numpy as np
from numpy.random import Generator

from cohaul.solver.adaptive_rates import CROSSOVER, MUTATION, RateRange, adaptive_rate
from cohaul.solver.hybrid.breeding import crossover, founder_fleet, inherited_fleet, mutated
from cohaul.solver.hybrid.genome import GENE, Genome
from cohaul.solver.hybrid.improving import Improver
from cohaul.solver.hybrid.individual import Individual, rank

LARGEST_POPULATION = 24
BREADTH = 6e4  # the population is the root of the work for each row and period, over this
FOUNDING = 0.4  # the share of the budget that goes to the founders
GENERATIONS = 3
HOT, WARM = 0.35, 0.19  # the temperatures that a founder and a child start at
SPACING = 0.1  # the share of their legs in which survivors should differ, at first
WORTH_POLISHING = 0.01  # how far above the best a plan may be
DECODING_TRIES = 30  # decoding is greedy and random, so in a tight case it may fail


def evolve(improver: Improver, starts: Sequence[Genome], rng: Generator) -> list[Individual]:
    """The last population, from the best. It is empty if no genome could be decoded."""
    problem, budget = improver.problem, improver.budget
    size = int(np.clip((budget.work / problem.needs.size / BREADTH) ** 0.5, 1, LARGEST_POPULATION))
    population = _founders(improver, starts, size, rng)
    turn = (1 - FOUNDING) / (GENERATIONS * size)
    while population and budget.spent < 1:
        mother, father = _tournament(population, rng), _tournament(population, rng)
        genome = mother.genome
        if rng.random() < _rate(CROSSOVER, mother, population):
            genome = crossover(problem, genome, father.genome, rng)
        genome = mutated(problem, genome, _rate(MUTATION, mother, population), rng)
        fleet = inherited_fleet(problem, genome) if rng.random() < 0.8 else None
        if improver.start_from(genome, fleet):
            child = _finished(improver, improver.improve(turn, WARM, fleet), population)
            population = _survivors([*population, child], size, SPACING * (1 - budget.spent))
    return population


def _founders(
    improver: Improver, starts: Sequence[Genome], size: int, rng: Generator
) -> list[Individual]:
    """The starts, mended and improved, and then plans made from nothing on parts of the fleet."""
    given = sorted((improver.result() for start in starts if improver.start_from(start)), key=rank)
    population: list[Individual] = []
    for number in range(size):
        if number < len(given):
            genome = given[number].genome
            fleet, temperature = inherited_fleet(improver.problem, genome), WARM
        else:
            genome = np.zeros(0, GENE)
            fleet, temperature = founder_fleet(improver.problem, number - len(given), rng), HOT
        for attempt in [fleet, *[None] * DECODING_TRIES]:
            if improver.start_from(genome, attempt):
                founder = improver.improve(FOUNDING / size, temperature, attempt)
                population.append(_finished(improver, founder, population))
                break
    return _survivors([*population, *given], max(size, 2), 0)


def _finished(improver: Improver, child: Individual, population: list[Individual]) -> Individual:
    best = min((one.cost for one in population), default=child.cost)
    promising = not child.feasible or child.cost - best <= WORTH_POLISHING * abs(best)
    return improver.polished(child) if promising else child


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
