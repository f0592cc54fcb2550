"""The ruin step of ruin and recreate: operators that remove deliveries near a chosen stop."""

from cohaul.solver.compiling import inline, kernel
from cohaul.solver.hybrid.kernels.problem import Problem
from cohaul.solver.hybrid.kernels.recreate import Span
from cohaul.solver.hybrid.kernels.routes import prune, remove_stop, touch
from cohaul.solver.hybrid.kernels.state import State, mark, members, unmark_all
from cohaul.solver.hybrid.kernels.workspace import Workspace, below, chance, uniform


@kernel
def remove_row(problem: Problem, state: State, work: Workspace, r: int, span: Span) -> None:
    """Remove a row's deliveries in a span of periods. Its supply stays reserved for it."""
    (first, last), removed, site = span, work.spans[r], problem.rows[r].site
    if work.removed.marked[r]:
        first, last = min(first, removed.first), max(last, removed.last)
    removed.first, removed.last = first, last
    mark(work.removed, r)
    mark(work.changes.rows, r)
    for t in range(first, last + 1):
        for call in range(state.calls[site, t]):
            if state.kg[r, t, call]:
                state.kg[r, t, call] = 0.0
                touch(state, work.changes.routes, state.visits[site, t, call].route)


@inline
def _quota(problem: Problem, work: Workspace, span: Span) -> int:
    tuning = problem.tuning
    most = tuning.rows_in_a_period if span[0] == span[1] else tuning.rows_in_a_span
    return 1 + below(work.params[0], most)


@kernel
def remove_neighbours(problem: Problem, state: State, work: Workspace, r: int, span: Span) -> None:
    """Related removal: the rows at a retailer and its neighbours, all or one supplier's."""
    params, seed, quota = work.params[0], problem.rows[r], _quota(problem, work, span)
    everyone, skipping = chance(params, problem.tuning.all_suppliers), 0.6 * uniform(params)
    for site in problem.neighbours[seed.site]:
        if site != seed.site and chance(params, skipping):
            continue
        for other in range(problem.sites[site].first_row, problem.sites[site].end_row):
            if everyone or problem.rows[other].supplier == seed.supplier:
                remove_row(problem, state, work, other, span)
        if len(members(work.removed)) >= quota:
            return


@kernel
def remove_strings(
    problem: Problem, state: State, work: Workspace, site: int, t: int, span: Span
) -> None:
    """String removal: a run of stops from each of a few routes that pass near a retailer.

    The idea is that of Christiaens and Vanden Berghe's slack induction by string removals.
    """
    params = work.params[0]
    quota = len(members(work.removed)) + _quota(problem, work, span)
    longest = 1 + below(params, quota)
    for neighbour in problem.neighbours[site]:
        for call in range(state.calls[neighbour, t]):
            visit = state.visits[neighbour, t, call]
            k = visit.route
            if visit.position and not work.seen.marked[k] and len(members(work.removed)) < quota:
                mark(work.seen, k)
                length = 1 + below(params, min(longest, state.routes[k].size - 3))
                first = max(1, visit.position - below(params, length))
                remove_stretch(problem, state, work, k, (first, first + length), span)
        if len(members(work.removed)) >= quota:
            break
    unmark_all(work.seen)


@kernel
def remove_stretch(
    problem: Problem, state: State, work: Workspace, k: int, stretch: tuple[int, int], span: Span
) -> None:
    """Remove the retailers between two positions of a route, and the rows that they got."""
    t = state.routes[k].period
    touch(state, work.changes.routes, k)
    for position in range(min(stretch[1], state.routes[k].size - 1) - 1, stretch[0] - 1, -1):
        stop = state.stops[k, position]
        if stop.site >= problem.first_retailer:
            for r in range(problem.sites[stop.site].first_row, problem.sites[stop.site].end_row):
                if state.kg[r, t, stop.call]:
                    remove_row(problem, state, work, r, span)
            remove_stop(problem, state, k, position)


@kernel
def remove_route(problem: Problem, state: State, work: Workspace, k: int, span: Span) -> None:
    """Route removal: free a truck, and remove the rows that it carried."""
    remove_stretch(problem, state, work, k, (1, state.routes[k].size), span)
    prune(problem, state, k)


@kernel
def remove_pickup(problem: Problem, state: State, work: Workspace, k: int, span: Span) -> None:
    """Remove the goods of one of a route's suppliers."""
    route, supplier = state.routes[k], problem.first_retailer
    while supplier >= problem.first_retailer:
        supplier = state.stops[k, 1 + below(work.params[0], route.size - 2)].site
    for stop in state.stops[k, 1 : route.size - 1]:
        for r in range(problem.sites[stop.site].first_row, problem.sites[stop.site].end_row):
            carried = problem.rows[r].supplier == supplier and state.kg[r, route.period, stop.call]
            if carried and len(members(work.removed)) < problem.tuning.rows_in_a_period:
                remove_row(problem, state, work, r, span)
    prune(problem, state, k)
