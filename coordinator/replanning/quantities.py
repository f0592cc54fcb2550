"""The cheapest quantities for given routes that keep every share within its limit.

A route's bill is split in proportion to its loads, so a share is not linear in them. The method is
successive linear programming: linearise at the present loads, solve, and repeat from the answer.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import chain, pairwise

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.optimize import milp

from cohaul.coalitions.billing import bulk, equal, volume
from cohaul.coordinator.replanning.problem import Draft, Run, Terms, TourNetwork
from cohaul.games.game import Floats
from cohaul.scenarios.ties import is_cheaper, lowest_first
from cohaul.solver.exact.tours import Tour
from cohaul.solver.pricing import fuel_use
from cohaul.solver.stock import busy_suppliers, holding_costs

Limit = tuple[Sequence[int], Sequence[float], float, float]  # drops, their factors, least, most

PENALTY = 10.0  # on each unit by which a share passes its limit
MARGIN = 1e-6  # the part of a limit that is left free, for the tangent's error
LINEARISATIONS = 4
NOISE_KG = 1e-8


class QuantityLP:
    def __init__(self, network: TourNetwork, terms: Terms) -> None:
        self.programmes = 0  # how many were solved
        self._network, self._terms = network, terms
        scenario, names = terms.scenario, terms.scenario.supplier_names
        per_kg = bulk(scenario) if terms.split is volume else {}
        self._measure = np.array([per_kg.get(row.product.name, 1.0) for row in network.rows])
        self._owner = np.array([[r.product.supplier == n for r in network.rows] for n in names])
        self._shippers = np.isin(names, busy_suppliers(scenario))
        self._base = np.array(list(holding_costs(scenario, {}).values()))
        self._room = np.array([terms.limits[name] for name in names]) * (1 - MARGIN) - self._base
        self._fuel = {
            v.name: scenario.fuel_price * fuel_use(v, scenario.speed_kmh).litres_per_km
            for v in scenario.vehicles
        }
        self._holding = np.outer(network.holding_cost, np.arange(scenario.periods, 0, -1))
        self._needs = np.array(network.need_kg)

    def least_cost(self, runs: Sequence[Run]) -> float:
        """A lower bound on these routes' cost, ignoring capacities and the limits on shares."""
        per_kg = np.full(self._needs.shape, math.inf)
        for period, tour, _ in runs:
            rows = list(tour.cost_per_kg)
            per_kg[rows, period] = np.minimum(per_kg[rows, period], [*tour.cost_per_kg.values()])
        cheapest, needed = np.minimum.accumulate(per_kg + self._holding, axis=1), self._needs > 0
        fixed = self._base.sum() + sum(run.tour.cost for run in runs)
        return float(fixed + cheapest[needed] @ self._needs[needed])

    def loaded(self, runs: Sequence[Run], below: float) -> Draft | None:
        """Optimise the routes' quantities by successive LPs. Stop early if dearer than `below`."""
        drafts: list[Draft] = []
        for _ in range(LINEARISATIONS):
            if not (solved := self._solved(runs)):
                break
            runs, expected = solved
            drafts.append(draft := self.billed(runs))
            if is_cheaper(below, draft.cost) or math.isclose(draft.overrun, expected, rel_tol=0.1):
                break
        scores = {n: draft.score(PENALTY) for n, draft in enumerate(drafts)}
        return drafts[lowest_first(scores)[0]] if drafts else None

    def billed(self, runs: Sequence[Run]) -> Draft:
        shares = self.shares(runs)
        return Draft(list(runs), sum(shares.values()), sum(self._terms.overruns(shares).values()))

    def shares(self, runs: Sequence[Run]) -> dict[str, float]:
        """Each supplier's share. It is a fast copy of `plan_shares`, and tested against that."""
        drops, kg = self._drops(runs)
        fixed, per_kg = self._linearised(runs, drops, kg)
        shares = (self._base + fixed + per_kg @ kg).tolist()
        return dict(zip(self._terms.scenario.supplier_names, shares, strict=True))

    def _drops(self, runs: Sequence[Run]) -> tuple[NDArray[np.int64], Floats]:
        """The run, the row and the period of each possible drop, and its present kg."""
        drops = [(n, row, r.period) for n, r in enumerate(runs) for row in r.tour.cost_per_kg]
        return np.array(drops).T, np.array([runs[n].cargo.get(row, 0.0) for n, row, _ in drops])

    def _linearised(
        self, runs: Sequence[Run], drops: NDArray[np.int64], kg: Floats
    ) -> tuple[Floats, Floats]:
        """The shares linearised at `kg`: each supplier's constant, and its rate for each drop."""
        run, row, period = drops
        owner, measure = self._owner[:, row], self._measure[row]
        carriage = np.array([cost for r in runs for cost in r.tour.cost_per_kg.values()])
        unladen = np.array([r.tour.cost for r in runs])
        holding = owner * self._holding[row, period]
        if self._terms.split is equal:
            part = self._shippers / self._shippers.sum()
            return part * unladen.sum(), holding + np.outer(part, carriage)
        firsts = np.searchsorted(run, range(len(runs)))
        amounts = np.add.reduceat(owner * measure * kg, firsts, axis=1)  # by supplier and run
        aboard = np.logical_or.reduceat(owner, firsts, axis=1)
        total = amounts.sum(axis=0)
        parts = amounts / total
        empty = np.array([self._empty_fuel(r.tour) for r in runs])
        rate = (unladen - empty + np.add.reduceat(carriage * kg, firsts)) / total
        shifted = (owner - parts[:, run]) * measure * rate[run]
        fixed = aboard @ (empty / aboard.sum(axis=0)) + parts @ (unladen - empty)
        return fixed, holding + parts[:, run] * carriage + shifted

    def _empty_fuel(self, tour: Tour) -> float:
        km, home = self._network.km, tour.truck.home
        legs = km[home][tour.sites[0]] + km[tour.sites[-1]][home]
        return self._fuel.get(tour.truck.name, 0.0) * legs

    def _solved(self, runs: Sequence[Run]) -> tuple[list[Run], float] | None:
        """Solve one LP. Returns the routes with its quantities, and the predicted overrun."""
        self.programmes += 1
        drops, kg = self._drops(runs)
        unloaded = np.bincount(drops[0], kg)[drops[0]] == 0
        kg[unloaded] = 1 + self._needs[drops[1, unloaded]].mean(axis=1)  # a guess, for the tangent
        fixed, per_kg = self._linearised(runs, drops, kg)
        count, members = len(kg), len(fixed)
        limits = [*self._capacities(runs), *self._stock(drops)]
        for n, room in enumerate(self._room - fixed):
            limits.append(([*range(count), count + n], [*per_kg[n], -1], -math.inf, room))
        columns, factors, least, most = zip(*limits, strict=True)
        pointers = np.cumsum([0, *map(len, columns)])
        matrix = sparse.csr_array(
            ([*chain(*factors)], [*chain(*columns)], pointers), (len(limits), count + members)
        )
        cost = np.append(per_kg.sum(axis=0), [PENALTY] * members)
        answer = milp(cost, constraints=(matrix, least, most), options={"presolve": False})
        if not answer.success:
            return None
        cargoes: list[dict[int, float]] = [{} for _ in runs]
        for n, row, amount in zip(*drops[:2].tolist(), answer.x.tolist(), strict=False):
            if amount > NOISE_KG:
                cargoes[n][row] = amount
        loaded = (r._replace(cargo=cargo) for r, cargo in zip(runs, cargoes, strict=True) if cargo)
        trimmed = [self._network.trimmed(run) for run in loaded]
        expected = np.maximum(0, answer.x[count:] - 2 * MARGIN * (self._room + self._base)).sum()
        return ([*filter(None, trimmed)], expected) if trimmed and all(trimmed) else None

    def _capacities(self, runs: Sequence[Run]) -> Iterator[Limit]:
        first = 0
        for _, tour, _ in runs:
            for load in tour.loads:
                drops = {n: row for n, row in enumerate(tour.cost_per_kg, first) if row in load}
                yield [*drops], [1.0] * len(drops), 0, tour.truck.capacity_kg
                if tour.truck.capacity_space < math.inf:
                    space = [self._network.space[row] for row in drops.values()]
                    yield [*drops], space, 0, tour.truck.capacity_space
            first += len(tour.cost_per_kg)

    def _stock(self, drops: NDArray[np.int64]) -> Iterator[Limit]:
        network = self._network
        by_row: list[list[tuple[int, int]]] = [[] for _ in network.rows]
        for n, (_, row, period) in enumerate(drops.T.tolist()):
            by_row[row].append((n, period))
        for row, its in enumerate(by_row):
            # What has arrived by one visit must fit then, and last until the next.
            visits = sorted({0, *(period for _, period in its)})
            for visit, until in pairwise([*visits, len(network.periods)]):
                so_far = [n for n, period in its if period <= visit]
                least, most = network.least_kg[row][until - 1], network.most_kg[row][visit]
                yield so_far, [1.0] * len(so_far), least, most
        for product in network.scenario.products:
            for t, kg in enumerate(supply := product.supply_kg or ()):
                since = t
                if product.stock_kg is not None:
                    since, kg = 0, product.stock_kg + sum(supply[: t + 1])
                own = (
                    its for its, r in zip(by_row, network.rows, strict=True) if r.product == product
                )
                shipped = [n for its in own for n, period in its if since <= period <= t]
                yield shipped, [1.0] * len(shipped), 0, kg
