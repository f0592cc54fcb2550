"""The stock rules and holding costs, which the route model and the arc model share."""

from collections.abc import Mapping, Sequence

from cohaul.solver.checking import TOLERANCE
from cohaul.solver.exact.network import Network
from cohaul.solver.exact.program import Program, summed

Grid = Mapping[tuple[int, int], Sequence[int]]
"""Variables to be summed, by row and period."""

LONGEST_WINDOW = 8  # periods that one lot-sizing inequality spans


def add_stock(
    program: Program, network: Network, drops: Grid, shortage_cost: float | None = None
) -> list[list[int]]:
    """Add the inventory balance. Returns the cumulative delivery variables, by row and period.

    With a `shortage_cost` a row may fall short of its need, at that cost for each kg and period.
    """
    program.constant += network.base_cost
    totals = []
    for row, holding_cost in enumerate(network.holding_cost):
        so_far: list[int] = []
        for t in network.periods:
            least, most = network.least_kg[row][t], network.most_kg[row][t]
            total = program.variable(holding_cost, least if shortage_cost is None else 0.0, most)
            if shortage_cost is not None:
                program.require(summed([total, program.variable(shortage_cost)]), least)
            program.require([(total, -1), *summed([*so_far[-1:], *drops[row, t]])], 0, 0)
            so_far.append(total)
        totals.append(so_far)
    _add_supply(program, network, totals)
    return totals


def _add_supply(program: Program, network: Network, totals: list[list[int]]) -> None:
    for product in network.scenario.products:
        own = [
            t for t, r in zip(totals, network.rows, strict=True) if r.product.name == product.name
        ]
        supply = product.supply_kg or ()
        for t, kg in enumerate(supply):
            shipped = summed(total[t] for total in own)
            if product.stock_kg is not None:
                program.require(shipped, most=product.stock_kg + sum(supply[: t + 1]))
            else:
                program.require(shipped + summed((total[t - 1] for total in own if t), -1), most=kg)


def add_visits(program: Program, network: Network, totals: list[list[int]]) -> list[list[int]]:
    """Add and return binary variables, by row and period, for whether the row gets a delivery.

    The caller links them to its trucks. They carry valid lot-sizing inequalities, which stop the
    linear relaxation from paying for a small fraction of a truck in every period.
    """
    visits = []
    for row, so_far in enumerate(totals):
        least, room = [0.0, *network.least_kg[row]], network.room_kg[row]
        most = [0.0, *network.most_kg[row]]
        visit = [program.variable(most=1, whole=True) for _ in network.periods]
        for first in network.periods:
            before = summed([so_far[first - 1]] if first else [])
            program.require([*before, (so_far[first], -1), (visit[first], room[first])], least=0)
            must_visit = False
            for end in range(first + 1, min(first + LONGEST_WINDOW, len(so_far)) + 1):
                window = range(first, end)
                if least[end] > least[end - 1]:
                    # Stock lasts until the first visit, which can bring all that is left.
                    brings = [(visit[t], min(room[t], least[end] - least[t])) for t in window]
                    program.require(before + brings, least[end])
                if not must_visit and least[end] > most[first] + TOLERANCE:
                    must_visit = True
                    program.require(summed(visit[first:end]), least=1)
        visits.append(visit)
    return visits
