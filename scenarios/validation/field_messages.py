"""Pydantic's findings, reworded to say what is wrong and how to mend it."""

import re

from pydantic_core import ErrorDetails

from cohaul.scenarios.errors import shown
from cohaul.scenarios.names import suggestion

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
