"""The record of a season, in true costs, and how a run of seasons ends."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from cohaul.agents.account import Account
from cohaul.agents.messages import Members
from cohaul.coordinator.bargaining import Haggle
from cohaul.games.game import label
from cohaul.scenarios import Scenario
from cohaul.solver import Solution


@dataclass(frozen=True)
class Move:
    """One event or decision in a season, with its reason in words."""

    season: int
    kind: str
    suppliers: Members
    reason: str  # whole sentences
    close: bool = False  # decided by less than the doubt in the plans' costs

    def __str__(self) -> str:
        return self.reason + (" It is close." if self.close else "")


@dataclass(frozen=True)
class RoundRecord:
    members: Members
    declined: Members
    costs: Mapping[str, float]  # what each would have paid
    haggles: tuple[Haggle, ...]


@dataclass(frozen=True)
class Season:
    number: int
    scenario: Scenario  # with this season's figures
    alliances: tuple[Members, ...]
    accounts: Mapping[str, Account]  # of those in the market
    plans: Mapping[Members, Solution]  # of each alliance. Given costs have none, here or alone
    alone: Mapping[str, Solution]
    rounds: tuple[RoundRecord, ...]
    moves: tuple[Move, ...]
    losing_seasons: Mapping[str, int]
    notice_served: Mapping[str, int]  # seasons, by each member under notice
    lessons: Mapping[str, object]  # what each supplier's strategy has learnt by the season's end
    replanning_costs: Mapping[Members, float]  # above the cheapest plan, where another is driven
    changed: bool  # an event or drift changed the market or its figures
    doubts: Mapping[str, float]  # how far another search might move what each member pays

    @property
    def driven(self) -> list[Solution]:
        """The plans that were carried out: the alliances', and those of the suppliers alone."""
        alone = (plan for name, plan in self.alone.items() if not self.accounts[name].alliance)
        return [*self.plans.values(), *alone]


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
    """Classify a run: settled or cycling if a state recurs under the same figures, else moving."""
    last = history[-1]
    for back in range(1, len(history)):
        if back > 1 and any(season.changed for season in history[-back:]):
            break
        if _state(history[-1 - back]) == _state(last):
            through = tuple(season.alliances for season in history[-back:])
            return Ending("settled" if back == 1 else "cycling", through)
    return Ending("moving", (last.alliances,))


def _state(season: Season) -> tuple[object, ...]:
    """The state carried into the next season: alliances, losing streaks, notice and learning."""
    losing = {name: count for name, count in season.losing_seasons.items() if count}
    learnt = {name: lessons for name, lessons in season.lessons.items() if lessons is not None}
    return season.alliances, losing, season.notice_served, learnt
