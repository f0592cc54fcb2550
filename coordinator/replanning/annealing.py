"""Simulated annealing over routes, with a rising penalty on shares above their limits."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import pairwise
from random import Random
from statistics import fmean

from cohaul.coordinator.replanning.problem import Draft, Run, Terms, TourNetwork
from cohaul.coordinator.replanning.quantities import QuantityLP
from cohaul.scenarios.ties import is_cheaper, lowest_first
from cohaul.solver import Plan
from cohaul.solver.exact.insertion import without_sites
from cohaul.solver.exact.network import DEPOT
from cohaul.solver.exact.tours import Sites

TEMPERATURE = 0.1  # at first, as a part of what a route costs
FIRST_PENALTY, LAST_PENALTY = 2.0, 8.0  # on each unit by which a share passes its limit
MOVE_WORK = 0.05  # that of drawing a move, in linear programmes

Key = tuple[int, tuple[int, ...], str]


class BillAnnealer:
    def __init__(self, terms: Terms, pool: Sequence[Plan], draws: Random) -> None:
        self._network, self._draws = TourNetwork(terms.scenario), draws
        self._lp = QuantityLP(self._network, terms)
        self._neighbourhood = Neighbourhood(
            self._network, [r for p in pool for r in self._network.runs(p)], draws
        )
        self._seen: dict[tuple[Key, ...], Draft | None] = {}

    def plans(
        self, start: Plan, cost: float, work: float, progress: Callable[[float], None]
    ) -> Iterator[Plan]:
        """Anneal from `start`, and yield ever cheaper plans that cost less than `cost` and keep
        all shares within their limits. The caller must check that they are feasible."""
        if not (runs := self._network.runs(start)):
            return
        now, temperature = self._lp.billed(runs), TEMPERATURE * fmean(run.tour.cost for run in runs)
        begun, moves = self._lp.programmes, 0
        while (done := (self._lp.programmes - begun + moves * MOVE_WORK) / work) < 1:
            progress(done)
            penalty = FIRST_PENALTY * (LAST_PENALTY / FIRST_PENALTY) ** done
            below = now.score(penalty) + temperature * (1 - done) * self._draws.expovariate(1)
            draft = self._loaded(
                self._neighbourhood.random_neighbour(now.runs) if moves else runs, below
            )
            moves += 1
            if draft and is_cheaper(draft.score(penalty), below):
                now = draft
            if draft and not draft.overrun and is_cheaper(draft.cost, cost):
                cost = draft.cost
                yield self._network.plan(draft.runs)

    def _loaded(self, runs: list[Run], below: float) -> Draft | None:
        if not runs or is_cheaper(below, self._lp.least_cost(runs)):
            return None
        runs = sorted(runs, key=_key)
        if (key := tuple(map(_key, runs))) not in self._seen:
            self._seen[key] = self._lp.loaded(runs, below)
        return self._seen[key]


def _key(run: Run) -> Key:
    return run.period, run.tour.sites, run.tour.truck.name


AGAIN = 0.4  # the chance of one more change, before the routes are loaded
NEW_TRUCK = 0.15  # the chance that a changed route also draws its truck afresh
REPLACE = 0.6  # the chance that a borrowed or shifted route replaces one, and is not an extra
DETOUR = 0.25  # the chance that a call passes over its best place, and over each next best


class Neighbourhood:
    """Small random changes to a plan's routes. The quantities are left to `QuantityLP`."""

    def __init__(self, network: TourNetwork, pool: Sequence[Run], draws: Random) -> None:
        """`pool` has the routes of other plans, to borrow from."""
        self._network, self._pool, self._draws = network, pool, draws

    def random_neighbour(self, runs: Sequence[Run]) -> list[Run]:
        """The routes after one or more random moves, or [] if they break a limit on calls."""
        runs, draws = list(runs), self._draws
        moves = [self._drop, self._add, self._reorder, self._join, self._borrow, self._shift]
        moves += [self._hand_over] * 2
        while runs:
            draws.shuffle(runs)
            draws.choice(moves)(runs)
            if draws.random() > AGAIN:
                break
        return runs if self._allowed(runs) else []

    # Each move changes the last of the shuffled runs.

    def _drop(self, runs: list[Run]) -> None:
        run = runs.pop()
        runs += self._along(run, self._without(run, self._draws.choice(run.tour.sites)))

    def _add(self, runs: list[Run]) -> None:
        run = runs.pop()
        row = self._draws.randrange(len(self._network.rows))
        runs += self._along(run, self._with(run.tour.sites, [row])) or [run]

    def _reorder(self, runs: list[Run]) -> None:
        run = runs.pop()
        sites = list(run.tour.sites)
        a, b = sorted(self._draws.sample(range(len(sites) + 1), 2))
        cut = sites[a:b]
        sites[a:b] = self._draws.choice([cut[::-1], cut[1:] + cut[:1], cut[-1:] + cut[:-1]])
        runs += self._along(run, tuple(sites)) or [run]

    def _hand_over(self, runs: list[Run]) -> None:
        run = runs.pop()
        site = self._draws.choice(run.tour.sites)
        goods = {row: kg for row, kg in run.cargo.items() if row in self._network.rows_at[site]}
        self._give(runs, run, goods)
        runs += self._along(run, self._without(run, site))

    def _join(self, runs: list[Run]) -> None:
        run = runs.pop()
        self._give(runs, run, dict(run.cargo))

    def _borrow(self, runs: list[Run]) -> None:
        """Copy in a route of another plan, beside the last route or in its place."""
        period = runs.pop().period if self._draws.random() < REPLACE else runs[-1].period
        runs.append(self._draws.choice(self._pool)._replace(period=period))

    def _shift(self, runs: list[Run]) -> None:
        """Move the last route to a random period, or repeat it in that period."""
        run = runs.pop() if self._draws.random() < REPLACE else runs[-1]
        runs.append(run._replace(period=self._draws.choice(self._network.periods)))

    def _give(self, runs: list[Run], giver: Run, goods: dict[int, float]) -> None:
        near = [n for n, run in enumerate(runs) if -2 <= run.period - giver.period <= 1]
        if (n := self._draws.choice([*near, None])) is None:
            runs += self._along(giver._replace(cargo=goods), self._with((), goods))
            return
        taker = runs[n]._replace(cargo=Counter(runs[n].cargo) + Counter(goods))
        runs[n : n + 1] = self._along(taker, self._with(taker.tour.sites, goods)) or [runs[n]]

    def _without(self, run: Run, site: int) -> Sites:
        return without_sites(self._network, run.tour.sites, [site])

    def _with(self, sites: Sites, rows: Iterable[int]) -> Sites:
        """Insert the stops that these demand rows need, by randomised cheapest insertion."""
        network = self._network
        ends = [(network.supplier_of[row], network.retailer_of[row]) for row in rows]
        for site in sorted({site for pair in ends for site in pair} - set(sites)):
            after = [sites.index(s) + 1 for s, r in ends if r == site]
            before = [sites.index(r) for s, r in ends if s == site and r in sites]
            places = range(max(after, default=0), min(before, default=len(sites)) + 1)
            legs, km = list(pairwise((DEPOT, *sites, DEPOT))), network.km
            added = {p: km[a][site] + km[site][b] - km[a][b] for p in places for a, b in [legs[p]]}
            ranked = lowest_first(added, scale=max(km[site]))
            place = next((p for p in ranked if self._draws.random() > DETOUR), ranked[0])
            sites = (*sites[:place], site, *sites[place:])
        return sites

    def _along(self, run: Run, sites: Sites) -> list[Run]:
        """Reroute a run through `sites`, perhaps on another truck. Return [the new run], or []."""
        redrawn = self._draws.choice(self._network.trucks)
        first = redrawn if self._draws.random() < NEW_TRUCK else run.tour.truck
        tour = self._network.tour(sites, first) or self._network.tour(sites, redrawn)
        return [run._replace(tour=tour)] if tour else []

    def _allowed(self, runs: Sequence[Run]) -> bool:
        network = self._network
        hired = Counter((run.period, run.tour.truck) for run in runs)
        calls = Counter((run.period, site) for run in runs for site in run.tour.sites)
        return all(count <= truck.number for (_, truck), count in hired.items()) and all(
            site not in network.closed[period]
            and (count == 1 or network.scenario.split_deliveries or network.is_supplier(site))
            for (period, site), count in calls.items()
        )
