"""An alliance's life: when it begins, when it ends, and why."""

from collections.abc import Sequence
from typing import NamedTuple

from cohaul.agents.messages import Members
from cohaul.simulation.records import Season

FATES = ("standing", "departure", "member_left", "breakaway", "no_offer", "never_formed")


class Life(NamedTuple):
    fate: str
    founders: Members = ()
    formed: int | None = None  # the season
    seasons: int = 0  # in which it stood


def first_life(history: Sequence[Season], most: int) -> Life:
    """Of the first alliance to form within `most` seasons, followed for as many."""
    start = next((i for i, season in enumerate(history[:most]) if season.alliances), None)
    if start is None:
        return Life("never_formed")
    followed = history[start : start + most]
    members = founders = max(followed[0].alliances, key=len)
    for age, season in enumerate(followed[1:], 1):
        if not (heir := successor(members, season)):
            return Life(_why(members, season), founders, followed[0].number, age)
        members = heir
    return Life("standing", founders, followed[0].number, len(followed))


def successor(members: Members, season: Season) -> Members:
    """The alliance with at least two of these, and over half of those still in the market."""
    remaining = set(members) & season.accounts.keys()
    for alliance in season.alliances:
        if len(remaining.intersection(alliance)) > max(1, len(remaining) / 2):
            return alliance
    return ()


def _why(members: Members, season: Season) -> str:
    remaining = set(members) & season.accounts.keys()
    kinds = {move.kind for move in season.moves if remaining.intersection(move.suppliers)}
    if len(remaining) < 2:
        return "departure"
    if "breakaway" in kinds:
        return "breakaway"
    return "no_offer" if "no_offer" in kinds and "leaves" not in kinds else "member_left"
