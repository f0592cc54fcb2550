"""Starting plans for a coalition: its parts' plans merged, and larger coalitions' trimmed."""

import math
from collections.abc import Mapping, Sequence
from itertools import combinations

from cohaul.coalitions.routing.entries import Entry
from cohaul.games import Coalition
from cohaul.scenarios.ties import highest_first, lowest_first
from cohaul.solver.plan import Plan, merged, restricted

EVERY_SPLIT = 12  # the most members for which every split in two is compared

Entries = Mapping[Coalition, Entry]


def starts(entries: Entries, coalition: Coalition) -> list[Plan]:
    """Starting plans for a coalition: its own, its subgroups' merged, its supersets' trimmed."""
    entry = entries[coalition]
    return [
        *([entry.best.plan] if entry.best else []),
        *(merger(entries, parts) for _, parts in splits(entries, coalition)[:2]),
        *(restricted(plan, entry.scenario) for plan in larger_plans(entries, coalition)),
    ]


def merger(entries: Entries, parts: Sequence[Coalition]) -> Plan:
    return merged(entries[part].plan for part in parts)


def splits(entries: Entries, coalition: Coalition) -> list[tuple[float, Sequence[Coalition]]]:
    """Splits of a coalition (in two, or all alone) that have plans, with costs, cheapest first."""
    if len(coalition) == 1:
        return []
    largest = len(coalition) // 2 if len(coalition) <= EVERY_SPLIT else 1
    ways: list[Sequence[Coalition]] = [
        sorted([part, tuple(name for name in coalition if name not in part)])
        for size in range(1, largest + 1)
        for part in combinations(coalition, size)
        if 2 * size < len(coalition) or coalition[0] in part
    ]
    if len(coalition) > 2:
        ways.append([(name,) for name in coalition])
    costs = dict(enumerate(sum(_known(entries, part) for part in parts) for parts in ways))
    return [(costs[way], ways[way]) for way in lowest_first(costs) if costs[way] < math.inf]


def larger_plans(entries: Entries, coalition: Coalition) -> list[Plan]:
    """The plans of a coalition's two smallest planned supersets. Ties go to the greater saving."""
    members = set(coalition)
    larger = {c: entry.cost for c, entry in entries.items() if entry.best and members < set(c)}
    savings = {c: sum(_known(entries, (n,)) for n in c) - cost for c, cost in larger.items()}
    ranked = highest_first(savings, max(larger.values(), default=0.0))
    return [entries[c].plan for c in sorted(ranked, key=len)[:2]]


def _known(entries: Entries, coalition: Coalition) -> float:
    entry = entries.get(coalition)
    return entry.cost if entry else math.inf
