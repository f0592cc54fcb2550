"""Local improvement: simulated annealing over the moves, with overloads and overtime penalised."""

import math
from typing import Any, NamedTuple

from cohaul.solver.compiling import entry, inline, kernel
from cohaul.solver.hybrid.kernels.by_reference import by_reference
from cohaul.solver.hybrid.kernels.moves import make_move
from cohaul.solver.hybrid.kernels.problem import TINY, Problem, Records, record
from cohaul.solver.hybrid.kernels.rebalancing import rebalance
from cohaul.solver.hybrid.kernels.recreate import recreate
from cohaul.solver.hybrid.kernels.routes import (
    OUT_OF_ORDER,
    is_infeasible,
    penalised,
    prune,
    refresh,
)
from cohaul.solver.hybrid.kernels.state import Changes, State, copy_changes, mark, members
from cohaul.solver.hybrid.kernels.vehicle_choice import choose_vehicle
from cohaul.solver.hybrid.kernels.workspace import Workspace, uniform

TALLY = record(
    cost=float,  # of the current plan, without penalties
    infeasible=int,  # its routes that are overloaded or over time
    late=int,  # those over time
    best_cost=float,  # of the best feasible plan; infinite until there is one
)


class Walk(NamedTuple):
    """The current and the best plan. Moves are tried on a third state, a copy of `current`."""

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
    """Run simulated annealing for `amount` of work, cooling from `hot` to `cold`."""
    _anneal(
        by_reference(problem),
        by_reference(trial),
        by_reference(work),
        by_reference(walk),
        amount,
        hot,
        cold,
    )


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
    params, tally, tuning = work.params[0], walk.tally[0], problem.tuning
    end, params.thorough = params.work + amount, False
    while params.work < end:
        params.temperature = (
            params.stop_cost * cold * (hot / cold) ** ((end - params.work) / amount)
        )
        allowance = -params.temperature * math.log(1 - uniform(params))
        params.on_time = tally.late == 0
        make_move(problem, trial, work)
        rise = math.inf
        if recreate(problem, trial, work):
            rise = finish_move(
                problem,
                trial,
                work,
                walk.current,
                allowance + tuning.rebalancing_gain * params.stop_cost,
            )
        params.work += 40
        for k in members(work.changes.routes):
            params.work += 6 * trial.routes[k].size
        if rise <= allowance:
            accept(problem, trial, work, walk)
        else:
            copy_changes(problem, walk.current, trial, work.changes)
        shortfall = tuning.feasible_share - (tally.infeasible == 0)
        price = params.overload_price * (1 + tuning.price_step * shortfall)
        params.overload_price = min(max(price, params.usual_price / 1e4), params.usual_price * 1e3)


@kernel
def finish_move(
    problem: Problem, trial: State, work: Workspace, current: State, cutoff: float
) -> float:
    """Prune, rebalance and choose trucks. Returns the rise in cost, or infinity past `cutoff`."""
    params, rise = work.params[0], 0.0
    for k in members(work.changes.routes):
        route = trial.routes[k]
        refresh(problem, trial, k)
        if route.overtime >= OUT_OF_ORDER:
            return math.inf
        prune(problem, trial, k)
        if route.size and route.overload == 0:
            choose_vehicle(problem, trial, params, k)
        rise += _likely_rise(problem, params, route, current.routes[k])
    if rise > cutoff:
        return math.inf
    rebalance(problem, trial, work)
    rise = 0.0
    for k in members(work.changes.routes):
        prune(problem, trial, k)
        if trial.routes[k].size:
            choose_vehicle(problem, trial, params, k)
        rise += penalised(params, trial.routes[k]) - penalised(params, current.routes[k])
    return rise


@inline
def _likely_rise(problem: Problem, params: Any, new: Any, old: Any) -> float:
    """Estimate how much dearer a changed route is, once excess kg move to other deliveries."""
    per_kg = min(problem.tuning.room_worth * params.holding, params.overload_price)
    rise = penalised(params, new) - penalised(params, old)
    rise -= (params.overload_price - per_kg) * new.overload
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
        tally.infeasible += int(is_infeasible(new)) - int(is_infeasible(old))
        tally.late += int(new.overtime > TINY) - int(old.overtime > TINY)
        mark(walk.since_best.routes, k)
    for r in members(work.changes.rows):
        mark(walk.since_best.rows, r)
    copy_changes(problem, trial, walk.current, work.changes)
    if tally.infeasible == 0 and tally.cost < tally.best_cost - 1e-12 * abs(tally.cost):
        tally.best_cost = tally.cost
        copy_changes(problem, trial, walk.best, walk.since_best)
