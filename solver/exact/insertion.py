"""Tours by cheapest insertion, for the restricted route model to choose from."""

from collections.abc import Iterable
from typing import NamedTuple

from cohaul.solver.checking import TOLERANCE
from cohaul.solver.exact.network import DEPOT, Network
from cohaul.solver.exact.tours import Sites, Tour, tours_along
from cohaul.solver.trucks import Truck


def with_sites(network: Network, sites: Sites, added: Iterable[int]) -> Sites:
    """Add sites to a tour by cheapest insertion, keeping suppliers before their retailers."""
    km = network.km
    for site in sorted(set(added) - set(sites)):
        supplies = network.is_supplier(site)
        other_end = network.retailer_of if supplies else network.supplier_of
        partners = {other_end[row] for row in network.rows_at[site]}
        met = [place for place, other in enumerate(sites) if other in partners]
        if supplies:
            places = range(min(met, default=len(sites)) + 1)
        else:
            places = range(max(met, default=-1) + 1, len(sites) + 1)
        ring = (DEPOT, *sites, DEPOT)
        _, place = min(
            (km[ring[p]][site] + km[site][ring[p + 1]] - km[ring[p]][ring[p + 1]], p)
            for p in places
        )
        sites = (*sites[:place], site, *sites[place:])
    return sites


def without_sites(network: Network, sites: Sites, removed: Iterable[int]) -> Sites:
    """Remove sites from a tour, along with any that then have nothing to load or drop."""
    left = set(sites) - set(removed)
    return tuple(
        site
        for site in sites
        if any(
            network.supplier_of[row] in left and network.retailer_of[row] in left
            for row in network.rows_at[site]
        )
    )


def shortened(network: Network, sites: Sites) -> Sites:
    """One pass of relocation: take each site out in turn, and reinsert it at least cost."""
    for site in sites:
        sites = with_sites(network, tuple(other for other in sites if other != site), [site])
    return sites


class _Filling(NamedTuple):
    tour: Tour
    cargo: dict[int, float]


def packed_tours(network: Network, periods: range, trucks: list[Truck]) -> list[Tour]:
    """Greedily build tours that deliver the demand of `periods` at once, or as much as fits.

    A new tour takes the first of the `trucks` that is free and can drive it.
    """
    fillings: list[_Filling] = []
    for retailer in sorted(network.retailers, key=lambda site: -network.km[DEPOT][site]):
        needs = {
            row: kg
            for row in network.rows_at[retailer]
            if (kg := sum(network.need_kg[row][period] for period in periods)) > 0
        }
        if not needs or _pack(network, trucks, fillings, needs):
            continue
        for row, kg in needs.items() if network.scenario.split_deliveries else ():
            for capacity in sorted((t.holds(network.space[row]) for t in trucks), reverse=True):
                while kg > 0 and _pack(network, trucks, fillings, {row: min(kg, capacity)}):
                    kg -= capacity
    return [filling.tour for filling in fillings]


def _pack(
    network: Network, trucks: list[Truck], fillings: list[_Filling], needs: dict[int, float]
) -> bool:
    """Cheapest insertion of the needs into a tour, or a new one. Returns whether they fitted."""
    ends = {site for row in needs for site in (network.supplier_of[row], network.retailer_of[row])}

    def grown(sites: Sites, truck: Truck, cargo: dict[int, float]) -> list[_Filling]:
        cargo = cargo | {row: cargo.get(row, 0.0) + kg for row, kg in needs.items()}
        space = sum(kg * network.space[row] for row, kg in cargo.items())
        if max(sum(cargo.values()) - truck.capacity_kg, space - truck.capacity_space) > TOLERANCE:
            return []
        tours = tours_along(network, with_sites(network, sites, ends), [truck])
        return [_Filling(tour, cargo) for tour in tours if cargo.keys() <= tour.cost_per_kg.keys()]

    options = [
        (new.tour.cost - tour.cost, place, new)
        for place, (tour, cargo) in enumerate(fillings)
        for new in grown(tour.sites, tour.truck, cargo)
    ]
    for truck in trucks:
        hired = sum(filling.tour.truck == truck for filling in fillings)
        if hired < truck.number and (alone := grown((), truck, {})):
            options.append((alone[0].tour.cost, len(fillings), alone[0]))
            break
    if options:
        _, place, new = min(options)
        fillings[place : place + 1] = [new]
    return bool(options)
