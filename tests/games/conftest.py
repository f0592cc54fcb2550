"""Games that the tests of this folder share."""

from itertools import combinations

import numpy as np
import pytest

from cohaul.games import CostGame


def _random_game(seed, players=None):
    """By turns: real costs, small whole costs with many ties, an airport game, a truckload game."""
    rng = np.random.default_rng(seed)
    n = players or int(rng.integers(2, 7))
    size = rng.integers(1, 6, n)
    cost = [
        lambda s: size[s].sum() ** 0.8 * rng.uniform(0.85, 1.15),
        lambda s: 2 * len(s) - rng.integers(0, len(s) + 1),
        lambda s: size[s].max(),
        lambda s: np.ceil(size[s].sum() / 6),
    ][seed % 4]
    groups = (list(s) for k in range(1, n + 1) for s in combinations(range(n), k))
    return CostGame.from_costs({tuple(f"P{i + 1}" for i in s): cost(s) for s in groups})


@pytest.fixture(scope="session")
def random_game():
    return _random_game


@pytest.fixture(params=range(40))
def game(request):
    return _random_game(request.param)


@pytest.fixture
def example():
    """The example of docs/games.md."""
    return CostGame.from_costs(
        {"A": 60, "B": 50, "C": 40, "A+B": 70, "A+C": 90, "B+C": 80, "A+B+C": 105}
    )


@pytest.fixture
def two_to_a_truck():
    """A truck costs 60 and takes any two, so the core is empty."""
    return CostGame.from_costs(
        {"A": 60, "B": 60, "C": 60, "A+B": 60, "A+C": 60, "B+C": 60, "A+B+C": 120}
    )
