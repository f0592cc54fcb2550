"""Find where a fractional solution's trucks are too few to make a journey."""

from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, maximum_flow

from cohaul.solver.exact.program import Floats

UNITS = 100_000  # to a truck, because scipy's flows are whole numbers
LEAST_SHORTFALL = 0.02  # of a truck


class Journey(NamedTuple):
    origin: int
    to: int
    avoiding: int


def thin_cut(traffic: Floats, journey: Journey, trucks: float) -> list[tuple[int, int]]:
    """Arcs of which the journey must use one, and that fewer than `trucks` drive; or none."""
    if traffic[journey.origin, journey.to] >= trucks - LEAST_SHORTFALL:
        return []
    capacity = (traffic.clip(0, 1) * UNITS).astype(np.int32)
    capacity[journey.avoiding] = capacity[:, journey.avoiding] = 0
    flow = maximum_flow(csr_array(capacity), journey.origin, journey.to)
    if flow.flow_value >= (trucks - LEAST_SHORTFALL) * UNITS:
        return []
    spare = csr_array(capacity > flow.flow.toarray())
    reached = breadth_first_order(spare, journey.origin, return_predecessors=False).tolist()
    beyond = sorted(set(range(len(traffic))) - {*reached, journey.avoiding})
    return list(product(reached, beyond))
