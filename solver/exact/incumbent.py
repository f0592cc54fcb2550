"""The best plan so far, and how a model's schedule becomes a plan."""

import math
from collections import Counter

from cohaul.solver.checking import broken_rules
from cohaul.solver.exact.budget import ProofBudget
from cohaul.solver.exact.network import Network
from cohaul.solver.exact.route_model import RouteModel
from cohaul.solver.exact.tours import Schedule, Tour, route_along, tours_along
from cohaul.solver.plan import Plan, Route, in_order
from cohaul.solver.pricing import price
from cohaul.solver.search import Improvement

TOKEN_KG = 1e-9
"""Dropped so that a call is allowed, where calling is a short cut. Less than this is noise."""


class Incumbent:
    def __init__(self, network: Network, budget: ProofBudget) -> None:
        self._network, self._budget = network, budget
        self.plan: Plan | None = None
        self.cost = math.inf
        self.convergence: list[Improvement] = []

    def meets(self, bound: float) -> bool:
        """Whether the bound proves the plan optimal, up to the rounding of the arithmetic."""
        return math.isclose(self.cost, bound, rel_tol=1e-9, abs_tol=1e-6)

    def refutes(self, bound: float) -> bool:
        return self.cost < bound and not self.meets(bound)

    def offer_plan(self, plan: Plan) -> None:
        pricing = price(self._network.scenario, plan)
        if pricing.total_cost < self.cost and not broken_rules(self._network.scenario, pricing):
            self.plan, self.cost = plan, pricing.total_cost
            self.convergence.append(Improvement(self._budget.elapsed(), self.cost))

    def offer(self, schedule: Schedule) -> None:
        """Reoptimise a schedule's quantities, as a MILP's are inexact, and try the plan."""
        model = RouteModel(self._network, schedule)
        values = model.program.solve(None, relaxed=True).values
        if values is None:
            return
        routes = []
        for (period, tour), trucks in schedule.items():
            cargo = model.cargo(values, period, tour)
            if each := {row: kg / trucks for row, kg in cargo.items() if kg > TOKEN_KG}:
                routes += [_route(self._network, period, tour, each)] * trucks
        self.offer_plan(in_order(routes))

    def schedule(self) -> Schedule:
        network = self._network
        trucks = {truck.name: truck for truck in network.trucks}
        return Counter(
            (route.period - 1, tour)
            for route in (self.plan.routes if self.plan else ())
            for tour in tours_along(
                network,
                tuple(network.number[stop.site] for stop in route.stops),
                [trucks[route.vehicle]],
            )
        )


def _route(network: Network, period: int, tour: Tour, cargo: dict[int, float]) -> Route:
    """Turn a tour into a route. Idle stops are skipped if no dearer, or else get a token drop."""

    def cost(tour: Tour) -> float:
        per_kg = tour.cost_per_kg
        return tour.cost + sum(kg * per_kg.get(row, math.inf) for row, kg in cargo.items())

    busy = [site for site in tour.sites if any(row in cargo for row in network.rows_at[site])]
    tour = min([*tours_along(network, tuple(busy), [tour.truck]), tour], key=cost)
    for site in tour.sites:
        if site not in busy:
            row = next(row for row in network.rows_at[site] if row in tour.cost_per_kg)
            cargo[row] = TOKEN_KG
    return route_along(network, period, tour, cargo)
