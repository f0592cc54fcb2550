"""Who pays whom: the carrier, the owners of trucks, the tariffs, and members among themselves."""

from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from cohaul.coalitions.billing import RouteSplit
from cohaul.scenarios import Scenario
from cohaul.scenarios.ties import TIE, highest_first, lowest_first
from cohaul.solver import Pricing
from cohaul.solver.pricing import Trip

CARRIER, RETAILERS, ALLIANCE = "carrier", "retailers", "alliance"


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
    """For one plan's routes. An owner pays nobody for its own truck."""
    owed: dict[tuple[str, str, str], float] = defaultdict(float)
    for trip, bill in zip(pricing.trips, split(scenario, pricing), strict=True):
        payee, item = _paid_to(scenario, trip)
        for payer, amount in bill.items():
            late = amount * trip.late / trip.cost if trip.late else 0.0
            owed[payer, RETAILERS, "lateness"] += late
            if payer != scenario.owners.get(trip.route.vehicle):
                owed[payer, payee, item] += amount - late
    return [Payment(*who, amount) for who, amount in owed.items() if amount > 0]


def _paid_to(scenario: Scenario, trip: Trip) -> tuple[str, str]:
    name = trip.route.vehicle
    if trip.by_tariff:
        return name, "tariff"
    if name in scenario.owners:
        return scenario.owners[name], f"use of {name}"
    return CARRIER, "hire"


def transfers(debts: Mapping[str, float], scale: float) -> list[Transfer]:
    """Few payments that clear debts which sum to 0: the largest debt goes to the largest claim."""
    owed, made = dict(debts), list[Transfer]()
    while owed:
        payer, payee = highest_first(owed, scale)[0], lowest_first(owed, scale)[0]
        amount = min(owed[payer], -owed[payee])
        if amount <= 100 * TIE * scale:
            break
        made.append(Transfer(payer, payee, amount))
        owed[payer] -= amount
        owed[payee] += amount
    return made
