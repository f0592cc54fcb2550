"""Fleet mix: restricted fleets for diversity, and in-between trucks as a relaxation.

A large truck pays only when it is nearly full, and no small move fills one, so a search stays with
the types that it starts on. At high temperature it may therefore hire sizes between two real types.
Each is the larger type part loaded, at a discount that fades as the search cools.
"""

import math
from itertools import pairwise

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from cohaul.solver.hybrid.genome import Genome
from cohaul.solver.hybrid.kernels.problem import NO_LIMIT, Fleet, Problem, Records
from cohaul.solver.hybrid.tuning import COOLING, EVOLUTION

RATES = ("fixed", "per_km", "per_hour", "per_kg_km")


def kinds_of_fleet(problem: Problem) -> list[Fleet]:
    """Fleets for the initial plans: the full fleet, then versions without the largest types.

    One fleet has no tariffs, since a truck may be cheaper only once it replaces many shipments.
    """
    capacity, tariff = problem.vehicles["capacity"], problem.vehicles["is_tariff"]
    need = (problem.needs["safe"].sum(axis=0) / np.arange(1, problem.periods + 1)).max()
    hauls = capacity * problem.fleet[0]
    sizes = np.unique(capacity[(hauls > 0) & ~tariff])
    smaller = (_up_to(problem, size) for size in sizes[-2::-1])
    kinds = [kind for kind in smaller if hauls[kind].sum() >= 1.2 * need and not kind.all()]
    if tariff.any() and len(sizes):
        kinds.insert(0, ~tariff)
    return [problem.fleet, *(np.where(kind, problem.fleet, 0) for kind in kinds)]


def _up_to(problem: Problem, size: float) -> NDArray[np.bool_]:
    """Mask the types to keep: small ones, tariffs, and any with equipment no small one has."""
    vehicles = problem.vehicles
    small = vehicles["capacity"] <= size
    equipment = np.bitwise_or.reduce(vehicles["has"][small & problem.fleet.any(axis=0)])
    return np.asarray(small | vehicles["is_tariff"] | (vehicles["has"] & ~equipment != 0))


def with_closed_periods(fleet: Fleet, rng: Generator) -> Fleet:
    """The fleet with no trucks in random periods, so that initial plans differ in their days."""
    closed = fleet.copy()
    closed[1:][rng.random(len(fleet) - 1) < EVOLUTION.closing] = 0
    return closed


def inherited_fleet(problem: Problem, genome: Genome) -> Fleet:
    """The fleet limited, in each period, to the largest truck that the genome uses then."""
    capacity = problem.vehicles["capacity"]
    driven = genome[~problem.vehicles["is_tariff"][genome["vehicle"]]]
    largest = np.full(problem.periods, capacity[driven["vehicle"]].min(initial=capacity.max()))
    np.maximum.at(largest, driven["period"], capacity[driven["vehicle"]])
    return np.where([_up_to(problem, size) for size in largest], problem.fleet, 0)


def in_between(problem: Problem) -> Records:
    """The vehicle types, plus artificial ones of intermediate size at interpolated prices."""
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
    """Set artificial trucks' prices between the real type's (`discount` 0) and their own (1)."""
    faded, real = trucks.copy(), trucks[trucks["hired_as"]]
    for rate in RATES:
        faded[rate] = real[rate] + discount * (trucks[rate] - real[rate])
    return faded


def on_real_trucks(trucks: Records, genome: Genome) -> Genome:
    real = genome.copy()
    real["vehicle"] = trucks["hired_as"][genome["vehicle"]]
    return real
