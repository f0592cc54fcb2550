"""Lot sizing for one row: in which periods to deliver, how much, and by which options.

A dynamic program takes the options one by one. Where holding costs money it runs backwards and
fills each truck as late as it can. Where the supplier gains by shipping early it may run forwards,
as it may where a tariff could bring what an earlier truck leaves.
The two are mirror images: a label's `left` is the total still to deliver before the period, or
minus the total delivered so far, and each delivery lowers it towards a floor.
"""

from typing import Any, NamedTuple

from cohaul.solver.compiling import inline, kernel
from cohaul.solver.hybrid.kernels.insertion import excess_cost
from cohaul.solver.hybrid.kernels.options import add_options
from cohaul.solver.hybrid.kernels.problem import NO_LIMIT, TINY, Problem, Records
from cohaul.solver.hybrid.kernels.state import State
from cohaul.solver.hybrid.kernels.workspace import Workspace, chance

Range = tuple[int, int]  # the first index, and one past the last


class Stage(NamedTuple):
    """One period of the dynamic program."""

    floor: float  # limits on `left` after it
    ceiling: float
    holding: float  # per kg delivered in it
    slope: float  # the least that a kg still left will cost, which lets labels be compared
    beam: int  # the most labels to keep


@kernel
def choose_lots(problem: Problem, state: State, work: Workspace, r: int) -> int:
    """Size row r's removed deliveries by dynamic programming. Returns the best label, or -1."""
    params, row, labels, limits = work.params[0], problem.rows[r], work.labels, work.limits
    first, last = work.spans[r].first, work.spans[r].last
    before = state.received[r, first - 1] if first else 0.0
    if not _set_limits(problem, state, work, r, before):
        return -1
    forwards = (row.holding < 0 or problem.tariffs) and chance(params, problem.tuning.forwards)
    beam, useful = problem.tuning.beam, NO_LIMIT if row.holding < 0 else limits[last].least
    labels[0].left = -before if forwards else limits[last].least
    labels[0].cost, labels[0].parent, labels[0].option = 0.0, -1, -1
    start, end, params.options = 0, 1, 0
    for step in range(last - first + 1):
        t = first + step if forwards else last - step
        least, most = (limits[t - 1].least, limits[t - 1].most) if t > first else (before, before)
        holding = row.holding * (problem.periods - t)
        # Trucks come from the best, so what one leaves is for another period. Tariffs come last.
        further = 0.0 if problem.tariffs else row.holding
        if forwards:
            floor = -min(limits[t].most, useful)
            stage = Stage(floor, -limits[t].least, holding, holding - further, beam)
        else:
            stage = Stage(least, most, holding, holding + further, beam)
        wanted = labels[end - 1].left - stage.floor
        if wanted <= TINY:
            continue
        for label in labels[start:end]:
            label.floor = max(stage.floor, label.left - limits[t].supply)
        forced = labels[start].left - stage.ceiling
        typical = min(max(limits[t].least - least, row.typical_kg, forced), wanted)
        option = params.options
        add_options(problem, state, work, r, t, (typical, wanted))
        while option < params.options:
            # Trucks that may share a retailer are taken in turn. Otherwise they are alternatives.
            following = option + 1 if problem.split else params.options
            start, end = end, _extend(work, (start, end), (option, following), stage)
            option = following
        while end > start and labels[end - 1].left > stage.ceiling + TINY:
            end -= 1
        if end == start:
            return -1
    best = start
    for i in range(start, end):
        if labels[i].cost < labels[best].cost:
            best = i
    return best


@inline
def _set_limits(problem: Problem, state: State, work: Workspace, r: int, before: float) -> bool:
    """Bound the row's cumulative deliveries in its removed periods. False if they conflict."""
    row, first, last = problem.rows[r], work.spans[r].first, work.spans[r].last
    to_the_end = last == problem.periods - 1
    most = NO_LIMIT if to_the_end else state.received[r, last]
    stock = 0.0
    for t in range(last + 1):
        unshipped = problem.supply[row.product, t] - state.shipped[row.product, t]
        stock += unshipped
        work.limits[t].supply = NO_LIMIT if row.carries else max(0.0, unshipped)
        work.limits[t].most = before + stock if row.carries else NO_LIMIT
    for t in range(last, first - 1, -1):
        limit = work.limits[t]
        most = min(most, limit.most, problem.needs[r, t].most)
        limit.least = max(before, problem.needs[r, t].least)
        if t == last and not to_the_end:
            limit.least = state.received[r, t]
        if limit.least > most + 10 * TINY:
            return False
        limit.most = max(most, limit.least)
    return True


@kernel
def _extend(work: Workspace, old: Range, options: Range, stage: Stage) -> int:
    """One stage of the lot-sizing DP: extend the `old` labels. Returns where the new labels end.

    Each label is kept as it is, and also extended by each option with up to three quantities:
    all that remains, what fits on the truck, and the least that the stage's limits allow.
    """
    params, labels = work.params[0], work.labels
    start = end = old[1]
    for i in range(*old):
        labels[end] = labels[i]
        end += 1
    for o in range(*options):
        option = work.options[o]
        for i in range(*old):
            label = labels[i]
            wanted, forced = label.left - label.floor, label.left - stage.ceiling
            for way, kg in enumerate((wanted, option.room, forced)):
                if kg <= TINY or (way > 0 and kg >= wanted) or (way == 2 and kg <= option.room):
                    continue
                cost = label.cost + option.fixed + (option.per_kg + stage.holding) * kg
                cost += excess_cost(params, option, kg - option.room)
                place, end = _insert_label(labels, (start, end), label.left - kg, cost, stage)
                if place >= 0:
                    new = labels[place]
                    new.left, new.floor, new.cost = label.left - kg, label.floor, cost
                    new.parent, new.option, new.kg = i, o, kg
        params.work += 4 * (old[1] - old[0])
    return end


@inline
def _insert_label(
    labels: Records, kept: Range, left: float, cost: float, stage: Stage
) -> tuple[int, int]:
    """Make room for a new label unless it is dominated, and drop the labels that it dominates.

    Returns the new label's index, or -1, and where the labels now end. They stay sorted by `left`.
    """
    (place, end), slope = kept, stage.slope
    worth = cost + slope * left
    while place < end and labels[place].left <= left + TINY:
        if _worth(labels[place], slope) <= worth:
            return -1, end
        if labels[place].left >= left - TINY:
            break
        place += 1
    beaten = place
    while beaten < end and _worth(labels[beaten], slope) >= worth:
        beaten += 1
    if beaten > place:
        for i in range(beaten, end):
            labels[place + 1 + i - beaten] = labels[i]
        return place, end + 1 - (beaten - place)
    if end - kept[0] == stage.beam:
        return min(place, end - 1), end
    for i in range(end, place, -1):
        labels[i] = labels[i - 1]
    return place, end + 1


@inline
def _worth(label: Any, slope: float) -> float:
    return float(label.cost + slope * label.left)
