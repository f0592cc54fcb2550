"""How a supplier bargains."""

from dataclasses import dataclass

from cohaul.agents.messages import Accept, Counter, Decline, Reply
from cohaul.scenarios import InputError
from cohaul.scenarios.names import suggestion

OPENING_CLAIM = 0.1  # of the cost alone


@dataclass(frozen=True)
class Position:
    """What a supplier privately knows about an offer."""

    supplier: str
    cost: float  # all that it would pay in the season, true holding included
    cost_alone: float
    gain: float  # how far the offer beats its threshold; negative if it falls short
    patient: bool  # it is a member that would sit through a losing season
    round: int  # of bargaining, from 1; 0 where the offer is final
    deadline: int  # the last round


class Strategy:
    """Bargains truthfully. Override `claim` to hold out for more, or `reply` and `pledge`."""

    def claim(self, position: Position) -> float:
        """The gain, beyond its threshold, that the supplier holds out for in this round."""
        return 0.0

    def reply(self, position: Position) -> Reply:
        """Counter while there is a chance to, and otherwise take whatever meets the threshold."""
        if position.round and not (position.patient and position.round == position.deadline):
            shortfall = self.claim(position) - position.gain
            if shortfall > 0:
                return Counter(position.supplier, shortfall)
        if position.gain >= 0 or position.patient:
            return Accept(position.supplier)
        return Decline(position.supplier)

    def pledge(self, position: Position, needed: float) -> float:
        """The most that it will pay towards the rebates that others need."""
        return max(0.0, position.gain - self.claim(position))


class Conceder(Strategy):
    """Opens like a hardliner, and gives way in equal steps until it is truthful at the deadline."""

    def claim(self, position: Position) -> float:
        rounds_left = (position.deadline - position.round) / (position.deadline - 1)
        return OPENING_CLAIM * position.cost_alone * rounds_left


class Hardliner(Strategy):
    """Holds out for a tenth of its cost alone, even if that breaks the deal."""

    def claim(self, position: Position) -> float:
        return OPENING_CLAIM * position.cost_alone


STRATEGIES: dict[str, type[Strategy]] = {
    "truthful": Strategy,
    "conceder": Conceder,
    "hardliner": Hardliner,
}


def strategy_for(supplier: str, choice: str | Strategy | type[Strategy]) -> Strategy:
    if isinstance(choice, str):
        if choice not in STRATEGIES:
            raise InputError(
                f'suppliers, {supplier}: there is no strategy "{choice}". '
                f"{suggestion(choice, STRATEGIES)}"
            )
        choice = STRATEGIES[choice]
    strategy = choice() if isinstance(choice, type) else choice
    if not isinstance(strategy, Strategy):
        raise InputError(f"The strategy for {supplier} must be a subclass of cohaul.Strategy.")
    return strategy
