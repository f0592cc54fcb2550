"""How a supplier bargains, applies, votes and moves."""

import math
from collections.abc import Sequence
from dataclasses import InitVar, dataclass, field
from itertools import pairwise
from numbers import Real

from numpy.random import Generator

from cohaul.agents.account import Account
from cohaul.agents.messages import Accept, Counter, Decline, Members, Reply
from cohaul.scenarios.arguments import plain
from cohaul.scenarios.errors import InputError, check_known
from cohaul.scenarios.ties import is_cheaper

OPENING_CLAIM = 0.1  # of the cost alone, or of the profit


@dataclass(frozen=True)
class Position:
    """What a supplier privately knows about an offer."""

    supplier: str
    cost: float  # all that it would pay in the season, true holding included
    cost_alone: float
    gain: float  # how far the offer beats its best alternative; negative if it falls short
    patient: bool  # it is a member that would sit through a losing season
    round: int  # of bargaining, from 1; 0 where the offer is final
    deadline: int  # the last round
    season: int = 1
    members: Members = ()  # the group on offer
    alliance: Members = ()  # the one that it began the season in
    moving: bool = False  # to accept is to choose a new group
    past: tuple[Account, ...] = field(default=(), repr=False)  # its seasons so far
    rng: InitVar[Generator | None] = None  # its own. It is no field, so `asdict` gives plain data

    def __post_init__(self, rng: Generator | None) -> None:
        object.__setattr__(self, "rng", rng)


class Strategy:
    """A supplier's decisions, truthful by default. Override `claim` to ask more, or any method."""

    def claim(self, position: Position) -> float:
        """The gain over its best alternative that the supplier demands in this round."""
        return 0.0

    def reply(self, position: Position) -> Reply:
        """While bargaining, ask for a rebate if the gain is below the claim. Otherwise accept an
        offer that is no loss, or any offer if the supplier would sit through a losing season."""
        if position.round and not (position.patient and position.round == position.deadline):
            shortfall = _claim(self, position) - position.gain
            if shortfall > 0:
                return Counter(position.supplier, shortfall)
        if position.gain >= 0 or position.patient:
            return Accept(position.supplier)
        return Decline(position.supplier)

    def pledge(self, position: Position, needed: float) -> float:
        """The most that the supplier will pay towards the rebates that others need."""
        return max(0.0, position.gain - _claim(self, position))

    def applies(self, position: Position) -> bool:
        """Whether an outsider applies to join on a quoted offer. By default, if it would accept."""
        return isinstance(self.reply(position), Accept)

    def votes(self, position: Position) -> bool:
        """Whether a member votes to admit an applicant. By default, yes unless it would lose."""
        return position.gain >= 0

    def moves(self, position: Position) -> bool:
        """Whether the supplier agrees to a breakaway or a merger. A binding offer follows."""
        return position.gain >= 0

    def lessons(self, past: Sequence[Account]) -> object:
        """The strategy's learnt state. A run counts as settled or cycling only if this repeats."""
        return None


def _claim(strategy: Strategy, position: Position) -> float:
    claim = plain(strategy.claim(position))
    if not isinstance(claim, Real) or math.isnan(claim):
        raise InputError(f"{position.supplier}'s strategy claims {claim!r}. Give an amount.")
    return float(claim)


class Conceder(Strategy):
    """A strategy whose claim falls linearly from a tenth of its cost alone to 0 at the deadline."""

    def claim(self, position: Position) -> float:
        rounds_left = (position.deadline - position.round) / (position.deadline - 1)
        return OPENING_CLAIM * abs(position.cost_alone) * rounds_left


class Hardliner(Strategy):
    """A strategy that demands a gain of a tenth of its cost alone, even if that breaks the deal."""

    def claim(self, position: Position) -> float:
        return OPENING_CLAIM * abs(position.cost_alone)


class Learner(Strategy):
    """A truthful strategy that never repeats a change of alliance that left it worse off."""

    def reply(self, position: Position) -> Reply:
        move = position.alliance, position.members
        if position.moving and move in self.regrets(position.past):
            return Decline(position.supplier)
        return super().reply(position)

    def lessons(self, past: Sequence[Account]) -> object:
        """The learnt state: the changes of alliance that it regrets, and its latest change."""
        moves = [(a.began_in, a.alliance) for a in past if a.gave_up is not None]
        return self.regrets(past), moves[-1:]

    def regrets(self, past: Sequence[Account]) -> frozenset[tuple[Members, Members]]:
        """The alliance changes (from, to) after which the supplier saved less than it gave up.
        Savings are relative to the cost alone, over all the seasons until its next change."""
        starts = [number for number, account in enumerate(past) if account.gave_up is not None]
        regrets = set()
        for start, end in pairwise([*starts, len(past)]):
            move, followed = past[start], past[start:end]
            alone, paid = sum(a.alone for a in followed), sum(a.pays for a in followed)
            seasons = alone / move.alone if move.alone else len(followed)
            if is_cheaper((move.gave_up or 0.0) * seasons, paid):
                regrets.add((move.began_in, move.alliance))
        return frozenset(regrets)


STRATEGIES: dict[str, type[Strategy]] = {
    "truthful": Strategy,
    "conceder": Conceder,
    "hardliner": Hardliner,
    "learner": Learner,
}


def strategy_for(supplier: str, choice: str | Strategy | type[Strategy]) -> Strategy:
    if isinstance(choice, str):
        check_known(choice, STRATEGIES, f"suppliers, {supplier}: there is no strategy {{}}.")
        choice = STRATEGIES[choice]
    strategy = choice() if isinstance(choice, type) else choice
    if not isinstance(strategy, Strategy):
        raise InputError(f"The strategy for {supplier} must be a subclass of cohaul.Strategy.")
    return strategy
