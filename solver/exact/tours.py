"""A tour is a route without its period and quantities. Its cost is linear in what it drops."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import pairwise

from cohaul.solver.exact.network import DEPOT, Network
from cohaul.solver.pricing import late_cost_per_kg
from cohaul.solver.trucks import Truck

Sites = tuple[int, ...]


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
    """A tour for each truck that may drive these sites; none if a call could serve no row."""
    km = hours = 0.0
    loaded_at: dict[int, float] = {}
    carried: dict[int, tuple[float, float]] = {}  # km on board, and lateness for each kg
    peaks: list[tuple[set[int], set[int]]] = []  # the suppliers so far, and the rows on board
    for before, site in pairwise((DEPOT, *sites)):
        km, hours = km + network.km[before][site], hours + network.hours[before][site]
        if network.is_supplier(site):
            loaded_at[site] = km
            continue
        if network.is_supplier(before):
            peaks.append((set(loaded_at), set()))
        served = len(carried)
        for row in network.rows_at[site]:
            supplier = network.supplier_of[row]
            if supplier in loaded_at and hours <= network.deadline[row]:
                late = late_cost_per_kg(network.rows[row].product, hours)
                carried[row] = km - loaded_at[supplier], late
                for suppliers, on_board in peaks:
                    if supplier in suppliers:
                        on_board.add(row)
        if len(carried) == served:
            return []
    if not sites or len({network.supplier_of[row] for row in carried}) < len(loaded_at):
        return []
    km, hours = km + network.km[sites[-1]][DEPOT], hours + network.hours[sites[-1]][DEPOT]
    loads = tuple(frozenset(on_board) for _, on_board in peaks)
    return [
        Tour(
            sites,
            truck,
            truck.fixed_cost + truck.cost_per_km * km + truck.cost_per_hour * hours,
            {row: truck.cost_per_kg_km * far + late for row, (far, late) in carried.items()},
            loads,
        )
        for truck in trucks
        if hours <= truck.max_hours
    ]
