"""Local improvement: simulated annealing over the moves, with overloads and overtime penalised."""

import math
from typing import Any, NamedTuple

from cohaul.solver.compiling import entry, inline, kernel
from cohaul.solver.hybrid.kernels.by_reference import borrow
from cohaul.solver.hybrid.kernels.moves import make_move
from cohaul.solver.hybrid.kernels.problem import TINY, Problem, Records, record
from cohaul.solver.hybrid.kernels.rebalancing import rebalance
from cohaul.solver.hybrid.kernels.recreate import place_lifted
from cohaul.solver.hybrid.kernels.routes import OUT_OF_ORDER, is_broken, penalised, prune, refresh
from cohaul.solver.hybrid.kernels.state import Changes, State, copy_changes, mark, members
from cohaul.solver.hybrid.kernels.vehicle_choice import choose_vehicle
from cohaul.solver.hybrid.kernels.workspace import Workspace, uniform

TALLY = record(
    cost=float,  # of the current plan, without penalties
    broken=int,  # its routes that are overloaded or over time
    late=int,  # those over time
    best_cost=float,  # of the best feasible plan; infinite until there is one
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
    dials, tally, tuning = work.dials[0], walk.tally[0], problem.tuning
    end, dials.thorough = dials.work + amount, False
    while dials.work < end:
        dials.temperature = dials.stop_cost * cold * (hot / cold) ** ((end - dials.work) / amount)
        allowance = -dials.temperature * math.log(1 - uniform(dials))
        dials.punctual = tally.late == 0
        make_move(problem, trial, work)
        rise = math.inf
        if place_lifted(problem, trial, work):
            rise = settle(
                problem, trial, work, walk.current, allowance + tuning.hope * dials.stop_cost
            )
        dials.work += 40
        for k in members(work.changes.routes):
            dials.work += 6 * trial.routes[k].size
        if rise <= allowance:
            accept(problem, trial, work, walk)
        else:
            copy_changes(problem, walk.current, trial, work.changes)
        shortfall = tuning.feasible_share - (tally.broken == 0)
        price = dials.overload_price * (1 + tuning.price_step * shortfall)
        dials.overload_price = min(max(price, dials.usual_price / 1e4), dials.usual_price * 1e3)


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
        rise += _likely_rise(problem, dials, route, current.routes[k])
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


@inline
def _likely_rise(problem: Problem, dials: Any, new: Any, old: Any) -> float:
    """What a route's change will cost once rebalancing has moved overloads and used free room."""
    per_kg = min(problem.tuning.room_worth * dials.holding, dials.overload_price)
    rise = penalised(dials, new) - penalised(dials, old)
    rise -= (dials.overload_price - per_kg) * new.overload
    if new.size and old.size:
        rise -= per_kg * max(0.0, _free_room(problem, new) - _free_room(problem, old))
    return float(rise)


@inline
def _free_room(problem: Problem, route: Any) -> float:
    vehicle = problem.vehicles[route.vehicle]
    room = min(vehicle.capacity - route.peak, vehicle.space - route.peak_space)
    return 0.0 if vehicle.is_tariff else float(max(0.0, room))


@kernel
def accept(problem: Problem, trial: State, work: Workspace, walk: Walk) -> None:
    tally = walk.tally[0]
    for k in members(work.changes.routes):
        new, old = trial.routes[k], walk.current.routes[k]
        tally.cost += new.cost - old.cost
        tally.broken += int(is_broken(new)) - int(is_broken(old))
        tally.late += int(new.overtime > TINY) - int(old.overtime > TINY)
        mark(walk.since_best.routes, k)
    for r in members(work.changes.rows):
        mark(walk.since_best.rows, r)
    copy_changes(problem, trial, walk.current, work.changes)
    if tally.broken == 0 and tally.cost < tally.best_cost - 1e-12 * abs(tally.cost):
        tally.best_cost = tally.cost
        copy_changes(problem, trial, walk.best, walk.since_best)
