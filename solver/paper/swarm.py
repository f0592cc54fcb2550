"""The particle swarm, on random keys for the genetic algorithms' chromosome."""

import numpy as np
from numpy.typing import NDArray

from cohaul.solver.compiling import entry
from cohaul.solver.paper.decoding import Population
from cohaul.solver.paper.running import PopulationRun

INERTIA = 0.729
PULL = 1.494  # towards the particle's own best place, and as much towards the swarm's

Keys = NDArray[np.float32]
"""[particle, 2, period, row]. Deliver where the first key is above ½; sort rows by the second."""


def run_swarm(run: PopulationRun) -> None:
    population = run.first_population()
    best_scores = run.scores(population)
    keys = _encoded(population, run.random)
    best_keys, velocity = keys.copy(), np.zeros_like(keys)
    while not run.over:
        move(keys, velocity, best_keys, int(best_scores.argmin()), run.random)
        scores = run.scores(Population(keys[:, 0] > 0.5, _orders(keys[:, 1])))
        better = scores < best_scores
        best_keys[better], best_scores[better] = keys[better], scores[better]


def _orders(keys: Keys) -> NDArray[np.int32]:
    # A stable sort, because the others break ties differently on different processors.
    return keys.argsort(kind="stable").astype(np.int32)


def _encoded(population: Population, random: np.random.Generator) -> Keys:
    keys = random.random((len(population.bits), 2, *population.bits.shape[1:]), np.float32)
    keys[:, 0] = (keys[:, 0] + population.bits) / 2
    np.put_along_axis(keys[:, 1], population.orders, np.sort(keys[:, 1]), axis=2)
    return keys


@entry
def move(
    keys: Keys, velocity: Keys, best_keys: Keys, leader: int, random: np.random.Generator
) -> None:
    """Move every particle one step. Speeds are capped at 1, the range of the initial keys."""
    for particle, part, period, row in np.ndindex(keys.shape):
        at = particle, part, period, row
        to_own_best = best_keys[at] - keys[at]
        to_leader = best_keys[leader, part, period, row] - keys[at]
        pull = PULL * (random.random() * to_own_best + random.random() * to_leader)
        velocity[at] = min(1.0, max(-1.0, INERTIA * velocity[at] + pull))
        keys[at] += velocity[at]
