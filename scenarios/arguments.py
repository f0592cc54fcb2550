"""Checking the arguments of public functions and classes against their annotations.

numpy's values become Python's own, and what does not fit is an `InputError` that names it.
"""

import inspect
import os
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import fields
from functools import wraps
from numbers import Real
from types import NoneType, UnionType
from typing import Any, ParamSpec, TypeVar, Union, get_args, get_origin

import numpy as np

from cohaul.scenarios.errors import InputError, shown

Arguments = ParamSpec("Arguments")
Returned = TypeVar("Returned")

# For these, None, False, 0 and an empty list all mean the same.
MAY_BE_OFF = ("browser", "changes", "drift", "progress", "rule", "rules", "strategies", "vary")

_WORDS: dict[object, str] = {
    int: "a whole number",
    float: "a number",
    bool: "True or False",
    str: "text",
    os.PathLike: "a path",
    Callable: "a function",
    Mapping: "a dict",
    Iterable: "a list",
}


class _Misfit(Exception):
    pass


def checked(function: Callable[Arguments, Returned]) -> Callable[Arguments, Returned]:
    """Decorate a function so that each argument is checked against its type annotation."""
    names, hints = list(inspect.signature(function).parameters), function.__annotations__

    def taken(name: str, value: object) -> Any:
        return argument(name, value, hints.get(name, Any))

    @wraps(function)
    def checking(*args: Any, **keywords: Any) -> Returned:
        positional = [*map(taken, names, args), *args[len(names) :]]
        return function(*positional, **{name: taken(name, v) for name, v in keywords.items()})

    return checking


def check_fields(record: Any) -> None:
    """Check a frozen dataclass's fields against their annotations, from its `__post_init__`."""
    for field in fields(record):
        value = argument(field.name, getattr(record, field.name), field.type)
        object.__setattr__(record, field.name, value)


def argument(name: str, value: object, hint: Any) -> Any:
    value = plain(value)
    if name == "scheduler":
        value = getattr(value, "scheduler_address", value)  # a Dask cluster stands for its address
    try:
        return _fitted(value, hint)
    except _Misfit:
        if name in MAY_BE_OFF and isinstance(value, Real | list | tuple | None) and not value:
            return None
        raise InputError(f"{name} cannot be {shown(value)}. Give {_wanted(hint)}.") from None


def plain(value: Any) -> Any:
    """The value with Python's own numbers, texts and lists in place of numpy's."""
    if type(value) in (str, int, float):
        return value
    if isinstance(value, np.floating):
        return float(value)
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, np.ndarray):
        return plain(value.tolist())
    if type(value) in (list, tuple, set, frozenset):
        return type(value)(map(plain, value))
    if isinstance(value, Mapping):
        return {plain(key): plain(item) for key, item in value.items()}
    return value


def _fitted(value: Any, hint: Any) -> Any:
    kind, inner = get_origin(hint) or hint, get_args(hint)
    if kind in (Union, UnionType):
        for choice in inner:
            with suppress(_Misfit):
                return _fitted(value, choice)
    elif kind in (int, float):
        return _number(value, whole=kind is int)
    elif kind is bool:
        if isinstance(value, int) and value in (0, 1):
            return bool(value)
    elif kind is Mapping:
        if isinstance(value, Mapping):
            return {_fitted(k, inner[0]): _fitted(item, inner[1]) for k, item in value.items()}
    elif kind is Iterable:
        if isinstance(value, Iterable) and not isinstance(value, str | bytes):
            return [_fitted(plain(item), inner[0]) for item in value]
    elif kind is type:
        if isinstance(value, type) and issubclass(value, inner[0]):
            return value
    elif kind is Any or isinstance(value, kind):
        return value
    raise _Misfit


def _number(value: Any, whole: bool) -> object:
    """The value as a number of the annotated kind. 3.0 counts as whole, as in a DataFrame."""
    if isinstance(value, bool) or not isinstance(value, Real) or (whole and value % 1 != 0):
        raise _Misfit
    return round(value) if whole or isinstance(value, int) else float(value)


def _wanted(hint: Any) -> str:
    kind, inner = get_origin(hint) or hint, get_args(hint)
    if kind in (Union, UnionType):
        *others, last = dict.fromkeys(_wanted(each) for each in inner if each is not NoneType)
        return f"{', '.join(others)} or {last}" if others else last
    if kind is type:
        return f"a subclass of {inner[0].__name__}"
    if kind in (Iterable, Mapping) and inner[-1] not in (Any, object):
        return f"{_WORDS[kind]} (each item {_wanted(inner[-1])})"
    return _WORDS.get(kind) or f"a {kind.__name__}"
