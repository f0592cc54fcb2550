"""Wording a fault in the user's input: where it is, what is wrong and how to mend it."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Protocol

from pydantic_core import ErrorDetails

from cohaul.scenarios.errors import shown, suggestion
from cohaul.scenarios.fields import KEYS, ONE_ROW

Rows = Mapping[str, Sequence[Mapping[str, Any]]]  # by table; `settings` is a table of one row
Faults = Iterator[tuple[str, str]]  # a place and a message

UNREAD: Any = object()  # stands for a value whose fault a reader has already reported
_EXPECTED = {
    "float_type": "is not a number. Write a figure such as 12.5, without quotes.",
    "int_type": "is not a whole number. Write one such as 3, without quotes.",
    "bool_type": "is neither true nor false. Write one of those, without quotes.",
    "string_type": "is not text. Put it in quotes.",
    "string_unicode": "has a broken character in it. Type it again.",
    "finite_number": "is not a finite number. Give a figure; no limit is a field left out.",
    "tuple_type": "is not a list. Write one in square brackets.",
}
_BOUNDS = {"gt": "above", "ge": "at least", "lt": "below", "le": "at most"}


class Place(Protocol):
    def __call__(
        self, table: str, row: int | None = None, field: str | None = None, period: int = 0
    ) -> str:
        """Name a place in the input for an error. Rows count from 0, and periods from 1."""


def nested_place(source: str, rows: Rows) -> Place:
    """A function that names places in TOML-like data: `a.toml, vehicles row 2 (Van), count`."""

    def place(table: str, row: int | None = None, field: str | None = None, period: int = 0) -> str:
        where = "" if table == "settings" else table
        if row is not None and table not in ONE_ROW:
            names = [rows[table][row].get(key) for key in KEYS.get(table, ())]
            label = ", ".join(name[:40] for name in names if isinstance(name, str))
            where += f" row {row + 1}" + (f" ({label})" if label else "")
        parts = (source, where, field, f"period {period}" if period else "")
        return ", ".join(part for part in parts if part)

    return place


def reworded(error: ErrorDetails) -> str:
    kind, value, context = error["type"], error["input"], error.get("ctx", {})
    field = error["loc"][0] if error["loc"] else ""
    if kind == "missing":
        return "is required, but missing or empty. Fill it in."
    if kind == "value_error":
        return f"{shown(value)} {context['error']}"
    if kind == "literal_error":
        options = re.findall(r"'(\w+)'", context["expected"])
        return f"{shown(value)} is not a choice here. {suggestion(shown(value)[1:-1], options)}"
    if kind == "tuple_type" and str(field).endswith("_kg"):
        return f"{shown(value)} is not a number. Write one figure, or a list with one per period."
    if kind in _EXPECTED:
        return f"{shown(value)} {_EXPECTED[kind]}"
    for key, words in _BOUNDS.items():
        if key in context:
            return _out_of_range(str(field), value, f"{words} {context[key]:g}")
    return f"{shown(value)} cannot be used: {error['msg']}."


def _out_of_range(field: str, value: float, bound: str) -> str:
    problem = f"{shown(value)} is {'negative' if value < 0 and ' 0' in bound else 'out of range'}."
    if field in ("service_level", "min_saving") and 1 < value < 100:
        return f"{problem} For {shown(value)}%, write {shown(value / 100)}."
    if field == "service_level" and value >= 1:
        return f"{problem} No stock makes running out impossible: write a chance below 1, as 0.99."
    if field == "kg" and value < 0:
        return f"{problem} If it is a return, leave it out or take it off its order."
    if field in ("lat", "lon"):
        return f"{problem} It must be {bound} degrees. Are lat and lon swapped, or are these km?"
    return f"{problem} It must be {bound}."
