"""Local improvement: simulated annealing over the moves, with overloads and overtime penalised."""

import math
from typing import NamedTuple

from cohaul.solver.compiling import entry, kernel
from cohaul.solver.hybrid.kernels.balancing import rebalance
from cohaul.solver.hybrid.kernels.borrowing import borrow
from cohaul.solver.hybrid.kernels.moves import make_move
from cohaul.solver.hybrid.kernels.placing import place_lifted
from cohaul.solver.hybrid.kernels.problem import Problem, Records, record
from cohaul.solver.hybrid.kernels.routes import (
    OUT_OF_ORDER,
    choose_vehicle,
    is_broken,
    penalised,
    prune,
    refresh,
)
from cohaul.solver.hybrid.kernels.state import Changes, State, copy_changes, mark, members
from cohaul.solver.hybrid.kernels.workspace import Workspace, uniform

FEASIBLE_SHARE = 0.3  # of the moves, which the price of overloading is steered towards
PRICE_STEP = 0.012
HOPE = 2.5  # the most, in mean stops' costs, that rebalancing is expected to save

TALLY = record(
    cost=float,  # of the current plan, without penalties
    broken=int,  # its routes that are overloaded or over time
    best_cost=float,  # of the best feasible plan; infinite until there is one
    moves=int,
)


class Walk(NamedTuple):
    """Where annealing stands. A move is made on a trial state, which otherwise equals `current`."""

    current: State
    best: State
    since_best: Changes
    tally: Records  # [1] TALLY


@entry
def anneal(
    problem: Problem,
    trial: State,
    work: Workspace,
    walk: Walk,
    amount: int,
    hot: float,
    cold: float,
) -> None:
    """Make moves until an amount of work is done, cooling from one temperature to another."""
    _anneal(borrow(problem), borrow(trial), borrow(work), borrow(walk), amount, hot, cold)


@kernel
def _anneal(
    problem: Problem,
    trial: State,
    work: Workspace,
    walk: Walk,
    amount: int,
    hot: float,
    cold: float,
) -> None:
    dials, tally = work.dials[0], walk.tally[0]
    end = dials.work + amount
    while dials.work < end:
        temperature = dials.stop_cost * cold * (hot / cold) ** ((end - dials.work) / amount)
        allowance = -temperature * math.log(1 - uniform(dials))
        make_move(problem, trial, work)
        rise = math.inf
        if place_lifted(problem, trial, work):
            rise = settle(problem, trial, work, walk.current, allowance + HOPE * dials.stop_cost)
        dials.work += 40
        for k in members(work.changes.routes):
            dials.work += 6 * trial.routes[k].size
        if rise <= allowance:
            accept(problem, trial, work, walk)
        else:
            copy_changes(problem, walk.current, trial, work.changes)
        price = dials.overload_price * (1 + PRICE_STEP * (FEASIBLE_SHARE - (tally.broken == 0)))
        dials.overload_price = min(max(price, dials.usual_price / 1e4), dials.usual_price * 1e3)
        tally.moves += 1


@kernel
def settle(
    problem: Problem, trial: State, work: Workspace, current: State, hopeless: float
) -> float:
    """Tidy the changed routes, and return the rise in penalised cost, or infinity if hopeless."""
    dials, rise = work.dials[0], 0.0
    for k in members(work.changes.routes):
        route = trial.routes[k]
        refresh(problem, trial, k)
        if route.overtime >= OUT_OF_ORDER:
            return math.inf
        prune(problem, trial, k)
        if route.size and route.overload == 0:
            choose_vehicle(problem, trial, dials, k)
        rise += penalised(dials, route) - dials.overload_price * route.overload
        rise -= penalised(dials, current.routes[k])
    if rise > hopeless:
        return math.inf
    rebalance(problem, trial, work)
    rise = 0.0
    for k in members(work.changes.routes):
        prune(problem, trial, k)
        if trial.routes[k].size:
            choose_vehicle(problem, trial, dials, k)
        rise += penalised(dials, trial.routes[k]) - penalised(dials, current.routes[k])
    return rise


@kernel
def accept(problem: Problem, trial: State, work: Workspace, walk: Walk) -> None:
    tally = walk.tally[0]
    for k in members(work.changes.routes):
        new, old = trial.routes[k], walk.current.routes[k]
        tally.cost += new.cost - old.cost
        tally.broken += int(is_broken(new)) - int(is_broken(old))
        mark(walk.since_best.routes, k)
    for r in members(work.changes.rows):
        mark(walk.since_best.rows, r)
    copy_changes(problem, trial, walk.current, work.changes)
    if tally.broken == 0 and tally.cost < tally.best_cost - 1e-12 * abs(tally.cost):
        tally.best_cost = tally.cost
        copy_changes(problem, trial, walk.best, walk.since_best)
