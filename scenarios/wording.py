"""Lists and amounts as they read in a sentence."""

import math
from collections.abc import Iterable, Sequence


def listed(names: Iterable[str]) -> str:
    *others, last = [*names] or [""]
    return f"{', '.join(others)} and {last}" if others else last


def noun_for(count: int, noun: str) -> str:
    return noun if count == 1 else f"{noun}s"


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun_for(count, noun)}"


def a_few(names: Sequence[str], most: int = 5) -> str:
    """Join names into a phrase of at most `most` items, as in `A, B and 3 more`."""
    if len(names) <= most:
        return listed(names)
    return listed([*names[: most - 1], f"{len(names) - most + 1:,} more"])


def fixed(value: float, decimals: int) -> str:
    """Format a number to `decimals` places. Floating-point noise does not change the rounding."""
    return f"{round(value, decimals + 5):z,.{decimals}f}"


def decimals_for(values: Iterable[float]) -> int:
    """How many decimals to show: 0 for large or whole amounts, and more for small ones."""
    sizes = [round(abs(v), 4 if abs(v) > 0.5 else 7) for v in values if math.isfinite(v)]
    return 0 if all(size % 1 == 0 for size in sizes) else _decimals(max(sizes))


def _decimals(size: float) -> int:
    if size >= 0.1:
        return 0 if size >= 100 else 2
    return max(4, 1 - math.floor(math.log10(size))) if size else 4


def in_scale(*values: float, of: float) -> list[str]:
    """Format amounts alike, with the number of decimals that suits an amount of size `of`."""
    return [fixed(value, _decimals(round(abs(of), 7))) for value in values]


def step_down(before: float, after: float, of: float) -> list[str]:
    """Format `before`, `after` and their difference so they add up, in decimals fit for `of`."""
    decimals = _decimals(round(abs(of), 7))
    first, second = (round(round(value, decimals + 5), decimals) for value in (before, after))
    return [fixed(value, decimals) for value in (first, second, first - second)]


def amounts(*values: float) -> list[str]:
    """Format amounts for comparison, with enough decimals to tell different ones apart."""
    fewest = decimals_for(values)
    for decimals in range(fewest, fewest + 3):
        texts = [fixed(value, decimals) for value in values]
        if len(set(texts)) == len({fixed(value, fewest + 2) for value in values}):
            break
    return texts


def amount(value: float) -> str:
    return amounts(value)[0]


def money(value: float, currency: str | None) -> str:
    return f"{amount(value)} {currency or ''}".rstrip()


def percent(part: float, whole: float) -> str:
    return f"{round(part / whole, 8):z.1%}" if whole > 0 else ""


def figure(value: float) -> str:
    """Format a number briefly for a message, without ever rounding a small one to 0."""
    return fixed(value, 2).rstrip("0").rstrip(".") if abs(value) >= 0.1 else f"{value:.2g}"
