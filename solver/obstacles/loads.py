"""Goods that no truck may carry, or that are more than the trucks can."""

import math
from collections.abc import Iterator, Sequence
from itertools import compress, groupby
from typing import NamedTuple

import numpy as np

from cohaul.scenarios import Scenario
from cohaul.scenarios.clock import period_in_words
from cohaul.scenarios.model import SpaceUnit
from cohaul.scenarios.wording import figure, listed
from cohaul.solver.arrays import Matrix, delivery_limits
from cohaul.solver.checking import TOLERANCE
from cohaul.solver.stock import Row
from cohaul.solver.trucks import Truck, trucks_of


class _Limit(NamedTuple):
    """On what some rows get in a period."""

    amount: float
    unit: SpaceUnit | None  # None for kg
    carrier: str
    remedy: str


def unequipped(scenario: Scenario, rows: Sequence[Row]) -> Iterator[str]:
    trucks = trucks_of(scenario)
    for row in rows:
        need, supplier = f"{row.retailer} needs {row.product.name}", row.product.supplier
        open_to_it = [truck for truck in trucks if truck.shipper in (None, supplier)]
        able = [truck for truck in open_to_it if truck.may_carry(row)]
        if not open_to_it:
            yield (
                f"{need}, and {supplier} has no truck or tariff. Give it one, or add a vehicle "
                "with no owner, which anyone may hire."
            )
        elif not able:
            sites = scenario.premises
            askers = row.product, sites[supplier], sites[row.retailer]
            wants = (f"{asker.name} needs {listed(asker.needs)}" for asker in askers if asker.needs)
            yield (
                f"nothing that {listed(scenario.supplier_names)} may use is equipped to bring "
                f"{row.product.name} to {row.retailer}: {listed(wants)}. Give a vehicle or a "
                "tariff all of that under has."
            )
        elif not any(truck.number for truck in able):
            equipped = f" that has {listed(sorted(row.needs))}" * bool(row.needs)
            yield f"{need}, and for every vehicle{equipped} the count is 0."


def loads(scenario: Scenario, rows: Sequence[Row]) -> Iterator[str]:
    """A truck can bring a retailer, or take from a supplier, at most one load in a period."""
    trucks = [truck for truck in trucks_of(scenario) if truck.number]
    for retailer, its in groupby(rows, key=lambda row: row.retailer):
        here, how = list(its), f"can bring {retailer}" if scenario.split_deliveries else ""
        yield from () if how else _one_call(scenario, here, trucks)
        yield from _overloads(scenario, here, trucks, how)
    for supplier in scenario.supplier_names:
        own = [row for row in rows if row.product.supplier == supplier]
        yield from _overloads(scenario, own, trucks, f"can take from {supplier}")


def _one_call(scenario: Scenario, rows: Sequence[Row], trucks: Sequence[Truck]) -> Iterator[str]:
    """One truck or shipment must bring all that can neither wait nor come sooner."""
    least, ahead = _least_and_ahead(rows)
    for period, pressing in enumerate((least > ahead + TOLERANCE).T, 1):
        due = list(compress(rows, pressing))
        several = len({row.product.supplier for row in due}) > 1
        if not any(all(map(t.may_carry, due)) and not (t.is_tariff and several) for t in trucks):
            yield (
                f"{rows[0].retailer} needs {listed(row.product.name for row in due)} in "
                f"{period_in_words(scenario.first_day, period)}, and no one truck or shipment may "
                "bring them all. Allow split_deliveries, or add a truck that is equipped for all."
            )


def _overloads(
    scenario: Scenario, rows: Sequence[Row], trucks: Sequence[Truck], how: str
) -> Iterator[str]:
    """The rows that need some equipment, against the trucks that have it. No `how`: just one."""
    rows = [row for row in rows if not any(t.is_tariff and t.may_carry(row) for t in trucks)]
    for needs in sorted({frozenset[str](), *(row.needs for row in rows)}, key=sorted):
        needy = [row for row in rows if needs <= row.needs]
        able = [truck for truck in trucks if needs <= truck.has and not truck.is_tariff]
        equipped = f" with {listed(sorted(needs))}" * bool(needs)
        for unit in dict.fromkeys([None, scenario.space_unit]) if needy else ():
            sizes = {t: t.capacity_space if unit else t.capacity_kg for t in able}
            field = f"capacity_{unit or 'kg'}"
            if how:
                amount = sum(size * truck.number for truck, size in sizes.items())
                words = f"the fleet{equipped} {how}", f"Raise count or {field}."
            else:
                amount = max(sizes.values())
                words = (
                    f"one truck{equipped} can bring",
                    f"Allow split_deliveries, or raise {field}.",
                )
            yield from _too_much(needy, _Limit(amount, unit, *words))


def _least_and_ahead(rows: Sequence[Row]) -> tuple[Matrix, Matrix]:
    """What each row must have received by each period, and the most that can come before it."""
    least, most = delivery_limits(rows)
    return least, np.column_stack([np.zeros(len(rows)), most[:, :-1]])


def _too_much(rows: Sequence[Row], limit: _Limit) -> Iterator[str]:
    if math.isinf(limit.amount):
        return
    per_kg = np.array([row.product.space_per_kg(limit.unit) if limit.unit else 1 for row in rows])
    least, ahead = _least_and_ahead(rows)
    unit = limit.unit or "kg"
    for last in range(least.shape[1]):
        for first in range(last + 1):
            due = per_kg * np.maximum(0, least[:, last] - ahead[:, first])
            if due.sum() > limit.amount * (last - first + 1) + TOLERANCE:
                needy = [row for row, amount in zip(rows, due, strict=True) if amount > 0]
                what = ", ".join(f"{row.product.name} at {row.retailer}" for row in needy[:4])
                when = (
                    f"period {last + 1}" if first == last else f"periods {first + 1} to {last + 1}"
                )
                yield (
                    f"{figure(due.sum())} {unit} must arrive in {when} ({what}"
                    f"{' and others' if len(needy) > 4 else ''}), and {limit.carrier} at most "
                    f"{figure(limit.amount)} {unit} a period. {limit.remedy}"
                )
