"""Putting a model back as it was, when a season is cut short."""

from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache, partial
from random import Random
from typing import Any

import numpy as np

Undo = Callable[[], object]
CONTAINERS = (dict, list, set, deque)


@contextmanager
def all_or_nothing(root: object, parts: tuple[type, ...]) -> Iterator[None]:
    """If the block raises, all that the root holds is put back, in the same objects.

    That covers containers, arrays, random streams, and the attributes of the `parts` and of
    dataclasses that are not frozen. Anything else, such as an open file, is left alone.
    """
    undos = list(_undos(root, parts))
    try:
        yield
    except BaseException:
        for undo in undos:
            undo()
        raise


def _undos(root: object, parts: tuple[type, ...]) -> Iterator[Undo]:
    seen: set[int] = set()
    waiting: list[Any] = [root]
    while waiting:
        thing = waiting.pop()
        if id(thing) in seen:
            continue
        seen.add(id(thing))
        if isinstance(thing, CONTAINERS):
            yield partial(_refill, thing, thing.copy())
            held = thing.values() if isinstance(thing, dict) else thing
            # By type first, since a transcript has thousands of letters and none can change.
            if kinds := {kind for kind in set(map(type, held)) if _may_change(kind, parts)}:
                waiting += [item for item in held if type(item) in kinds]
        elif isinstance(thing, np.ndarray):
            if thing.flags.writeable:
                yield partial(np.copyto, thing, thing.copy())
        elif isinstance(thing, np.random.Generator):
            yield partial(setattr, thing.bit_generator, "state", thing.bit_generator.state)
        elif isinstance(thing, Random):
            yield partial(thing.setstate, thing.getstate())
        elif hasattr(thing, "__dict__"):
            waiting.append(vars(thing))


@lru_cache(maxsize=256)
def _may_change(kind: type, parts: tuple[type, ...]) -> bool:
    if kind is Random or issubclass(kind, (*CONTAINERS, np.ndarray, np.random.Generator, *parts)):
        return True
    settings = getattr(kind, "__dataclass_params__", None)
    return settings is not None and not settings.frozen


def _refill(container: Any, content: Any) -> None:
    container.clear()
    (container.update if isinstance(container, dict | set) else container.extend)(content)
