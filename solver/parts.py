"""Exact reductions before a search: independent runs of periods, and interchangeable products.

Each kg that a demand row needs has a window: the periods in which its shelf life lets it arrive.
Where no window spans the end of a period, the plans before and after cannot affect each other.
A supplier's rows at one retailer are one row if trucks, prices and windows treat them alike.
A limit on storage or supply that could bind keeps its product apart, and the periods together.
"""

from collections import Counter, deque
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple, TypeVar

from cohaul.scenarios.model import Demand, Premises, Product, Scenario
from cohaul.solver.plan import Plan, Route, Stop, in_order, restricted
from cohaul.solver.stock import Row, demand_rows, supply_left

NOTHING = 1e-7  # kg, well inside the checker's tolerance

Pair = tuple[str, str]  # a retailer and a product
Site = TypeVar("Site", bound=Premises)


class Need(NamedTuple):
    period: int  # by which it must arrive, from 0
    product: str  # in the user's own name
    kg: float


@dataclass(frozen=True, eq=False)
class Part:
    """A subproblem for a run of periods. It omits holding costs that are the same in all plans."""

    scenario: Scenario
    offset: int = 0  # how many periods come before it
    needs: Mapping[Pair, Sequence[Need]] | None = None  # behind each row, unless nothing is changed

    def reduced(self, plan: Plan) -> Plan:
        """A plan for the whole scenario, cut to this part's periods and merged products."""
        if self.needs is None:
            return restricted(plan, self.scenario)
        names = {(at, n.product): name for (at, name), needs in self.needs.items() for n in needs}

        def merged(stop: Stop) -> Stop:
            deliver: dict[str, float] = {}
            for product, kg in stop.deliver.items():
                if name := names.get((stop.site, product)):
                    deliver[name] = deliver.get(name, 0.0) + kg
            return Stop(stop.site, deliver)

        routes = (
            Route(route.period - self.offset, route.vehicle, tuple(map(merged, route.stops)))
            for route in plan.routes
            if 0 < route.period - self.offset <= self.scenario.periods
        )
        return restricted(Plan(tuple(routes)), self.scenario)

    def restored(self, plan: Plan) -> Plan:
        """The inverse of `reduced`. A merged drop goes to the products that are due first."""
        if self.needs is None:
            return plan
        waiting = {pair: deque(needs) for pair, needs in self.needs.items()}

        def named(stop: Stop) -> Stop:
            deliver: dict[str, float] = {}
            for name, kg in stop.deliver.items():
                for product, amount in _taken(waiting[stop.site, name], kg):
                    deliver[product] = deliver.get(product, 0.0) + amount
            return Stop(stop.site, deliver)

        return Plan(
            tuple(
                Route(route.period + self.offset, route.vehicle, tuple(map(named, route.stops)))
                for route in in_order(plan.routes).routes
            )
        )


def joined(parts: Iterable[Part], plans: Iterable[Plan]) -> Plan:
    """Join one plan for each subproblem into a plan for the whole scenario."""
    restored = (part.restored(plan) for part, plan in zip(parts, plans, strict=True))
    return Plan(tuple(route for plan in restored for route in plan.routes))


def is_whole(parts: Sequence[Part]) -> bool:
    """Whether no reduction applied, so that the only part is the scenario itself."""
    return len(parts) == 1 and parts[0].needs is None


def parts_of(scenario: Scenario) -> list[Part]:
    """Decompose a scenario into independent parts. If nothing reduces, it is the only part."""
    rows = demand_rows(scenario)
    limited = _limited_products(rows)
    runs = [range(scenario.periods)] if limited else _independent_runs(rows, scenario.periods)
    parts = [_part(scenario, rows, limited, run) for run in runs]
    sizes = [(part.scenario.periods, len(part.scenario.demand)) for part in parts]
    return [Part(scenario)] if sizes == [(scenario.periods, len(rows))] else parts


def _taken(needs: deque[Need], kg: float) -> Iterator[tuple[str, float]]:
    """Take some kg from the front of a row's needs. The last need takes any surplus."""
    while len(needs) > 1 and needs[0].kg < kg - NOTHING:
        need = needs.popleft()
        kg -= need.kg
        if need.kg > 0:
            yield need.product, need.kg
    first = needs[0]
    yield first.product, first.kg if abs(kg - first.kg) < 1e-12 * kg else kg
    needs[0] = first._replace(kg=first.kg - kg)
    if len(needs) > 1 and needs[0].kg < NOTHING:
        needs.popleft()


