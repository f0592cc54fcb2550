"""Choosing among amounts that are equal but for their last bits, which differ by processor."""

import math
from collections.abc import Mapping
from typing import Any, TypeVar

from cohaul.scenarios.names import natural_key

TIE = 1e-9  # amounts are equal if they differ by less than this part of the costs behind them

Named = TypeVar("Named")


def lowest_first(amounts: Mapping[Named, float], scale: float | None = None) -> list[Named]:
    """Sort keys by their amounts. Ties go to the smaller group, and then by name.

    Where the amounts are differences, `scale` is the size of the costs behind them.
    """
    ties: list[list[Named]] = []
    limit = math.nan
    for item in sorted(amounts, key=amounts.__getitem__):
        if not amounts[item] <= limit:
            ties.append([])
            gap = TIE * abs(amounts[item] if scale is None else scale)
            limit = amounts[item] + (gap if math.isfinite(gap) else 0.0)
        ties[-1].append(item)
    return [item for tie in ties for item in (sorted(tie, key=_name_key) if tie[1:] else tie)]


def highest_first(amounts: Mapping[Named, float], scale: float | None = None) -> list[Named]:
    return lowest_first({item: -amount for item, amount in amounts.items()}, scale)


def is_cheaper(cost: float, than: float) -> bool:
    return cost + TIE * abs(cost) < than


def _name_key(item: Any) -> Any:
    if isinstance(item, tuple):
        return len(item), [_name_key(part) for part in item]
    return natural_key(item) if isinstance(item, str) else item
