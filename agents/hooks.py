"""Keeping a subclass's own names apart from the base class's.

A subclass may have been written before its base had a method or an attribute of some name, and
may use that name for something else, such as a list in `self.moves`.
"""

import inspect
from collections.abc import Callable
from functools import lru_cache
from itertools import chain
from typing import Any, Generic, Self, TypeVar, cast, overload

from cohaul.scenarios.errors import warn

Value = TypeVar("Value")


def call(method: Callable[..., Value], owner: object, *arguments: object) -> Value:
    """Call `owner`'s override of `method`. Ignore a same-named one that takes other arguments."""
    parents = (super(kind, owner) for kind in type(owner).__mro__)
    for holder in chain([owner], parents):
        found: Any = getattr(holder, method.__name__, None)
        if inspect.ismethod(found):
            fits = _overrides(found.__func__, method)
        else:
            fits = callable(found) and _takes(found, len(arguments))
        if fits:
            return cast(Value, found(*arguments))
    return method(owner, *arguments)


@lru_cache(maxsize=256)
def _overrides(function: Callable[..., object], method: Callable[..., object]) -> bool:
    names = list(inspect.signature(method).parameters)
    if not (fits := _takes(function, len(names))):
        warn(
            getattr(function, "__qualname__", method.__name__),
            f"does not take ({', '.join(names)}) as {method.__qualname__} does, so cohaul does "
            "not call it. Give it those arguments, or another name.",
        )
    return fits


def _takes(function: Callable[..., object], count: int) -> bool:
    try:
        inspect.signature(function).bind(*range(count))
    except TypeError:
        return False
    except ValueError:  # a built-in function that does not state its arguments
        pass
    return True


class Shadowable(Generic[Value]):
    """A read-only property that an instance attribute may hide. `of` is its getter."""

    def __init__(self, of: Callable[[Any], Value]) -> None:
        self.of, self.__doc__ = of, of.__doc__

    @overload
    def __get__(self, owner: None, kind: type | None = None) -> Self: ...
    @overload
    def __get__(self, owner: object, kind: type | None = None) -> Value: ...
    def __get__(self, owner: object, kind: type | None = None) -> Self | Value:
        return self if owner is None else self.of(owner)
