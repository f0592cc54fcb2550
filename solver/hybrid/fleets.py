"""In-between trucks, by which a search slides from one kind of fleet to another.

A large truck pays only when it is nearly full, and no small move fills one. So a search stays with
the trucks that it starts on. While it is hot, it may also hire sizes between two real types. Each
is the larger type part loaded, at a discount, and the discount fades as the search cools.
"""

import math
from itertools import pairwise

import numpy as np

from cohaul.solver.hybrid.genome import Genome
from cohaul.solver.hybrid.kernels.problem import NO_LIMIT, Fleet, Problem, Records
from cohaul.solver.hybrid.tuning import COOLING

RATES = ("fixed", "per_km", "per_hour", "per_kg_km")


def in_between(problem: Problem) -> Records:
    """The real types, then the sizes between those of one home, priced in line with them."""
    real, trucks = problem.vehicles, [problem.vehicles]
    driven = real[problem.fleet.any(axis=0) & ~real["is_tariff"]]
    for small, large in pairwise(driven[np.lexsort((driven["capacity"], driven["home"]))]):
        if small["home"] != large["home"]:
            continue
        least, most = small["capacity"], large["capacity"]
        steps = min(round(math.log(most / least, COOLING.size_step)), COOLING.most_sizes)
        sizes = np.geomspace(least, most, steps + 1)[1:-1]
        between = np.full(len(sizes), large, real.dtype)
        between["capacity"] = sizes
        for field in (*RATES, "space") if small["space"] < large["space"] < NO_LIMIT else RATES:
            between[field] = np.interp(sizes, [least, most], [small[field], large[field]])
        trucks.append(between)
    return np.concatenate(trucks, dtype=real.dtype)


def has_in_between(trucks: Records, fleet: Fleet) -> bool:
    extra = trucks[fleet.shape[1] :]
    return bool(fleet[:, extra["hired_as"]].any())


def discounted(trucks: Records, discount: float) -> Records:
    """At a discount of 1 the trucks keep their prices. At 0 each costs as its real type does."""
    faded, real = trucks.copy(), trucks[trucks["hired_as"]]
    for rate in RATES:
        faded[rate] = real[rate] + discount * (trucks[rate] - real[rate])
    return faded


def on_real_trucks(trucks: Records, genome: Genome) -> Genome:
    real = genome.copy()
    real["vehicle"] = trucks["hired_as"][genome["vehicle"]]
    return real
