"""What the observer, who sees everyone's books, notes about a season. Costs are true costs."""

from collections.abc import Mapping
from dataclasses import dataclass

from cohaul.agents.account import Account
from cohaul.agents.messages import Members
from cohaul.coordinator.bargaining import Haggle
from cohaul.scenarios import Scenario
from cohaul.solver import Solution


@dataclass(frozen=True)
class Move:
    """Something that happened, and why."""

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
