"""A matheuristic: the route model over a few tours at a time. It finds plans but no bound."""

import math
import random
from collections import Counter
from collections.abc import Iterator
from itertools import combinations, product
from typing import Any

from cohaul.solver.exact.budget import ProofBudget
from cohaul.solver.exact.incumbent import Incumbent
from cohaul.solver.exact.insertion import packed_tours, shortened, with_sites, without_sites
from cohaul.solver.exact.network import Network
from cohaul.solver.exact.route_model import Columns, RouteModel
from cohaul.solver.exact.tours import Schedule, Sites, tours_along

LONGEST_CYCLE = 3  # periods between the deliveries of a first plan
WINDOW = 2  # periods whose tours may change in one model
NEW_TOURS = 16  # on offer in one model
NODES = 30
HEURISTICS_OFF: dict[str, Any] = {
    f"mip_heuristic_run_{name}": False
    for name in ("rins", "rens", "root_reduced_cost", "feasibility_jump")
}
SHORTAGE_COST = 1e6  # for each kg and period, until there is a feasible plan


class RestrictedSearch:
    def __init__(
        self, network: Network, incumbent: Incumbent, budget: ProofBudget, seed: int
    ) -> None:
        self._network, self._incumbent, self._budget = network, incumbent, budget
        self._random = random.Random(seed)
        self._draft: Schedule = Counter()  # stands in until there is a feasible plan
        self._draft_cost = math.inf

    def start(self) -> None:
        """Seed the incumbent with greedy plans, one per delivery cycle and truck type."""
        network, periods = self._network, self._network.periods
        by_size = sorted(network.trucks, key=lambda truck: -truck.capacity_kg)
        for cycle, favourite in product(range(1, min(LONGEST_CYCLE, len(periods)) + 1), by_size):
            schedule: Schedule = Counter()
            for first in periods[::cycle]:
                if self._budget.left() <= 0 and (self._draft or self._budget.overrun()):
                    return
                tours = packed_tours(network, periods[first : first + cycle], [favourite, *by_size])
                schedule.update(Counter((first, tour) for tour in tours))
            self._draft = self._draft or schedule
            self._incumbent.offer(schedule)

    def improve(self) -> None:
        """Improve the incumbent by a MILP restricted to its tours and neighbouring ones."""
        network, incumbent = self._network, self._incumbent
        schedule = incumbent.schedule() if incumbent.plan else self._draft
        columns = self._columns(schedule)
        if incumbent.plan:
            model, below = RouteModel(network, columns), incumbent.cost * (1 - 1e-7)
        else:
            model, below = RouteModel(network, columns, SHORTAGE_COST), self._draft_cost
        answer = model.program.solve(self._budget, NODES, below=below, **HEURISTICS_OFF)
        if answer.values is not None and answer.cost < below:
            self._draft, self._draft_cost = model.schedule(answer.values), answer.cost
            incumbent.offer(self._draft)

    def _columns(self, schedule: Schedule) -> Columns:
        network = self._network
        first = self._random.randrange(max(1, len(network.periods) - WINDOW + 1))
        window = network.periods[first : first + WINDOW]
        driven = [(period, tour.sites) for period, tour in schedule if period in window]
        changes = self._random.choice((self._move_calls, self._move_tours))(driven, window)
        paths = list(dict.fromkeys(changes))
        self._random.shuffle(paths)
        columns = {key: None if key[0] in window else trucks for key, trucks in schedule.items()}
        for period, sites in paths:
            if len(columns) < len(schedule) + NEW_TOURS:
                tours = tours_along(network, shortened(network, sites), network.trucks)
                for tour in tours or tours_along(network, sites, network.trucks):
                    columns[period, tour] = None
        return columns

    def _move_calls(
        self, driven: list[tuple[int, Sites]], window: range
    ) -> Iterator[tuple[int, Sites]]:
        """Yield tours that drop, add or serve alone one or two randomly chosen close retailers."""
        network = self._network
        centre = self._random.choice(network.retailers)
        nearest = sorted(network.retailers, key=lambda site: network.km[centre][site])
        focus = {centre, self._random.choice(nearest[:4])}
        for period, sites in [*driven, *((period, ()) for period in window)]:
            others = without_sites(network, sites, focus)
            yield period, others
            for added in (*([site] for site in focus), list(focus)):
                suppliers = [network.supplier_of[r] for s in added for r in network.rows_at[s]]
                if not others or self._random.random() < 0.5:
                    chosen = self._random.choice([suppliers, [self._random.choice(suppliers)]])
                    yield period, with_sites(network, others, [*added, *chosen])
                else:
                    yield period, with_sites(network, others, added)

    def _move_tours(
        self, driven: list[tuple[int, Sites]], window: range
    ) -> Iterator[tuple[int, Sites]]:
        """Yield variants of a few tours: moved within `window`, cut in two, or merged."""
        network = self._network
        chosen = self._random.sample(driven, min(3, len(driven)))
        for _, sites in chosen:
            yield from ((period, sites) for period in window)
        for period, sites in chosen:
            retailers = [site for site in sites if not network.is_supplier(site)]
            cut = self._random.randrange(len(retailers))
            for half in (retailers[:cut], retailers[cut:]):
                yield period, without_sites(network, sites, half)
        for (period, sites), (other_period, other) in combinations(chosen, 2):
            both = with_sites(network, sites, other)
            yield from ((period, both), (other_period, both))
