"""Weak lower bounds, for when there is no time to solve the arc model."""

from cohaul.solver.exact.budget import Budget
from cohaul.solver.exact.inventory import add_stock, add_visits
from cohaul.solver.exact.network import Network
from cohaul.solver.exact.program import Program


def holding_bound(network: Network) -> float:
    """Every row just meets its need, and trucks and stock at home are free."""
    return sum(
        row.holding_cost * (sum(row.stock({})) + sum(least))
        for row, least in zip(network.rows, network.least_kg, strict=True)
    )


def call_bound(network: Network, budget: Budget) -> float:
    """The stock rules hold, and a call costs only the cheapest leg into its site."""
    program, sites = Program(), [*network.suppliers, *network.retailers]
    drops = {
        (r, t): [program.variable()] for r in range(len(network.rows)) for t in network.periods
    }
    visits = add_visits(program, network, add_stock(program, network, drops))
    for site in sites:
        legs = (
            truck.cost_per_km * network.km[a][site] + truck.cost_per_hour * network.hours[a][site]
            for truck in network.trucks
            for a in (*network.homes, *sites)
            if a != site
        )
        cheapest = min(legs, default=0.0)
        for period in network.periods:
            call = program.variable(cheapest)
            for row in network.rows_at[site]:
                program.require([(call, 1), (visits[row][period], -1)], least=0)
    return program.solve(budget, relaxed=True).bound
