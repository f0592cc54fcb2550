"""The one interface to coalition costs. Routing and a given table both stand behind it."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass

from cohaul.coalitions.routing.planner import Planner
from cohaul.games import Coalition
from cohaul.scenarios import Scenario
from cohaul.solver import Plan, Search, Solution


@dataclass(frozen=True, eq=False)
class Priced:
    """A coalition's best known cost and plan, with how far that cost may be above the optimum."""

    cost: float  # infinite where it has no feasible plan
    spread: float = 0.0  # how much cheaper its plan might yet be
    gap: float = 0.0  # how far the cost is above a proven lower bound
    solution: Solution | None = None  # a given cost has none
    no_plan: str = ""  # why, where the cost is infinite
    alternatives: tuple[Plan, ...] = ()  # other feasible plans that were nearly the best
    offered_at: float | None = None  # the cost that a negotiation's offers rest on


class CoalitionCosts(ABC):
    """Ask for some coalitions with `price`, and then read each one's cost, spread and plan."""

    most_in_full: int  # the most members for which every coalition is priced

    def __init__(self, scenario: Scenario, search: Search, planner: Planner) -> None:
        self.scenario, self.search, self.planner = scenario, search, planner
        self.leader: CoalitionCosts | None = None  # whose plans to keep, in a comparison

    @abstractmethod
    def turn_to(self, scenario: Scenario) -> None:
        """Switch to a changed scenario: all costs asked for from now on are for that one."""

    @abstractmethod
    def price(self, in_full: Sequence[Coalition], roughly: Sequence[Coalition] = ()) -> None:
        """Price `in_full` and each of their members by full searches, `roughly` by short ones."""

    @abstractmethod
    def freeze(self, offered: Sequence[Coalition] = (), compared: Sequence[Coalition] = ()) -> None:
        """Fix all costs as they are, so that search noise changes no supplier's decision.

        First, each coalition in `compared` takes its subgroups' merged plans, if they are cheaper.
        Coalitions in `offered` are never priced again.
        """

    @abstractmethod
    def copy(self) -> "CoalitionCosts":
        """A copy with the same costs and plans, which can switch scenario independently."""

    @abstractmethod
    def priced(self, coalition: Coalition) -> Priced: ...

    def cost(self, coalition: Coalition) -> float:
        return self.priced(coalition).cost

    def spread(self, coalition: Coalition) -> float:
        return self.priced(coalition).spread
