"""The checks on a scenario with a table of coalition costs."""

import math
from collections.abc import Mapping, Sequence
from itertools import combinations, islice
from typing import Any

from cohaul.scenarios.errors import Problems, shown, suggestion
from cohaul.scenarios.fields import FIELDS, TABLE_FIELDS
from cohaul.scenarios.names import in_natural_order, name_fault, tidy
from cohaul.scenarios.table import WITHOUT_ROUTES
from cohaul.scenarios.validation.faults import Faults, Place, Rows
from cohaul.scenarios.values import LARGEST
from cohaul.scenarios.wording import a_few

Costs = dict[tuple[str, ...], float]


def costs_from_rows(rows: Rows, place: Place, problems: Problems) -> Costs:
    costs: Costs = {}

    for i, row in enumerate(rows["coalitions"]):
        given, cost = row.get("coalition"), row.get("cost")
        names = [tidy(name) for name in given.split("+")] if isinstance(given, str) else [""]
        members, cost = in_natural_order(names), math.inf if cost == "infeasible" else cost
        if fault := _fault(row, members, cost):
            problems.add(place("coalitions", i), fault)
        elif members in costs:
            problems.add(place("coalitions", i), "is repeated. Keep one of the two.")
        else:
            costs[members] = float(cost or 0)
    return costs


def _fault(row: Mapping[str, Any], members: Sequence[str], cost: object) -> str | None:
    if "cost" not in row:
        return "has no cost. Give one, or for a profit give it with a minus sign."
    if row.keys() != {"coalition", "cost"} or any(map(name_fault, members)):
        return 'give a coalition and its cost, as in { coalition = "A+B", cost = 70 }.'
    if len(set(members)) < len(members):
        return "names a supplier twice. Name each once."
    if isinstance(cost, bool) or not isinstance(cost, int | float):
        return f'{shown(cost)} is not a cost. Give a number, or "infeasible".'
    return None if abs(cost) <= LARGEST or cost == math.inf else f"{shown(cost)} is out of range."


def faults_in_table(costs: Costs, rows: Rows, place: Place) -> Faults:
    """Yield a cost table's faults: missing coalitions or suppliers, fields that need routes."""
    names = in_natural_order({name for members in costs for name in members})
    for i, row in enumerate(rows["suppliers"]):
        if isinstance(name := row.get("name"), str) and tidy(name) not in names:
            yield place("suppliers", i), f"is in no coalition. {suggestion(name, names)}"
    every = (c for size in range(1, len(names) + 1) for c in combinations(names, size))
    if missing := ["+".join(c) for c in islice((c for c in every if c not in costs), 6)]:
        yield place("coalitions"), f"lacks {a_few(missing)}. Give every coalition a cost."
    if not names:
        yield place("coalitions"), "has no rows. Give every coalition a cost."
    for table, fields in FIELDS.items():
        for i, row in enumerate(rows.get(table, ())):
            if table not in TABLE_FIELDS:
                yield place(table), f"this table {WITHOUT_ROUTES}"
            elif table == "events" and row.get("kind") in ("demand", "fuel_price", "rent"):
                yield place(table, i), f"an event of kind {shown(row['kind'])} {WITHOUT_ROUTES}"
            for field in row.keys() & fields.keys() - TABLE_FIELDS.get(table, fields).keys():
                yield place(table, i, field), f"this field {WITHOUT_ROUTES}"
