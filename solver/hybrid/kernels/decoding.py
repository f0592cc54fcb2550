"""The decoder: build a genome's routes, then remove and reinsert each row that breaks a limit."""

import math

from cohaul.solver.compiling import entry, inline, kernel
from cohaul.solver.hybrid.genome import Genome
from cohaul.solver.hybrid.kernels.annealing import Walk, accept, finish_move
from cohaul.solver.hybrid.kernels.by_reference import by_reference
from cohaul.solver.hybrid.kernels.problem import TINY, Problem
from cohaul.solver.hybrid.kernels.recreate import count_received, recreate, ship
from cohaul.solver.hybrid.kernels.routes import (
    add_stop,
    is_driven,
    may_carry,
    open_route,
    prune,
    touch,
)
from cohaul.solver.hybrid.kernels.ruin import remove_row
from cohaul.solver.hybrid.kernels.state import State, copy_changes, mark
from cohaul.solver.hybrid.kernels.workspace import Workspace

SLACK = 20 * TINY  # kg by which a genome may miss a limit and still be taken as it is


@entry
def decode(problem: Problem, trial: State, work: Workspace, walk: Walk, genome: Genome) -> bool:
    """Make a genome the current plan. Returns False, changing nothing, if a row fits nowhere."""
    return _decode(
        by_reference(problem), by_reference(trial), by_reference(work), by_reference(walk), genome
    )


@kernel
def _decode(problem: Problem, trial: State, work: Workspace, walk: Walk, genome: Genome) -> bool:
    work.params[0].on_time = work.params[0].consolidating = False
    _clear(problem, trial, work)
    _build_routes(problem, trial, work, genome)
    _remove_infeasible_rows(problem, trial, work)
    if not recreate(problem, trial, work):
        copy_changes(problem, walk.current, trial, work.changes)
        return False
    work.params[0].thorough, work.params[0].temperature = True, 0.0
    finish_move(problem, trial, work, walk.current, math.inf)
    walk.tally[0].best_cost = math.inf
    accept(problem, trial, work, walk)
    work.params[0].work += 20 * len(genome)
    return True


@inline
def _clear(problem: Problem, state: State, work: Workspace) -> None:
    for r in range(len(problem.rows)):
        mark(work.changes.rows, r)
        for t in range(problem.periods):
            state.shipped[problem.rows[r].product, t] = 0.0
            for call in range(state.kg.shape[2]):
                state.kg[r, t, call] = 0.0
    for k in range(len(state.routes)):
        if state.routes[k].size:
            touch(state, work.changes.routes, k)
            prune(problem, state, k)


@inline
def _build_routes(problem: Problem, state: State, work: Workspace, genome: Genome) -> None:
    """Open the genome's routes in order. Earlier ones win any conflict over trucks or calls."""
    route, site, k, call = -1, -1, -1, -1
    for gene in genome:
        if gene.route != route:
            route, site, k = gene.route, -1, -1
            for offset in range(len(problem.vehicles)):
                v = (gene.vehicle + offset) % len(problem.vehicles)
                if k < 0 and not (offset and problem.vehicles[v].is_tariff):
                    k = open_route(problem, state, work.changes.routes, gene.period, v)
        if k >= 0 and gene.site != site:
            site, call, after = gene.site, -1, state.routes[k].size - 2
            if is_driven(problem, state, k) or after == (site >= problem.first_retailer):
                call = add_stop(problem, state, k, after, site)
        if k < 0 or call < 0 or gene.kg <= TINY or problem.needs[gene.row, gene.period].closed:
            continue
        row, vehicle = problem.rows[gene.row], problem.vehicles[state.routes[k].vehicle]
        if state.pickups[k, row.supplier] and may_carry(vehicle, row):
            state.kg[gene.row, gene.period, call] = gene.kg


@inline
def _remove_infeasible_rows(problem: Problem, state: State, work: Workspace) -> None:
    horizon = 0, problem.periods - 1
    for r in range(len(problem.rows)):
        count_received(problem, state, r, horizon)
        ship(problem, state, r, horizon, 1.0)
        for t in range(problem.periods):
            need = problem.needs[r, t]
            if not need.least - SLACK <= state.received[r, t] <= need.most + SLACK:
                _remove_whole_row(problem, state, work, r)
                break
    # Each row that starts again claims its part of a schedule which the supply is known to meet.
    overdrawn = True
    while overdrawn:
        overdrawn = False
        for r in range(len(problem.rows)):
            if not work.removed.marked[r] and _is_overdrawn(problem, state, r):
                _remove_whole_row(problem, state, work, r)
                overdrawn = True


@kernel
def _remove_whole_row(problem: Problem, state: State, work: Workspace, r: int) -> None:
    horizon = 0, problem.periods - 1
    remove_row(problem, state, work, r, horizon)
    ship(problem, state, r, horizon, -1.0)
    for t in range(problem.periods):
        state.received[r, t] = problem.needs[r, t].safe
    ship(problem, state, r, horizon, 1.0)


@inline
def _is_overdrawn(problem: Problem, state: State, r: int) -> bool:
    row, stock = problem.rows[r], 0.0
    for t in range(problem.periods):
        stock = stock if row.carries else 0.0
        stock += problem.supply[row.product, t] - state.shipped[row.product, t]
        if stock < -SLACK:
            return True
    return False
