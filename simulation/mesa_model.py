"""The model's base class, which undoes an interrupted step, and its collector, for any Mesa 3."""

import math
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import lru_cache, partial
from operator import attrgetter
from random import Random
from typing import Any

import mesa
import numpy as np

from cohaul.agents.supplier import SupplierAgent
from cohaul.games.game import label

KEEPS_TIME = hasattr(mesa.Model, "_advance_time")  # from Mesa 3.5, a step is a scheduled event
Undo = Callable[[], object]
CONTAINERS = (dict, list, set, deque)


class MesaModel(mesa.Model):  # type: ignore[misc, unused-ignore]
    _parts: tuple[type, ...] = ()  # what a step changes, besides Mesa's own objects
    _last_id = 0

    def register_agent(self, agent: Any) -> None:
        # Mesa 3.3 numbers agents in a table of all models, which would keep this one for ever.
        if getattr(mesa.Agent, "_ids", {}).pop(self, None):
            self._last_id = agent.unique_id = self._last_id + 1
        super().register_agent(agent)

    def _wrapped_step(self, *args: Any, **keywords: Any) -> None:
        """Run and count one step for `model.step()`, and undo its changes if it raises."""
        if KEEPS_TIME:
            super()._wrapped_step(*args, **keywords)
        else:
            with self._all_or_nothing():
                super()._wrapped_step(*args, **keywords)

    def _advance_time(self, until: float) -> None:
        """Advance one step at a time, so that an interrupted `run_for` keeps its finished steps."""
        model: Any = super()
        while self.time < until:  # type: ignore[attr-defined, unused-ignore]
            with self._all_or_nothing():
                model._advance_time(min(until, math.floor(self.time) + 1.0))  # type: ignore[attr-defined, unused-ignore]

    def _all_or_nothing(self) -> AbstractContextManager[None]:
        own = (getattr(self, name, None) for name in ("agents", "_event_list", "_default_schedule"))
        kinds = (type(part) for part in own if part is not None)
        return all_or_nothing(
            self, (mesa.Model, mesa.Agent, mesa.DataCollector, *kinds, *self._parts)
        )


class Collector(mesa.DataCollector):  # type: ignore[misc, unused-ignore]
    """A data collector whose agents are the suppliers, as Mesa 3.3's `batch_run` reads no others.

    No agent reporter is a lambda or an attribute's name, as those could not be pickled.
    """

    def __init__(self, supplier_class: type[SupplierAgent]) -> None:
        super().__init__(
            model_reporters={
                "season": "season",
                "alliances": _alliances,
                "alone": _all_alone,
                "pays": _all_pay,
            },
            agent_reporters={
                "supplier": attrgetter("name"),
                "in_market": attrgetter("in_market"),
                "alliance": _alliance,
                "alone": _alone,
                "pays": _pays,
            },
        )
        self._supplier_class = supplier_class

    def collect(self, model: Any) -> None:
        super().collect(model)
        if not KEEPS_TIME:
            # Before 3.5, `batch_run` asks for steps from 0, and takes them for the model's rows.
            self.__dict__.pop("_collection_steps", None)
            row = len(self.model_vars["season"]) - 1
            self._agent_records[row] = self._agent_records.pop(model.steps)

    def get_agenttype_vars_dataframe(self, agent_type: Any) -> Any:
        if issubclass(self._supplier_class, agent_type):
            return self.get_agent_vars_dataframe()
        return super().get_agenttype_vars_dataframe(agent_type)

    def _record_agents(self, model: Any) -> list[tuple[Any, ...]]:
        return [
            (model.steps, agent.unique_id, *(get(agent) for get in self.agent_reporters.values()))
            for agent in model.agents
            if isinstance(agent, self._supplier_class)
        ]


def _alliances(model: Any) -> str:
    return ", ".join(map(label, model.history[-1].alliances))


def _all_alone(model: Any) -> float:
    return float(sum(account.alone for account in model.history[-1].accounts.values()))


def _all_pay(model: Any) -> float:
    return float(sum(account.pays for account in model.history[-1].accounts.values()))


def _alliance(agent: SupplierAgent) -> str:
    return label(agent.alliance)


def _alone(agent: SupplierAgent) -> float | None:
    return agent.account.alone if agent.account else None


def _pays(agent: SupplierAgent) -> float | None:
    return agent.account.pays if agent.account else None


@contextmanager
def all_or_nothing(root: object, parts: tuple[type, ...]) -> Iterator[None]:
    """Roll back the state reachable from `root`, in place, if the `with` block raises.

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
