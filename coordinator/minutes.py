"""The coordinator's record of what happened in a season, in order."""

from collections.abc import Mapping
from dataclasses import dataclass

from cohaul.agents.messages import Ballot, Invitation, Members, Offer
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


@dataclass(frozen=True)
class Regrouped:
    """A group whose members all gain broke away, or alliances merged."""

    invitations: Mapping[str, Invitation]


Minute = Offered | NotOffered | StayedOut | Applied | Regrouped
