"""Tours, and their enumeration. A tour is a route without its period and quantities."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import islice, pairwise

from cohaul.scenarios.model import Product
from cohaul.solver.checking import TOLERANCE
from cohaul.solver.exact.budget import ProofBudget
from cohaul.solver.exact.network import Network
from cohaul.solver.plan import Route, Stop
from cohaul.solver.pricing import late_cost_per_kg
from cohaul.solver.timing import Timetable, timetable
from cohaul.solver.trucks import Truck, limit

Sites = tuple[int, ...]
MOST_PATHS = 30_000


@dataclass(frozen=True)
class Tour:
    sites: Sites
    truck: Truck
    cost: float = field(compare=False)  # when empty
    cost_per_kg: dict[int, float] = field(compare=False)  # for each row that it can serve
    loads: tuple[frozenset[int], ...] = field(compare=False)  # rows on board after each pickup run


Schedule = dict[tuple[int, Tour], int]
"""How many trucks drive each tour in each period."""


def tours_along(network: Network, sites: Sites, trucks: Iterable[Truck]) -> list[Tour]:
    """A tour for each truck that may drive these sites, with a row to serve at every call."""
    tours = (_tour(network, sites, truck) for truck in trucks if sites)
    return [tour for tour in tours if tour]


def route_along(network: Network, period: int, tour: Tour, cargo: Mapping[int, float]) -> Route:
    """The route that drives a tour with so many kg by row. The period counts from 0."""
    left: dict[int, dict[str, float]] = {site: {} for site in tour.sites}
    for row, kg in sorted(cargo.items()):
        left[network.retailer_of[row]][network.rows[row].product.name] = kg
    stops = tuple(Stop(network.names[site], goods) for site, goods in left.items())
    return Route(period + 1, tour.truck.name, stops)


def _tour(network: Network, sites: Sites, truck: Truck) -> Tour | None:
    legs = list(pairwise((truck.home, *sites, truck.home)))
    if (times := _times(network, sites, legs, truck)) is None:
        return None
    km = 0.0
    loaded_at: dict[int, float] = {}
    cost_per_kg: dict[int, float] = {}
    peaks: list[tuple[set[int], set[int]]] = []  # the suppliers so far, and the rows on board
    for (before, site), hours in zip(legs, times.calls, strict=False):
        km += network.km[before][site]
        if network.is_supplier(site):
            loaded_at[site] = km
            continue
        if network.is_supplier(before):
            peaks.append((set(loaded_at), set()))
        served = len(cost_per_kg)
        for row in network.rows_at[site]:
            supplier, demand = network.supplier_of[row], network.rows[row]
            if supplier in loaded_at and hours <= network.deadline[row] and truck.may_carry(demand):
                cost_per_kg[row] = _per_kg(truck, demand.product, km - loaded_at[supplier], hours)
                for suppliers, on_board in peaks:
                    if supplier in suppliers:
                        on_board.add(row)
        if len(cost_per_kg) == served:
            return None
    if len({network.supplier_of[row] for row in cost_per_kg}) < len(loaded_at):
        return None
    km += network.km[sites[-1]][truck.home]
    cost = truck.fixed_cost + truck.cost_per_km * km + truck.cost_per_hour * times.hours
    return Tour(sites, truck, cost, cost_per_kg, tuple(frozenset(rows) for _, rows in peaks))


def _times(
    network: Network, sites: Sites, legs: list[tuple[int, int]], truck: Truck
) -> Timetable | None:
    """A tour's timetable, or None if infeasible. A tariff shipment has two untimed stops."""
    if truck.is_tariff:
        return Timetable(0.0, (0.0, 0.0), (0.0, 0.0), 0.0) if len(sites) == 2 else None
    calls = [network.calls[site] for site in sites]
    times = timetable(truck, [network.hours[a][b] for a, b in legs], calls)
    ends = zip(
        [*times.calls, times.hours], [*(c.closes for c in calls), truck.shift_ends], strict=True
    )
    in_time = all(times.leaves + hours <= limit(end) + TOLERANCE for hours, end in ends)
    return times if in_time and times.hours <= truck.max_hours else None


