"""Lists and amounts as they read in a sentence."""

import math
from collections.abc import Iterable


def listed(names: Iterable[str]) -> str:
    *others, last = [*names] or [""]
    return f"{', '.join(others)} and {last}" if others else last


def decimals_for(values: Iterable[float]) -> int:
    """None for large or whole amounts, and more for small ones."""
    sizes = [abs(value) for value in values if math.isfinite(value)]
    if max(sizes, default=0) >= 100 or all(abs(size - round(size)) < 1e-7 for size in sizes):
        return 0
    return 2 if max(sizes) >= 0.1 else 4


def in_scale(*values: float, of: float) -> list[str]:
    """Amounts with the decimals that suit one as large as `of`, as for a table."""
    decimals = 0 if abs(of) >= 100 else 2 if abs(of) >= 0.1 else 4
    return [f"{value:z,.{decimals}f}" for value in values]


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


def percent(part: float, whole: float) -> str:
    return f"{part / whole:z.1%}" if whole else ""
