"""What the commands that plan have in common: their flags, their progress and their output."""

import inspect
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from cohaul.cli import flags
from cohaul.cli.terminal import session, show, what_if

if TYPE_CHECKING:
    from cohaul.results.base import Result

SHARED_FLAGS = {
    "season": (flags.Season, None),
    "without": (flags.Without, None),
    "settings": (flags.Set, None),
    "seed": (flags.Seed, 0),
    "effort": (flags.Effort, "normal"),
    "seconds": (flags.Seconds, None),
    "workers": (flags.Workers, None),
    "scheduler": (flags.Scheduler, None),
    "out": (flags.Out, None),
    "json": (flags.Json, False),
}


def searching(work: Callable[..., "Result"], but: str = "") -> Callable[..., None]:
    """A command with the shared flags after its own. They reach `work` as its `**shared`."""

    def command(without: list[str], settings: list[str], json: bool, **given: Any) -> None:
        with session() as meter:
            result = work(**given, **what_if(without, settings), progress=meter)
        show(result, json)

    *own, _ = inspect.signature(work).parameters.values()
    shared = [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=flag)
        for name, (flag, default) in SHARED_FLAGS.items()
        if name != but
    ]
    command.__name__, command.__doc__, command.__annotations__ = work.__name__, work.__doc__, {}
    command.__signature__ = inspect.Signature([*own, *shared])  # type: ignore[attr-defined]
    return command
