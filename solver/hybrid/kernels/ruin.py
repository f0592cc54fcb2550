"""Moves that lift some rows near a stop, for `place_lifted` to put back in other ways."""

from cohaul.solver.compiling import inline, kernel
from cohaul.solver.hybrid.kernels.problem import Problem
from cohaul.solver.hybrid.kernels.recreate import Span, lift
from cohaul.solver.hybrid.kernels.routes import prune, remove_stop, touch
from cohaul.solver.hybrid.kernels.state import State, mark, members, unmark_all
from cohaul.solver.hybrid.kernels.workspace import Workspace, below, chance, uniform


@inline
def _quota(problem: Problem, work: Workspace, span: Span) -> int:
    tuning = problem.tuning
    most = tuning.rows_in_a_period if span[0] == span[1] else tuning.rows_in_a_span
    return 1 + below(work.dials[0], most)


@kernel
def lift_neighbours(problem: Problem, state: State, work: Workspace, r: int, span: Span) -> None:
    """Lift the rows at a row's retailer and some of its neighbours: all, or one supplier's."""
    dials, seed, quota = work.dials[0], problem.rows[r], _quota(problem, work, span)
    everyone, skipping = chance(dials, problem.tuning.all_suppliers), 0.6 * uniform(dials)
    for site in problem.neighbours[seed.site]:
        if site != seed.site and chance(dials, skipping):
            continue
        for other in range(problem.sites[site].first_row, problem.sites[site].end_row):
            if everyone or problem.rows[other].supplier == seed.supplier:
                lift(problem, state, work, other, span)
        if len(members(work.lifted)) >= quota:
            return


@kernel
def cut_strings(
    problem: Problem, state: State, work: Workspace, site: int, t: int, span: Span
) -> None:
    """Cut a string of stops from each of a few routes that pass near a retailer.

    The idea is that of Christiaens and Vanden Berghe's slack induction by string removals.
    """
    dials = work.dials[0]
    quota = len(members(work.lifted)) + _quota(problem, work, span)
    longest = 1 + below(dials, quota)
    for neighbour in problem.neighbours[site]:
        for call in range(state.calls[neighbour, t]):
            visit = state.visits[neighbour, t, call]
            k = visit.route
            if visit.position and not work.seen.marked[k] and len(members(work.lifted)) < quota:
                mark(work.seen, k)
                length = 1 + below(dials, min(longest, state.routes[k].size - 3))
                first = max(1, visit.position - below(dials, length))
                cut(problem, state, work, k, (first, first + length), span)
        if len(members(work.lifted)) >= quota:
            break
    unmark_all(work.seen)


@kernel
def cut(
    problem: Problem, state: State, work: Workspace, k: int, stretch: tuple[int, int], span: Span
) -> None:
    """Take the retailers from one position up to another off a route, and lift what they got."""
    t = state.routes[k].period
    touch(state, work.changes.routes, k)
    for position in range(min(stretch[1], state.routes[k].size - 1) - 1, stretch[0] - 1, -1):
        stop = state.stops[k, position]
        if stop.site >= problem.first_retailer:
            for r in range(problem.sites[stop.site].first_row, problem.sites[stop.site].end_row):
                if state.kg[r, t, stop.call]:
                    lift(problem, state, work, r, span)
            remove_stop(problem, state, k, position)


@kernel
def cut_route(problem: Problem, state: State, work: Workspace, k: int, span: Span) -> None:
    """Give up a truck, and lift what it carried."""
    cut(problem, state, work, k, (1, state.routes[k].size), span)
    prune(problem, state, k)


@kernel
def cut_pickup(problem: Problem, state: State, work: Workspace, k: int, span: Span) -> None:
    """Lift the goods of one of a route's suppliers."""
    route, supplier = state.routes[k], problem.first_retailer
    while supplier >= problem.first_retailer:
        supplier = state.stops[k, 1 + below(work.dials[0], route.size - 2)].site
    for stop in state.stops[k, 1 : route.size - 1]:
        for r in range(problem.sites[stop.site].first_row, problem.sites[stop.site].end_row):
            carried = problem.rows[r].supplier == supplier and state.kg[r, route.period, stop.call]
            if carried and len(members(work.lifted)) < problem.tuning.rows_in_a_period:
                lift(problem, state, work, r, span)
    prune(problem, state, k)
