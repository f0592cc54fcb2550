"""Lists and amounts as they read in a sentence."""

import math
from collections.abc import Iterable


def listed(names: Iterable[str]) -> str:
    *others, last = [*names] or [""]
    return f"{', '.join(others)} and {last}" if others else last


def decimals_for(values: Iterable[float]) -> int:
    """None for large amounts, and more for small ones."""
    largest = max((abs(value) for value in values if math.isfinite(value)), default=0)
    return 0 if largest >= 100 or largest < 1e-9 else 2 if largest >= 1 else 4


def amounts(*values: float) -> list[str]:
    """Amounts to compare, with enough decimals to tell different ones apart."""
    fewest = decimals_for(values)
    for decimals in range(fewest, fewest + 3):
        texts = [f"{value:z,.{decimals}f}" for value in values]
        if len(set(texts)) == len({round(value, fewest + 2) for value in values}):
            break
    return texts


def amount(value: float) -> str:
    return amounts(value)[0]
