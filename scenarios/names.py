"""Ordering names, and suggesting one for a misspelling."""

import difflib
import re
from collections.abc import Iterable


def natural_key(name: str) -> tuple[list[str | int], str]:
    """Sort R2 before R10."""
    parts = re.split(r"([0-9]+)", name.casefold())
    return [int(part) if i % 2 else part for i, part in enumerate(parts)], name


def in_natural_order(names: Iterable[str]) -> tuple[str, ...]:
    return tuple(sorted(names, key=natural_key))


def suggestion(name: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known name, or else lists a few."""
    spelled = {option.casefold(): option for option in in_natural_order(known)}
    if close := difflib.get_close_matches(name.casefold(), spelled, n=1):
        return f'Did you mean "{spelled[close[0]]}"?'
    options = list(spelled.values())
    if not options:
        return "There are none to choose from."
    return f"Choose from {', '.join(options[:12])}{' and others' if len(options) > 12 else ''}."
