"""The paper's genetic algorithm, with its rates adaptive or fixed."""

import numpy as np

from cohaul.solver.adaptive_rates import CROSSOVER, MUTATION, adaptive_rate
from cohaul.solver.compiling import entry, kernel
from cohaul.solver.paper.decoding import Population
from cohaul.solver.paper.problem import Bits, Floats, Orders
from cohaul.solver.paper.running import POPULATION, PopulationRun

LEAST_SCORE = 1e-12  # keeps the fitness of a plan that costs nothing finite

_adaptive_rate = kernel(adaptive_rate)


def evolve(run: PopulationRun, adaptive: bool) -> None:
    population = run.first_population()
    scores = run.scores(population)
    while not run.over:
        fitness = 1 / np.maximum(scores, LEAST_SCORE)
        parents = run.random.choice(POPULATION, POPULATION, p=fitness / fitness.sum())
        offspring = population.select(parents)
        breed(offspring, fitness[parents], fitness.mean(), fitness.max(), adaptive, run.random)
        scores = np.concatenate((scores, run.scores(offspring)))
        survivors = scores.argsort(kind="stable")[:POPULATION]
        everyone = Population(
            np.concatenate((population.bits, offspring.bits)),
            np.concatenate((population.orders, offspring.orders)),
        )
        population, scores = everyone.select(survivors), scores[survivors]


@entry
def breed(
    parents: Population,
    fitness: Floats,
    mean: float,
    best: float,
    adaptive: bool,
    random: np.random.Generator,
) -> None:
    """Turn each pair of parents into their offspring. The fitter one sets the crossover rate."""
    bits, orders = parents
    _, periods, rows = bits.shape
    for a in range(0, len(fitness) - 1, 2):
        fitter = max(fitness[a], fitness[a + 1])
        rate = _adaptive_rate(CROSSOVER, fitter, mean, best) if adaptive else CROSSOVER.highest
        if random.random() < rate:
            start, end = _two_points(periods * rows, random.random(), random.random())
            _cross_bits(bits[a], bits[a + 1], start, end)
            for period in range(periods):
                start, end = _two_points(rows, random.random(), random.random())
                cross_orders(orders[a, period], orders[a + 1, period], start, end)
    for a in range(len(fitness)):
        rate = _adaptive_rate(MUTATION, fitness[a], mean, best) if adaptive else MUTATION.highest
        for period in range(periods):
            if random.random() < rate:
                row = int(random.random() * rows)
                bits[a, period, row] = not bits[a, period, row]
            if random.random() < rate:
                order = orders[a, period]
                i, j = int(random.random() * rows), int(random.random() * rows)
                order[i], order[j] = order[j], order[i]


@kernel
def _two_points(size: int, draw: float, other_draw: float) -> tuple[int, int]:
    return int(min(draw, other_draw) * size), int(max(draw, other_draw) * size) + 1


@kernel
def _cross_bits(a: Bits, b: Bits, start: int, end: int) -> None:
    for gene in range(start, end):
        at = divmod(gene, a.shape[1])
        a[at], b[at] = b[at], a[at]


@entry
def cross_orders(a: Orders, b: Orders, start: int, end: int) -> None:
    """Partially matched crossover, in place: each order takes the other's stretch by swaps."""
    for order, stretch in ((a, b[start:end].copy()), (b, a[start:end].copy())):
        place_of = np.empty(len(order), np.int32)
        for place, row in enumerate(order):
            place_of[row] = place
        for place, row in enumerate(stretch, start):
            displaced, vacated = order[place], place_of[row]
            order[place], order[vacated] = row, displaced
            place_of[row], place_of[displaced] = place, vacated