def _per_kg(truck: Truck, product: Product, km: float, hours: float) -> float:
    tariff = truck.cost_per_kg + truck.cost_per_pallet * product.space_per_kg("pallets")
    return truck.cost_per_kg_km * km + tariff + late_cost_per_kg(product, hours)


def all_tours(network: Network, budget: ProofBudget) -> list[Tour] | None:
    """The tours that no other dominates, or None if there are too many to list."""
    paths = list(islice(_paths(network), MOST_PATHS + 1))
    if len(paths) > MOST_PATHS:
        return None
    orders: dict[frozenset[int], list[Sites]] = defaultdict(list)
    shipments = zip(network.supplier_of, network.retailer_of, strict=True)
    for sites in dict.fromkeys([*paths, *shipments]):
        orders[frozenset(sites)].append(sites)
    room, listed = [max(kg) for kg in network.room_kg], []
    for same_sites in orders.values():
        if budget.left() <= 0:
            return None
        tours = [t for sites in same_sites for t in tours_along(network, sites, network.trucks)]
        kept: dict[Truck, list[Tour]] = defaultdict(list)
        for tour in sorted(tours, key=lambda tour: (tour.cost, -len(tour.cost_per_kg))):
            if not any(dominates(other, tour, room, network.space) for other in kept[tour.truck]):
                kept[tour.truck].append(tour)
                listed.append(tour)
    return listed


def _paths(network: Network) -> Iterator[Sites]:
    """Every partial route, depth first. Pruning is by time, and needs no triangle inequality."""
    trucks = [truck for truck in network.trucks if not truck.is_tariff]
    longest = max((truck.max_hours for truck in trucks), default=0.0)
    # Each has the hours that it takes at least, and the earliest time of its last call.
    unfinished: list[tuple[Sites, float, float]] = [((), 0.0, 0.0)] if trucks else []
    while unfinished:
        sites, hours, clock = unfinished.pop()
        origins = sites[-1:] or {truck.home for truck in trucks}
        for site in (*network.suppliers, *network.retailers):
            leg, call = min(network.hours[origin][site] for origin in origins), network.calls[site]
            arrival, begins = hours + leg, max(clock + leg, call.opens)
            if site in sites or arrival > longest or begins > limit(call.closes) + TOLERANCE:
                continue
            path = (*sites, site)
            if any(
                arrival <= network.deadline[row] and network.supplier_of[row] in path
                for row in network.rows_at[site]
            ):
                yield path
                unfinished.append((path, arrival, begins))


def dominates(a: Tour, b: Tour, room: list[float], space: list[float]) -> bool:
    """Whether tour `a` can carry whatever tour `b` can, at no more cost.

    Both have the same sites and truck. By demand row, `room` is the most kg that it takes in a
    period, and `space` is the space that one kg fills.
    """
    if not a.cost_per_kg.keys() >= b.cost_per_kg.keys():
        return False
    capacity = b.truck.capacity_kg
    for load in a.loads:
        rows = load & b.cost_per_kg.keys()
        fills = sum(room[r] for r in rows) > capacity
        fills = fills or sum(room[r] * space[r] for r in rows) > b.truck.capacity_space
        if fills and not any(rows <= other for other in b.loads):
            return False
    # The worst cargo for `a` fills b's truck, at every pickup, with the rows where it is dearest.
    dearer = sorted((a.cost_per_kg[row] - cost, row) for row, cost in b.cost_per_kg.items())
    cost, left = a.cost, capacity * len(b.loads)
    for extra, row in reversed(dearer):
        kg = min(room[row], capacity, left)
        cost, left = cost + max(0.0, extra) * kg, left - kg
    return cost <= b.cost
