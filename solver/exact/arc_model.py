"""A relaxation on arcs, for a lower bound where tours are too many to list.

Trucks of each type circulate through the depot, and all goods flow as one commodity, so they may
change trucks. A kg pays the least load fuel of any type, and the lateness of the fastest way.
"""

import math
from collections import Counter, defaultdict
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import (
    breadth_first_order,
    csgraph_from_dense,
    floyd_warshall,
    maximum_flow,
)

from cohaul.solver.exact.inventory import add_stock, add_visits
from cohaul.solver.exact.network import DEPOT, Network
from cohaul.solver.exact.program import Floats, Program, Terms, summed
from cohaul.solver.exact.tours import Schedule, tours_along
from cohaul.solver.pricing import late_cost_per_kg
from cohaul.solver.trucks import Truck

Arc = tuple[int, int]


class ArcModel:
    def __init__(self, network: Network) -> None:
        self.program, self._network = Program(), network
        sites = [*network.suppliers, *network.retailers]
        entered = sites if len(network.suppliers) > 1 else network.retailers
        self._arcs = [
            *((DEPOT, supplier) for supplier in network.suppliers),
            *((a, b) for a in sites for b in entered if a != b),
            *((retailer, DEPOT) for retailer in network.retailers),
        ]
        self._driven = [
            {truck: self._add_trucks(truck) for truck in network.trucks} for _ in network.periods
        ]
        drops = self._add_drops()
        totals = add_stock(self.program, network, drops)
        self._visits = add_visits(self.program, network, totals)
        for period in network.periods:
            self._add_goods(period, [drops[row, period][0] for row in range(len(network.rows))])
            self._add_calls(period)

    def add_cuts(self, values: Floats) -> int:
        """Add the violated connectivity cuts on depot–supplier–retailer trips, and count them."""
        network, added = self._network, 0
        for period, fleet in enumerate(self._driven):
            traffic = np.zeros((len(network.names),) * 2)
            for driven in fleet.values():
                traffic[tuple(np.transpose(self._arcs))] += values[list(driven.values())]
            for row, visits in enumerate(self._visits):
                supplier, retailer = network.supplier_of[row], network.retailer_of[row]
                for journey in (
                    Journey(DEPOT, supplier, avoiding=retailer),
                    Journey(supplier, retailer, avoiding=DEPOT),
                    Journey(retailer, DEPOT, avoiding=supplier),
                ):
                    if cut := violated_cut(traffic, journey, values[visits[period]]):
                        across = (x[arc] for x in fleet.values() for arc in cut if arc in x)
                        self.program.require([(visits[period], -1), *summed(across)], least=0)
                        added += 1
        return added

    def schedule(self, values: Floats) -> Schedule:
        """The tours that can be read off an integer solution. They may not make a feasible plan."""
        schedule: Schedule = Counter()
        for period, fleet in enumerate(self._driven):
            for truck, driven in fleet.items():
                onward: dict[int, list[int]] = defaultdict(list)
                for (a, b), trucks in driven.items():
                    onward[a] += [b] * round(values[trucks])
                while onward[DEPOT]:
                    walk = [onward[DEPOT].pop()]
                    while walk[-1] != DEPOT:
                        walk.append(onward[walk[-1]].pop())
                    for tour in tours_along(
                        self._network, tuple(dict.fromkeys(walk[:-1])), [truck]
                    ):
                        schedule[period, tour] += 1
        return schedule

    def _add_trucks(self, truck: Truck) -> dict[Arc, int]:
        """Add one truck type's flow model for a period. Returns its integer variables, by arc."""
        program, km, hours = self.program, self._network.km, self._network.hours
        driven, arriving, leaving = {}, defaultdict(list), defaultdict(list)
        for a, b in self._arcs:
            cost = truck.cost_per_km * km[a][b] + truck.cost_per_hour * hours[a][b]
            driven[a, b] = program.variable(cost, whole=True)
            leaving[a].append(driven[a, b])
            arriving[b].append(driven[a, b])
        hired = program.variable(truck.fixed_cost, most=truck.number, whole=True)
        for site, arrivals in arriving.items():
            program.require(summed(arrivals) + summed(leaving[site], -1), 0, 0)
            program.require([*summed(arrivals), (hired, -1)], 0 if site == DEPOT else -math.inf, 0)
        if truck.max_hours < math.inf:
            time = [(trucks, hours[a][b]) for (a, b), trucks in driven.items()]
            program.require([*time, (hired, -truck.max_hours)], most=0)
        return driven

    def _add_drops(self) -> dict[tuple[int, int], list[int]]:
        network, drops = self._network, {}
        fastest = floyd_warshall(csgraph_from_dense(np.array(network.hours), null_value=np.inf))
        for row, demand in enumerate(network.rows):
            supplier = network.supplier_of[row]
            arrival = fastest[DEPOT, supplier] + fastest[supplier, network.retailer_of[row]]
            late = late_cost_per_kg(demand.product, arrival)
            most = math.inf if arrival <= network.deadline[row] else 0.0
            for period in network.periods:
                drops[row, period] = [self.program.variable(late, most=most)]
        return drops

    def _add_goods(self, period: int, drops: list[int]) -> None:
        network, program, fleet = self._network, self.program, self._driven[period]
        per_kg_km = min((truck.cost_per_kg_km for truck in fleet), default=0.0)
        most = sum(room[period] for room in network.room_kg)
        gained: dict[int, Terms] = defaultdict(list)
        for a, b in self._arcs:
            if DEPOT not in (a, b):
                kg = program.variable(per_kg_km * network.km[a][b])
                space = [(x[a, b], min(most, truck.capacity_kg)) for truck, x in fleet.items()]
                program.require([(kg, -1), *space], least=0)
                gained[a].append((kg, -1))
                gained[b].append((kg, 1))
        for site, terms in gained.items():
            sign = 1 if network.is_supplier(site) else -1
            program.require(terms + summed((drops[r] for r in network.rows_at[site]), sign), 0, 0)

    def _add_calls(self, period: int) -> None:
        network, arriving = self._network, defaultdict(list)
        for driven in self._driven[period].values():
            for (_, site), trucks in driven.items():
                arriving[site].append(trucks)
        for site in (*network.suppliers, *network.retailers):
            once = not (network.scenario.split_deliveries or network.is_supplier(site))
            calls = self.program.variable(most=1 if once else math.inf, whole=True)
            self.program.require([(calls, -1), *summed(arriving[site])], 0, 0)
            for row in network.rows_at[site]:
                self.program.require([(calls, 1), (self._visits[row][period], -1)], least=0)


UNITS = 100_000  # to a truck, because scipy's flows are whole numbers
LEAST_SHORTFALL = 0.02  # of a truck


class Journey(NamedTuple):
    origin: int
    to: int
    avoiding: int


def violated_cut(traffic: Floats, journey: Journey, trucks: float) -> list[tuple[int, int]]:
    """Separation by maximum flow: the arcs of a cut that fewer than `trucks` cross, if any."""
    if traffic[journey.origin, journey.to] >= trucks - LEAST_SHORTFALL:
        return []
    capacity = (traffic.clip(0, 1) * UNITS).astype(np.int32)
    capacity[journey.avoiding] = capacity[:, journey.avoiding] = 0
    flow = maximum_flow(csr_array(capacity), journey.origin, journey.to)
    if flow.flow_value >= (trucks - LEAST_SHORTFALL) * UNITS:
        return []
    spare = csr_array(capacity > flow.flow.toarray())
    reached = breadth_first_order(spare, journey.origin, return_predecessors=False).tolist()
    beyond = sorted(set(range(len(traffic))) - {*reached, journey.avoiding})
    return list(product(reached, beyond))
