"""Drawing the next move, a ruin operator or a route move, and the stop that it starts from."""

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
from cohaul.solver.hybrid.kernels.ruin import (
    remove_neighbours,
    remove_pickup,
    remove_route,
    remove_strings,
)
from cohaul.solver.hybrid.kernels.state import State, members
from cohaul.solver.hybrid.kernels.workspace import Workspace, below, chance, uniform

NEIGHBOURS, STRINGS, PICKUP, ROUTE, COPY, VEHICLE, REORDER, TAILS = range(8)


@kernel
def make_move(problem: Problem, state: State, work: Workspace) -> None:
    params = work.params[0]
    params.consolidating = False
    if problem.regrouping > 0 and chance(params, problem.regrouping):
        r, t, _, _ = _random_stop(problem, state, work)
        regroup(problem, state, work, r, t)
        return
    move, draw = 0, uniform(params)
    while move < TAILS and draw >= problem.tuning.shares[move]:
        draw -= problem.tuning.shares[move]
        move += 1
    r, t, k, position = _random_stop(problem, state, work)
    site, span = problem.rows[r].site, _random_span(problem, work, t)
    if k >= 0 and not is_driven(problem, state, k):
        move = min(move, STRINGS)
    if move == NEIGHBOURS or k < 0:
        remove_neighbours(problem, state, work, r, span)
    elif move == STRINGS:
        remove_strings(problem, state, work, site, t, span)
    elif move == PICKUP:
        remove_pickup(problem, state, work, k, span)
    elif move == ROUTE:
        remove_route(problem, state, work, k, span)
    elif move == COPY:
        copy_route(problem, state, work, k)
    elif move == VEHICLE:
        change_vehicle(problem, state, work, k, span)
        remove_strings(problem, state, work, site, t, span)
    elif move == REORDER:
        reorder(problem, state, work, k)
    else:
        swap_tails(problem, state, work, k, position)
    # Emptied stops that are not pruned cost nothing to reuse, and so tend to stay.
    if move == NEIGHBOURS or (move <= ROUTE and chance(params, problem.tuning.pruning)):
        for changed in members(work.changes.routes):
            prune(problem, state, changed)


@inline
def _random_stop(problem: Problem, state: State, work: Workspace) -> tuple[int, int, int, int]:
    """Draw a row and a period, with a route and position that serve it. The route may be -1."""
    params, r, t = work.params[0], 0, 0
    for _ in range(8):
        r, t = below(params, len(problem.rows)), below(params, problem.periods)
        site = problem.rows[r].site
        visit = state.visits[site, t, below(params, state.calls[site, t])]
        if visit.position:
            return r, t, visit.route, visit.position
    return r, t, -1, 0


@inline
def _random_span(problem: Problem, work: Workspace, t: int) -> Span:
    """Draw a (first, last) range of periods: t alone, a few around it, or many."""
    params, tuning = work.params[0], problem.tuning
    draw = uniform(params) - tuning.one_period
    reach = 1 if draw < 0 else tuning.few if draw < tuning.few_periods else tuning.many
    return max(0, t - below(params, reach)), min(problem.periods - 1, t + below(params, reach))
