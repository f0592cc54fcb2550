"""Route enumeration with dominance: every tour that an optimal plan could need."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import islice

from cohaul.solver.checking import TOLERANCE
from cohaul.solver.exact.budget import Budget
from cohaul.solver.exact.network import Network
from cohaul.solver.exact.tours import Sites, Tour, tours_along
from cohaul.solver.trucks import Truck, limit

MOST_PATHS = 30_000


def all_tours(network: Network, budget: Budget) -> list[Tour] | None:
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
    """Whether `a` can carry whatever `b` can, at no more cost. Their sites and truck are the same.

    `room` is the most that each row takes in a period, and `space` is that of its kg.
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
