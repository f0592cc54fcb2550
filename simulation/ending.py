"""How a run of seasons ended."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from cohaul.agents.messages import Members
from cohaul.games.game import label
from cohaul.simulation.records import Season

Alliances = tuple[Members, ...]


@dataclass(frozen=True)
class Ending:
    kind: Literal["settled", "cycling", "moving"]
    through: tuple[Alliances, ...]  # the seasons of one cycle, or else just the last

    def __str__(self) -> str:
        states = ", then ".join(map(described, self.through))
        if self.kind == "settled":
            return f"It has settled on {states}."
        if self.kind == "cycling":
            return f"It is cycling: {states}, and round again."
        return f"It is still moving, and ends with {states}."


def described(alliances: Alliances) -> str:
    return " beside ".join(map(label, alliances)) or "no alliance"


def ending(history: Sequence[Season]) -> Ending:
    """Seasons repeat once one ends as an earlier one did, with no change of figures between."""
    last = history[-1]
    for back in range(1, len(history)):
        if back > 1 and any(season.changed for season in history[-back:]):
            break
        if _state(history[-1 - back]) == _state(last):
            through = tuple(season.alliances for season in history[-back:])
            return Ending("settled" if back == 1 else "cycling", through)
    return Ending("moving", (last.alliances,))


def _state(season: Season) -> tuple[object, ...]:
    """All that the next season depends on, besides the figures."""
    losing = {name: count for name, count in season.losing_seasons.items() if count}
    learnt = {name: lessons for name, lessons in season.lessons.items() if lessons is not None}
    return season.alliances, losing, season.notice_served, learnt
