"""A supplier's own record of a season."""

from dataclasses import dataclass

from cohaul.agents.messages import Members


@dataclass(frozen=True)
class Account:
    """What a supplier paid in one season, in true costs."""

    alone: float
    alliance: Members  # empty if it went alone
    holding: float
    transport: float
    rebate: float = 0.0  # side payments received, less those made
    fee: float = 0.0
    entry_cost: float = 0.0
    exit_cost: float = 0.0
    today: float | None = None  # what the season would cost it without cohaul's plans, if known
    season: int = 1
    began_in: Members = ()  # its alliance when the season opened
    gave_up: float | None = None  # if it chose a new group, what it would otherwise have paid

    @property
    def pays(self) -> float:
        moving = self.entry_cost + self.exit_cost
        return self.holding + self.transport - self.rebate + self.fee + moving
