"""The adaptive crossover and mutation rates of Yang, Wang and Xin (2021)."""

import math
from typing import NamedTuple

STEEPNESS = 9.903438


class RateRange(NamedTuple):
    lowest: float
    highest: float


CROSSOVER = RateRange(0.6, 0.9)
MUTATION = RateRange(0.01, 0.1)


def adaptive_rate(rates: RateRange, fitness: float, mean: float, best: float) -> float:
    """A crossover or mutation rate, falling along a sigmoid from mean fitness to the best."""
    if fitness < mean or best - mean <= 1e-12 * best:
        return rates.highest
    standing = 2 * (fitness - mean) / (best - mean) - 1
    return rates.lowest + (rates.highest - rates.lowest) / (1 + math.exp(STEEPNESS * standing))
