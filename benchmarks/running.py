"""What the solver's benchmarks share: searches side by side, one to a core, and tables."""

import argparse
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, TypeVar

from loky import ProcessPoolExecutor

from cohaul.scenarios import Scenario
from cohaul.solver import Search, solve
from cohaul.solver.solve import prepare

Outcome = TypeVar("Outcome")


def arguments(
    description: str | None, folder: str | None = None, seeds: int = 1
) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    if folder:
        parser.add_argument("folder", type=Path, help=folder)
    parser.add_argument("--seeds", type=int, default=seeds)
    parser.add_argument("--workers", type=int, default=2, help="searches at once, one to a core")
    return parser


def one_by_one(
    task: Callable[..., Outcome], jobs: Iterable[Sequence[Any]], workers: int
) -> Iterator[Outcome]:
    """The outcomes in the order of the jobs, each as soon as it is there."""
    prepare()
    with ProcessPoolExecutor(workers, initializer=prepare) as pool:
        for future in [pool.submit(task, *job) for job in jobs]:
            yield future.result()


def side_by_side(
    task: Callable[..., Outcome], jobs: Iterable[Sequence[Any]], workers: int
) -> list[Outcome]:
    return list(one_by_one(task, jobs, workers))


def cost_after(scenario: Scenario, seconds: float, seed: int) -> float:
    """`solve` returns only plans that have passed the checker, and raises if it has none."""
    return solve(scenario, Search(seed=seed, seconds=seconds)).total_cost


def gap(cost: float, reference: float) -> float:
    return cost / reference - 1


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    for cells in (header, ["---"] * len(header), *rows):
        print(f"| {' | '.join(map(str, cells))} |", flush=True)
    print()
