"""Time the nucleolus, and the whole analysis, on games of 15 players."""

import time
from collections.abc import Callable
from functools import partial
from itertools import combinations

import numpy as np

from cohaul.games import RULES, CostGame, analyse

PLAYERS = 15


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def main() -> None:
    rng = np.random.default_rng(0)
    loads = {f"S{i + 1}": int(rng.integers(1, 20)) for i in range(PLAYERS)}
    coalitions = [c for size in range(1, PLAYERS + 1) for c in combinations(loads, size)]
    kinds: dict[str, Callable[[list[int]], float]] = {
        "economies of scale": lambda kg: sum(kg) ** 0.8,
        "the same, with noise": lambda kg: sum(kg) ** 0.8 * rng.uniform(0.95, 1.05),
        "whole truckloads": lambda kg: -(-sum(kg) // 24),
        "airport": max,
        "symmetric": lambda kg: len(kg) ** 0.5,
    }
    print(f"{'seconds':22}{'build':>8}{'nucleolus':>11}{'analyse':>9}")
    for kind, cost in kinds.items():
        table = {c: cost([loads[name] for name in c]) for c in coalitions}
        build = partial(CostGame.from_costs, table)
        nucleolus = seconds(partial(RULES["nucleolus"], build()))
        analysis = seconds(partial(analyse, build()))
        print(f"{kind:22}{seconds(build):8.2f}{nucleolus:11.2f}{analysis:9.2f}")


if __name__ == "__main__":
    main()
