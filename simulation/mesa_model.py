"""Mesa's model, mended so that a step is all or nothing and a dropped model is freed."""

import math
from contextlib import AbstractContextManager
from typing import Any

import mesa

from cohaul.simulation.undo import all_or_nothing

KEEPS_TIME = hasattr(mesa.Model, "_advance_time")  # from Mesa 3.5, a step is a scheduled event


class MesaModel(mesa.Model):  # type: ignore[misc, unused-ignore]
    _parts: tuple[type, ...] = ()  # what a step changes, besides Mesa's own objects
    _last_id = 0

    def register_agent(self, agent: Any) -> None:
        # Mesa 3.3 numbers agents in a table of all models, which would keep this one for ever.
        if getattr(mesa.Agent, "_ids", {}).pop(self, None):
            self._last_id = agent.unique_id = self._last_id + 1
        super().register_agent(agent)

    def _wrapped_step(self, *args: Any, **keywords: Any) -> None:
        """What `model.step()` calls. It counts the step, and runs the class's `step`."""
        if KEEPS_TIME:
            super()._wrapped_step(*args, **keywords)
        else:
            with self._all_or_nothing():
                super()._wrapped_step(*args, **keywords)

    def _advance_time(self, until: float) -> None:
        """A step at a time, so that an interrupted `run_for` keeps the steps that it finished."""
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
