"""The coordinator's record of what happened in a season, in order."""

from collections.abc import Mapping
from dataclasses import dataclass

from cohaul.agents.messages import Ballot, Members, Offer
from cohaul.coordinator.bargaining import Round


@dataclass(frozen=True)
class Offered:
    """A group was made binding offers: to form an alliance, or to renew one that stands."""

    round: Round
    forming: bool


@dataclass(frozen=True)
class NotOffered:
    members: Members
    reason: str


@dataclass(frozen=True)
class NoOtherPlan:
    """Replanning found no other plan to offer a group that declined the cheapest one."""

    members: Members
    reason: str


@dataclass(frozen=True)
class StayedOut:
    """An outsider found even its best quote too dear."""

    supplier: str
    quotes: tuple[Offer, ...]


@dataclass(frozen=True)
class Applied:
    supplier: str
    quote: Offer
    ballots: Mapping[str, Ballot]  # empty under open admission
    against: Members
    admitted: bool
    won_over: Members = ()  # by side payments


@dataclass(frozen=True)
class Regrouped:
    """A group whose members all gain broke away, or alliances merged."""

    round: Round


@dataclass(frozen=True)
class GaveNotice:
    """A group would have broken away, but for the notice that its leavers owe."""

    round: Round
    leavers: Members


@dataclass(frozen=True)
class Outbid:
    """Groups that would have broken away were paid to stay. New offers follow."""

    asks: Mapping[Members, float]


LogEntry = (
    Offered | NotOffered | NoOtherPlan | StayedOut | Applied | Regrouped | GaveNotice | Outbid
)
