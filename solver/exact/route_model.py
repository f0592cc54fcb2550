"""The MILP over a given set of tours: how many trucks drive each, and what they drop in all.

Trucks on one tour can share its drops equally, so one set of quantities serves any number of them.
"""

import math
from collections import defaultdict
from collections.abc import Mapping

from cohaul.solver.exact.inventory import Grid, add_stock, add_visits
from cohaul.solver.exact.network import Network
from cohaul.solver.exact.program import Floats, Program, summed
from cohaul.solver.exact.tours import Schedule, Tour

Columns = Mapping[tuple[int, Tour], int | None]
"""The tours on offer in each period, each with a fixed number of trucks or None to choose it."""


class RouteModel:
    def __init__(
        self, network: Network, columns: Columns, shortage_cost: float | None = None
    ) -> None:
        self.program, self._network = Program(), network
        self._trucks: dict[tuple[int, Tour], int] = {}
        self._drops: dict[tuple[int, Tour], dict[int, int]] = {}
        drops, serving = defaultdict(list), defaultdict(list)
        for (period, tour), trucks in columns.items():
            if not network.closed[period].isdisjoint(tour.sites):
                continue
            self._add_tour(period, tour, trucks)
            for row, drop in self._drops[period, tour].items():
                drops[row, period].append(drop)
                serving[row, period].append(self._trucks[period, tour])
        self._limit_trucks()
        totals = add_stock(self.program, network, drops, shortage_cost)
        if shortage_cost is None and None in columns.values():
            self._tighten(totals, drops, serving)

    def schedule(self, values: Floats) -> Schedule:
        driven = {key: round(values[trucks]) for key, trucks in self._trucks.items()}
        return {key: trucks for key, trucks in driven.items() if trucks}

    def cargo(self, values: Floats, period: int, tour: Tour) -> dict[int, float]:
        """The kg of each demand row that a solution puts on a tour, summed over its trucks."""
        drops = self._drops.get((period, tour), {})
        return {row: float(values[drop]) for row, drop in drops.items()}

    def _add_tour(self, period: int, tour: Tour, fixed: int | None) -> None:
        program, network, truck = self.program, self._network, tour.truck
        room = {row: kg for row in tour.cost_per_kg if (kg := network.room_kg[row][period])}
        # Each load by each measure: what a kg of its rows takes up, and the truck's capacity.
        limits = [
            ({row: per_kg[row] for row in sorted(load & room.keys())}, capacity)
            for load in tour.loads
            for per_kg, capacity in (
                (dict.fromkeys(load, 1.0), truck.capacity_kg),
                (network.space, truck.capacity_space),
            )
        ]
        fullest = [sum(room[r] * x for r, x in load.items()) / most for load, most in limits]
        enough = min(max(math.ceil(max(fullest)), bool(room)), truck.number)
        trucks = program.variable(tour.cost, fixed or 0, fixed or enough, whole=True)
        drops = {row: program.variable(tour.cost_per_kg[row], most=kg) for row, kg in room.items()}
        for row, kg in room.items():
            if not fixed:
                most = min(kg, truck.holds(network.space[row]))
                program.require([(drops[row], 1), (trucks, -most)], most=0)
        for (load, capacity), truckloads in zip(limits, fullest, strict=True):
            if truckloads > 1:
                on_board = [(drops[row], per_kg) for row, per_kg in load.items()]
                program.require([*on_board, (trucks, -capacity)], most=0)
        self._trucks[period, tour], self._drops[period, tour] = trucks, drops

    def _tighten(self, totals: list[list[int]], drops: Grid, serving: Grid) -> None:
        """Add valid inequalities that tighten the linear relaxation."""
        network, program = self._network, self.program
        for row, visits in enumerate(add_visits(program, network, totals)):
            for period, visit in enumerate(visits):
                trucks, need = serving[row, period], network.need_kg[row][period]
                program.require([(visit, -1), *summed(trucks)], least=0)
                if need < network.room_kg[row][period]:
                    # What a tour drops beyond the period's need is still in stock at its end.
                    early = [program.variable() for _ in trucks]
                    for drop, hired, kg in zip(drops[row, period], trucks, early, strict=True):
                        program.require([(drop, 1), (hired, -need), (kg, -1)], most=0)
                    stock = [(totals[row][period], 1.0), *summed(early, -1)]
                    program.require(stock, network.least_kg[row][period])

    def _limit_trucks(self) -> None:
        hired, calling = defaultdict(list), defaultdict(list)
        for (period, tour), trucks in self._trucks.items():
            hired[period, tour.truck].append(trucks)
            for site in tour.sites:
                calling[period, site].append(trucks)
        for (_, truck), variables in hired.items():
            # Branching on a type's total settles more than branching on any one tour.
            total = self.program.variable(most=truck.number, whole=True)
            self.program.require([(total, -1), *summed(variables)], 0, 0)
        for (_, site), variables in calling.items():
            if not (self._network.scenario.split_deliveries or self._network.is_supplier(site)):
                self.program.require(summed(variables), most=1)