def _limited_products(rows: Sequence[Row]) -> set[str]:
    """The products whose storage or supply limit could bind."""
    limited = {
        row.product.name
        for row in rows
        if any(room < kg - NOTHING for room, kg in zip(row.stored_kg, row.fresh_kg, strict=True))
    }
    supplied: dict[Product, list[Row]] = {}
    for row in (row for row in rows if row.product.supply_kg is not None):
        supplied.setdefault(row.product, []).append(row)
    for product, its in supplied.items():
        shipped = [sum(kg) for kg in zip(*(row.need_kg for row in its), strict=True)]
        fixed = all(row.shelf_periods == 1 for row in its)
        if not fixed or min(supply_left(product, shipped)) < -NOTHING:
            limited.add(product.name)
    return limited


def _independent_runs(rows: Sequence[Row], periods: int) -> list[range]:
    """The runs of periods with demand, split wherever shelf life stops goods carrying over."""
    if any(row.shelf_periods is None for row in rows):
        return [range(periods)]
    needy, tied = set[int](), set[int]()  # the second has each period that is tied to the last
    for row in rows:
        for t in (t for t, kg in enumerate(row.need_kg) if kg > 0):
            needy.add(t)
            tied.update(range(max(1, t + 2 - (row.shelf_periods or 1)), t + 1))
    firsts = [t for t in range(periods) if t not in tied]
    runs = (range(first, end) for first, end in pairwise([*firsts, periods]))
    return [run for run in runs if needy.intersection(run)]


def _part(scenario: Scenario, rows: Sequence[Row], limited: set[str], run: range) -> Part:
    products: dict[Product, Product] = {}  # the part's own, by what tells them apart
    counts, demand, needs = Counter[str](), dict[Pair, Demand](), dict[Pair, list[Need]]()
    for row, given in zip(rows, scenario.demand, strict=True):
        own, kg = row.product, row.need_kg[run.start : run.stop]
        if row.shelf_periods and not any(kg) and own.name not in limited:
            continue
        kind = own if own.name in limited else _kind(scenario, row, kg)
        if kind not in products:
            counts[own.supplier] += 1
            name = f"{counts[own.supplier]} of {own.supplier}"
            products[kind] = kind.model_copy(update={"name": name})
        pair = row.retailer, products[kind].name
        its = [Need(t, own.name, amount) for t, amount in enumerate(kg) if amount > 0]
        needs.setdefault(pair, []).extend(its or [Need(0, own.name, 0.0)])
        if own.name in limited:
            demand[pair] = given.model_copy(update={"product": pair[1]})
        else:
            before = demand[pair].mean_kg if pair in demand else (0.0,) * len(run)
            total = tuple(a + b for a, b in zip(before, kg, strict=True))
            demand[pair] = Demand.model_construct(retailer=pair[0], product=pair[1], mean_kg=total)
    fields = {
        "periods": len(run),
        "first_day": None,
        "suppliers": _open_in(scenario, scenario.suppliers, run),
        "retailers": _open_in(scenario, scenario.retailers, run),
        "products": tuple(sorted(products.values(), key=lambda p: (p.supplier, p.name))),
        "demand": tuple(demand.values()),
    }
    part = scenario.model_copy(update=fields).of([*counts, *scenario.owners.values()])
    return Part(part, run.start, {pair: sorted(its) for pair, its in needs.items()})


def _kind(scenario: Scenario, row: Row, kg: Sequence[float]) -> Product:
    """The key by which demand rows are merged: their product, with only what affects a plan."""
    own, unit = row.product, scenario.space_unit
    fixed = row.shelf_periods == 1 or (row.shelf_periods is not None and not any(kg[1:]))
    pallets = unit == "pallets" or any(tariff.per_pallet for tariff in scenario.tariffs)
    late = own.late_cost > 0 and own.soft_hours is not None
    return Product.model_construct(
        name="",
        supplier=own.supplier,
        holding_cost=0.0 if fixed else row.holding_cost,
        shelf_periods=1 if fixed else row.shelf_periods and min(row.shelf_periods, len(kg)),
        soft_hours=own.soft_hours if late else None,
        late_cost=own.late_cost if late else 0.0,
        hard_hours=own.hard_hours,
        m3_per_tonne=own.m3_per_tonne if unit == "m3" else None,
        kg_per_pallet=own.kg_per_pallet if pallets else None,
        needs=tuple(sorted(own.needs)),
    )


def _open_in(scenario: Scenario, sites: Iterable[Site], run: range) -> tuple[Site, ...]:
    """Copies of the sites, with closed periods renumbered from the start of `run`."""

    def closed(site: Site) -> tuple[int, ...]:
        return tuple(n for n, t in enumerate(run, 1) if scenario.is_closed(site, t + 1))

    return tuple(s.model_copy(update={"closed": closed(s)}) if s.closed else s for s in sites)
