"""The chromosome, which is a plan as a flat array of genes, and the individual that has one."""

from dataclasses import dataclass
from functools import cached_property
from itertools import groupby, pairwise

import numpy as np

from cohaul.scenarios import Scenario
from cohaul.solver.hybrid.kernels.problem import Problem, Records, record
from cohaul.solver.hybrid.kernels.state import State
from cohaul.solver.plan import Plan, Route, Stop, in_order, restricted
from cohaul.solver.trucks import numbered_sites, site_numbers

# One gene for each pickup, with row -1, and one for each row of the retailer at each drop, even
# with no kg. A route's genes lie together, in the order of its stops.
GENE = record(route=int, period=int, vehicle=int, site=int, row=int, kg=float)

Genome = Records


def no_genes() -> Genome:
    return np.zeros(0, GENE)


def genome_of_state(problem: Problem, state: State) -> Genome:
    sizes = np.maximum(state.routes["size"] - 2, 0)
    route = np.repeat(np.arange(len(sizes)), sizes)
    stops = state.stops[route, 1 + _count_up(sizes)]
    sites = problem.sites[stops["site"]]
    rows = sites["end_row"] - sites["first_row"]
    stop = np.repeat(np.arange(len(stops)), np.maximum(rows, 1))
    genes = np.zeros(len(stop), GENE)
    genes["route"], genes["site"] = route[stop], stops["site"][stop]
    genes["period"] = state.routes["period"][genes["route"]]
    genes["vehicle"] = state.routes["vehicle"][genes["route"]]
    drops = rows[stop] > 0
    genes["row"] = np.where(drops, sites["first_row"][stop] + _count_up(np.maximum(rows, 1)), -1)
    genes["kg"] = np.where(drops, state.kg[genes["row"], genes["period"], stops["call"][stop]], 0)
    return genes


def _count_up(sizes: Records) -> Records:
    return np.asarray(np.arange(sizes.sum()) - np.repeat(np.cumsum(sizes) - sizes, sizes))


def genome_of_plan(scenario: Scenario, plan: Plan) -> Genome:
    """Encode a plan that uses the scenario's names as a genome, without repeated calls."""
    site, vehicle = site_numbers(scenario), {name: v for v, name in enumerate(scenario.carriers)}
    row = {(row.retailer, row.product): i for i, row in enumerate(scenario.demand)}
    genes = []
    for k, route in enumerate(plan.routes):
        for stop in {stop.site: stop for stop in route.stops}.values():
            place = k, route.period - 1, vehicle[route.vehicle], site[stop.site]
            drops = [(row[stop.site, product], kg) for product, kg in stop.deliver.items()]
            genes += [(*place, *drop) for drop in drops or [(-1, 0.0)]]
    return np.array(genes, GENE)


def plan_of_genome(scenario: Scenario, genome: Genome) -> Plan:
    """Decode a genome into a plan, leaving out stops where nothing is loaded or dropped."""
    sites, carriers, routes = numbered_sites(scenario), list(scenario.carriers), []
    for (_, period, vehicle), genes in groupby(genome.tolist(), key=lambda gene: gene[:3]):
        stops: dict[str, dict[str, float]] = {}
        for *_, site, row, kg in genes:
            deliver = stops.setdefault(sites[site].name, {})
            if kg > 0:
                deliver[scenario.demand[row].product] = kg
        route_stops = tuple(Stop(name, deliver) for name, deliver in stops.items())
        routes.append(Route(period + 1, carriers[vehicle], route_stops))
    return in_order(restricted(Plan(tuple(routes)), scenario).routes)


@dataclass(frozen=True, eq=False)
class Individual:
    genome: Genome
    cost: float  # with penalties, if it is not feasible
    feasible: bool

    @property
    def fitness(self) -> float:
        return 1 / max(self.cost, 1e-9)

    @cached_property
    def legs(self) -> frozenset[tuple[int, int, int]]:
        """The plan's undirected edges, each as (period, site, site)."""
        calls = pairwise(self.genome[["route", "period", "site"]].tolist())
        return frozenset(
            (t, min(a, b), max(a, b)) for (j, t, a), (k, _, b) in calls if j == k and a != b
        )

    def distance(self, other: "Individual") -> float:
        """The broken-pairs distance: the fraction of legs that the two do not share."""
        return len(self.legs ^ other.legs) / max(1, len(self.legs) + len(other.legs))


def rank(individual: Individual) -> tuple[bool, float]:
    """A sort key that puts feasible individuals first, then the cheapest."""
    return not individual.feasible, individual.cost
