"""The arrays that moves work in, made once so that no move allocates."""

from typing import Any, NamedTuple

import numpy as np

from cohaul.solver.compiling import inline
from cohaul.solver.hybrid.kernels.problem import Problem, Records, record
from cohaul.solver.hybrid.kernels.state import Changes, Marks, State, no_changes, no_marks

# A way to bring one row's goods in one period: on a route in use, or on a new one.
OPTION = record(
    period=int,
    route=int,  # -1 for a new one
    vehicle=int,  # the route's own, unless that lacks equipment which the row needs
    change_cost=float,  # of changing to it
    pickup_after=int,  # the position that a new pickup follows, or -1 where the old one serves
    drop_after=int,  # likewise for the call at the retailer
    fixed=float,
    per_kg=float,  # holding aside
    room=float,  # kg
    upgrade=int,  # a larger type that the route could change to, or -1
    upgrade_cost=float,
    upgrade_room=float,  # the kg which that adds
    score=float,  # the cost of bringing a typical amount
)
# A partial choice of deliveries for one row. `floor` is the least that `left` may be this period.
LABEL = record(left=float, floor=float, cost=float, parent=int, option=int, kg=float)
# The periods in which a row's goods are off the trucks, and its place in the queue.
SPAN = record(first=int, last=int, rank=float)
# On what the row being inserted has received by a period, and on what it can get in that period.
LIMIT = record(least=float, most=float, supply=float)
PARAMS = record(
    random=np.uint64,
    work=int,  # a count that grows in line with the time spent
    stop_cost=float,  # the mean cost of a stop, which is the unit of temperature
    usual_price=float,  # per kg of overload, to start with
    overload_price=float,
    overtime_price=float,  # per hour
    insertion_price=float,  # per kg of overload while inserting, as rebalancing may remove it
    detour_weight=float,  # the part of a detour's cost that the row being inserted must justify
    hiring_weight=float,  # the same for a new or a larger truck
    noise=float,
    nearby=int,  # how many routes a row tries in a period
    temperature=float,
    holding=float,  # the rows' mean cost for a kg and period
    thorough=bool,  # rebalancing also takes kg off trucks that are not overloaded
    on_time=bool,  # no route is over time, so an insertion that makes one so is skipped
    shun_tariffs=bool,  # avoid a shipment that would shut other goods out of a retailer
    consolidating=bool,  # no new shipment is offered, and a new truck looks dear
    options=int,  # how many are in use
)


class Workspace(NamedTuple):
    params: Records  # [1] PARAMS
    changes: Changes  # by the move under way
    removed: Marks  # rows
    spans: Records  # [row] SPAN
    seen: Marks  # routes, for any one step's own use
    options: Records  # OPTION; the last is spare
    labels: Records  # LABEL
    limits: Records  # [period] LIMIT


def new_workspace(problem: Problem, state: State, seed: int) -> Workspace:
    params = np.zeros(1, PARAMS)
    params["random"] = np.random.SeedSequence(seed).generate_state(1, np.uint64) | np.uint64(1)
    params["holding"] = np.abs(problem.rows["holding"]).mean()
    options = problem.periods * (len(problem.vehicles) + 1) * (state.kg.shape[2] + 4)
    return Workspace(
        params=params,
        changes=no_changes(state),
        removed=no_marks(len(problem.rows)),
        spans=np.zeros(len(problem.rows), SPAN),
        seen=no_marks(len(state.routes)),
        options=np.zeros(options, OPTION),
        labels=np.zeros((options + 2) * problem.tuning.beam, LABEL),
        limits=np.zeros(problem.periods, LIMIT),
    )


@inline
def uniform(params: Any) -> float:
    """The next number in [0, 1) of Vigna's xorshift64* generator."""
    bits = params.random
    bits ^= bits >> np.uint64(12)
    bits ^= bits << np.uint64(25)
    bits ^= bits >> np.uint64(27)
    params.random = bits
    return float(np.int64((bits * np.uint64(0x2545F4914F6CDD1D)) >> np.uint64(11))) * 2.0**-53


@inline
def chance(params: Any, probability: float) -> bool:
    return uniform(params) < probability


@inline
def below(params: Any, count: int) -> int:
    """A random whole number from 0 to count - 1."""
    return int(uniform(params) * count)
