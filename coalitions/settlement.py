"""Who pays whom: the carrier, the owners of trucks, the tariffs, and members among themselves."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from cohaul.coalitions.billing import RouteSplit, plan_shares
from cohaul.coalitions.rules import SharingRule
from cohaul.scenarios import Scenario
from cohaul.scenarios.ties import TIE, highest_first, lowest_first
from cohaul.solver.pricing import Pricing, Trip

CARRIER, RETAILERS, ALLIANCE = "carrier", "retailers", "alliance"
TO_THE_ALLIANCE = ("fee", "entry cost")  # other items on a bill pass between members

Extras = Mapping[str, Mapping[str, float]]
"""The items on each supplier's bill besides its routes and its holding."""


class Transfer(NamedTuple):
    payer: str
    payee: str
    amount: float


class Payment(NamedTuple):
    payer: str
    payee: str
    item: str
    amount: float


def route_payments(scenario: Scenario, pricing: Pricing, split: RouteSplit) -> list[Payment]:
    """Who pays whom for a plan's routes and lateness. An owner pays nobody for its own truck."""
    owed: dict[tuple[str, str, str], float] = defaultdict(float)
    for trip, bill in zip(pricing.trips, split(scenario, pricing), strict=True):
        payee, item = _paid_to(scenario, trip)
        for payer, amount in bill.items():
            late = amount * trip.late / trip.cost if trip.late else 0.0
            owed[payer, RETAILERS, "lateness"] += late
            if payer != scenario.owners.get(trip.route.vehicle):
                owed[payer, payee, item] += amount - late
    return [Payment(*who, amount) for who, amount in owed.items() if amount > 0]


def extra_items(
    scenario: Scenario,
    pricing: Pricing,
    rule: SharingRule,
    shares: Mapping[str, float],
    others: Extras,
) -> Extras:
    """Each member's extra bill items: its share minus its route bills, and those in `others`."""
    items = {}
    for name, billed in plan_shares(rule.route_split, scenario, pricing).items():
        due = {f"adjustment to {rule.name}": shares[name] - billed, **others[name]}
        items[name] = {item: amount for item, amount in due.items() if abs(amount) > 1e-7}
    return items


def other_payments(pricing: Pricing, extras: Extras) -> Iterator[Payment]:
    bills = {name: extras.get(name, {}) for name in pricing.holding}
    for item in dict.fromkeys(item for bill in bills.values() for item in bill):
        debts = {name: bill[item] for name, bill in bills.items() if item in bill}
        if item in TO_THE_ALLIANCE:
            yield from (Payment(name, ALLIANCE, item, due) for name, due in debts.items())
        else:
            made = transfers(debts, pricing.total_cost)
            yield from (Payment(payer, payee, item, amount) for payer, payee, amount in made)


def _paid_to(scenario: Scenario, trip: Trip) -> tuple[str, str]:
    name = trip.route.vehicle
    if trip.by_tariff:
        return name, "tariff"
    if name in scenario.owners:
        return scenario.owners[name], f"use of {name}"
    return CARRIER, "hire"


def transfers(debts: Mapping[str, float], scale: float) -> list[Transfer]:
    """Clear debts that sum to 0 in few payments: the largest debtor pays the largest creditor."""
    owed, made = dict(debts), list[Transfer]()
    while owed:
        payer, payee = highest_first(owed, scale)[0], lowest_first(owed, scale)[0]
        amount = min(owed[payer], -owed[payee])
        if amount <= 100 * TIE * abs(scale):
            break
        made.append(Transfer(payer, payee, amount))
        owed[payer] -= amount
        owed[payee] += amount
    return made
