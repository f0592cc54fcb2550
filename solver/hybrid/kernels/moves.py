"""Choosing a move, and where to make it."""

from cohaul.solver.compiling import inline, kernel
from cohaul.solver.hybrid.kernels.problem import Problem
from cohaul.solver.hybrid.kernels.recreate import Span
from cohaul.solver.hybrid.kernels.route_moves import (
    change_vehicle,
    copy_route,
    regroup,
    reorder,
    swap_tails,
)
from cohaul.solver.hybrid.kernels.routes import is_driven, prune
from cohaul.solver.hybrid.kernels.ruin import cut_pickup, cut_route, cut_strings, lift_neighbours
from cohaul.solver.hybrid.kernels.state import State, members
from cohaul.solver.hybrid.kernels.workspace import Workspace, below, chance, uniform

NEIGHBOURS, STRINGS, PICKUP, ROUTE, COPY, VEHICLE, REORDER, TAILS = range(8)


@kernel
def make_move(problem: Problem, state: State, work: Workspace) -> None:
    dials = work.dials[0]
    dials.consolidating = False
    if problem.regrouping > 0 and chance(dials, problem.regrouping):
        r, t, _, _ = _random_stop(problem, state, work)
        regroup(problem, state, work, r, t)
        return
    move, draw = 0, uniform(dials)
    while move < TAILS and draw >= problem.tuning.shares[move]:
        draw -= problem.tuning.shares[move]
        move += 1
    r, t, k, position = _random_stop(problem, state, work)
    site, span = problem.rows[r].site, _random_span(problem, work, t)
    if k >= 0 and not is_driven(problem, state, k):
        move = min(move, STRINGS)
    if move == NEIGHBOURS or k < 0:
        lift_neighbours(problem, state, work, r, span)
    elif move == STRINGS:
        cut_strings(problem, state, work, site, t, span)
    elif move == PICKUP:
        cut_pickup(problem, state, work, k, span)
    elif move == ROUTE:
        cut_route(problem, state, work, k, span)
    elif move == COPY:
        copy_route(problem, state, work, k)
    elif move == VEHICLE:
        change_vehicle(problem, state, work, k, span)
        cut_strings(problem, state, work, site, t, span)
    elif move == REORDER:
        reorder(problem, state, work, k)
    else:
        swap_tails(problem, state, work, k, position)
    # Emptied stops that are left in place are free to the rows being placed, and so tend to stay.
    if move == NEIGHBOURS or (move <= ROUTE and chance(dials, problem.tuning.pruning)):
        for changed in members(work.changes.routes):
            prune(problem, state, changed)


@inline
def _random_stop(problem: Problem, state: State, work: Workspace) -> tuple[int, int, int, int]:
    """A row, a period, and a route with its position at the row's retailer then, or -1 for none."""
    dials, r, t = work.dials[0], 0, 0
    for _ in range(8):
        r, t = below(dials, len(problem.rows)), below(dials, problem.periods)
        site = problem.rows[r].site
        visit = state.visits[site, t, below(dials, state.calls[site, t])]
        if visit.position:
            return r, t, visit.route, visit.position
    return r, t, -1, 0


@inline
def _random_span(problem: Problem, work: Workspace, t: int) -> Span:
    """The period alone, a few around it, or many."""
    dials, tuning = work.dials[0], problem.tuning
    draw = uniform(dials) - tuning.one_period
    reach = 1 if draw < 0 else tuning.few if draw < tuning.few_periods else tuning.many
    return max(0, t - below(dials, reach)), min(problem.periods - 1, t + below(dials, reach))
