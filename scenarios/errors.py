"""Telling the user about input that cannot be used, or that was left out."""

import difflib
import logging
import re
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from cohaul.scenarios.names import in_natural_order

MOST_PROBLEMS = 25
_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff]")
_gathered: ContextVar[dict[str, None] | None] = ContextVar("warnings", default=None)


class InputError(ValueError):
    """Bad input. The message says where, what is wrong and how to mend it."""


class Problems:
    """Gathers a file's faults, so that the user hears of them all at once."""

    def __init__(self) -> None:
        self._lines: list[str] = []

    def add(self, place: str, message: str) -> None:
        """Record a fault. Past `MOST_PROBLEMS`, raise at once, to refuse a bad file quickly."""
        line = printable(f"{place}: {message}")
        if line in self._lines:
            return
        if len(self._lines) == MOST_PROBLEMS:
            raise InputError("\n".join([*self._lines, "There are more. Mend these first."]))
        self._lines.append(line)

    def error(self) -> InputError:
        return InputError("\n".join(self._lines))

    def raise_any(self) -> None:
        if self._lines:
            raise self.error()


def warn(place: str, message: str) -> None:
    text, gathered = printable(f"{place}: {message}"), _gathered.get()
    if gathered is None or text not in gathered:
        logging.getLogger("cohaul").warning("%s", text)
    if gathered is not None:
        gathered[text] = None


@contextmanager
def gathering_warnings() -> Iterator[Collection[str]]:
    """Collect the warnings given inside the block. Each is still logged, but only once."""
    gathered: dict[str, None] = {}
    token = _gathered.set(gathered)
    try:
        yield gathered
    finally:
        _gathered.reset(token)


def printable(text: str) -> str:
    """The text with its control characters spelled out, so that it cannot steer a terminal."""
    return _CONTROLS.sub(lambda found: ascii(found[0])[1:-1], text)


def shown(value: object) -> str:
    """Format a user's value for a message: text is quoted, escaped and cut if it is long."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int) and value.bit_length() > 200:
        return "a very long number"
    text = f"{value:.15g}" if isinstance(value, float) else str(value)
    text = printable(text if len(text) <= 60 else f"{text[:57]}...")
    return f'"{text}"' if isinstance(value, str) else text


def suggestion(name: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known name, or else lists a few."""
    spelled = {option.casefold(): option for option in in_natural_order(known)}
    if close := difflib.get_close_matches(name.casefold(), spelled, n=1):
        return f'Did you mean "{spelled[close[0]]}"?'
    options = list(spelled.values())
    if not options:
        return "There are none to choose from."
    return f"Choose from {', '.join(options[:12])}{' and others' if len(options) > 12 else ''}."


def check_known(name: str, known: Collection[str], fault: str) -> None:
    """Raise an InputError if `name` is unknown. `fault` is the message, with `{}` for the name."""
    if name not in known:
        before, _, after = fault.rpartition("{}")
        raise InputError(f"{before}{shown(name)}{after} {suggestion(str(name), known)}")
