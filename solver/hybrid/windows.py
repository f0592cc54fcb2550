"""Decomposition by time: a window of periods as a subproblem, so that cores can share one plan.

Each row's cumulative deliveries are fixed at the window's two ends. So the windows are independent:
any plans for them join into one plan for the whole, whose cost is the sum of theirs.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.random import Generator

from cohaul.solver.hybrid.genome import Genome
from cohaul.solver.hybrid.kernels.problem import Problem
from cohaul.solver.hybrid.tuning import COOLING


def window_count(problem: Problem, genome: Genome) -> int:
    """How many blocks of periods to anneal separately, so that no block is too short or small."""
    drops, cells = genome[genome["kg"] > 0], problem.needs.size
    deliveries = len(np.unique(drops["row"] * problem.periods + drops["period"]))
    length = max(COOLING.window, COOLING.window_deliveries * cells / max(1, deliveries))
    count = min(problem.periods / length, cells / COOLING.window_cells, COOLING.most_windows)
    return max(1, int(count))


def random_windows(periods: int, count: int, rng: Generator) -> list[range]:
    """Split the periods into `count` similar blocks, at random so that no boundary persists."""
    length = periods / count
    ends = (np.arange(1, count) + rng.uniform(-0.5, 0.5)) * length
    return [range(a, b) for a, b in pairwise([0, *np.rint(ends).astype(int).tolist(), periods])]


def cut(problem: Problem, genome: Genome, window: range) -> tuple[Problem, Genome]:
    """The subproblem and genes for a range of periods. The genome must meet all demand."""
    first, end = window.start, window.stop
    if len(window) == problem.periods:
        return problem, genome
    rows, drops = problem.rows, genome[genome["kg"] > 0]
    received = np.zeros((len(rows), problem.periods + 1))  # before each period, and after all
    np.add.at(received, (drops["row"], drops["period"] + 1), drops["kg"])
    received = received.cumsum(axis=1)
    before = received[:, first, None]

    needs = problem.needs[:, first:end].copy()
    needs["safe"] = received[:, first + 1 : end + 1] - before
    needs["most"] = np.maximum(needs["most"] - before, needs["safe"])
    needs["least"] = np.clip(needs["least"] - before, 0, needs["safe"])
    total = needs["safe"][:, -1]
    if end < problem.periods:
        needs["least"][:, -1], needs["most"] = total, np.minimum(needs["most"], total[:, None])

    supply, carried = problem.supply[:, first:end].copy(), rows["carries"]
    stocked = np.unique(rows["product"][carried])
    supply[stocked, 0] += problem.supply[stocked, :first].sum(axis=1)
    np.subtract.at(supply[:, 0], rows["product"][carried], before[carried, 0])

    held_later = float((rows["holding"] * total).sum()) * (problem.periods - end)
    genes = genome[(first <= genome["period"]) & (genome["period"] < end)]
    genes["period"] -= first
    part = problem._replace(
        fleet=problem.fleet[first:end].copy(),
        needs=needs,
        supply=supply,
        periods=len(window),
        base_cost=held_later + (0.0 if first else problem.base_cost),
    )
    return part, genes


def joined(windows: Sequence[range], parts: Sequence[Genome]) -> Genome:
    shifted, routes = [part.copy() for part in parts], 0
    for window, genes in zip(windows, shifted, strict=True):
        genes["period"] += window.start
        genes["route"] += routes
        routes = genes["route"].max(initial=routes) + 1
    return np.concatenate(shifted, dtype=parts[0].dtype)
