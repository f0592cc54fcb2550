"""The replanning problem: the limits on shares, and plans as indexed tours that bill quickly."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from cohaul.coalitions.billing import RouteSplit, plan_shares
from cohaul.scenarios import Scenario
from cohaul.solver import Plan, Solution
from cohaul.solver.exact.network import Network
from cohaul.solver.exact.tours import Sites, Tour, route_along, tours_along
from cohaul.solver.plan import in_order
from cohaul.solver.solve import checked
from cohaul.solver.trucks import Truck


class Run(NamedTuple):
    """A tour driven in a period, which counts from 0, with its cargo."""

    period: int
    tour: Tour
    cargo: Mapping[int, float]  # kg by demand row


class Draft(NamedTuple):
    """A plan under search, with its cost."""

    runs: list[Run]
    cost: float
    overrun: float  # of all the shares, beyond their limits

    def score(self, penalty: float) -> float:
        return self.cost + penalty * self.overrun


class TourNetwork(Network):
    """A network that caches its tours, and converts plans to runs and back."""

    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario)
        self.tour = cache(self._tour)

    def _tour(self, sites: Sites, truck: Truck) -> Tour | None:
        return next(iter(tours_along(self, sites, [truck])), None)

    def trimmed(self, run: Run) -> Run | None:
        """The run without calls that neither load nor drop, or None if that is infeasible."""
        busy = {ends[row] for row in run.cargo for ends in (self.supplier_of, self.retailer_of)}
        tour = self.tour(tuple(site for site in run.tour.sites if site in busy), run.tour.truck)
        if tour is None or not run.cargo.keys() <= tour.cost_per_kg.keys():
            return None
        return run._replace(tour=tour)

    def runs(self, plan: Plan) -> list[Run]:
        trucks = {truck.name: truck for truck in self.trucks}
        rows = {(row.retailer, row.product.name): n for n, row in enumerate(self.rows)}
        runs = []
        for route in plan.routes:
            sites = tuple(self.number[stop.site] for stop in route.stops)
            cargo = {rows[s.site, p]: kg for s in route.stops for p, kg in s.deliver.items()}
            if tour := self.tour(sites, trucks[route.vehicle]):
                runs.append(Run(route.period - 1, tour, cargo))
        return runs

    def plan(self, runs: Iterable[Run]) -> Plan:
        return in_order(route_along(self, run.period, run.tour, run.cargo) for run in runs)


ROUNDING = 5e-11  # the part of a limit by which a share may pass it
PENALTY = 4.0  # on each unit of overrun, in comparing plans to start from


@dataclass(frozen=True)
class Terms:
    """A scenario, the rule that splits its routes' costs, and a limit on each member's share."""

    scenario: Scenario
    split: RouteSplit
    limits: Mapping[str, float]

    def overruns(self, shares: Mapping[str, float]) -> dict[str, float]:
        return {
            name: share - self.limits[name]
            for name, share in shares.items()
            if share - self.limits[name] > ROUNDING * abs(share)
        }

    def losers(self, solution: Solution) -> dict[str, float]:
        return self.overruns(plan_shares(self.split, self.scenario, solution.pricing))

    def score(self, solution: Solution) -> float:
        return solution.total_cost + PENALTY * sum(self.losers(solution).values())

    def met_by(self, plan: Plan) -> Solution | None:
        """The plan with its price if it is feasible and all shares are within limits, else None."""
        solution = checked(self.scenario, plan)
        return None if solution is None or self.losers(solution) else solution
