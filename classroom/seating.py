"""Students' names, and where they sit."""

import secrets
import unicodedata

from cohaul.classroom.case import Case, Members
from cohaul.classroom.records import GameTable, Refused, Seat

MOST_TABLES = 40
LONGEST_NAME = 24
_JOINERS = "\u200c\u200d"  # invisible, but part of the spelling in some scripts
_BLANKS = " \u115f\u1160\u2800\u3164\uffa0"


def new_token() -> str:
    return secrets.token_urlsafe(18)


def checked_name(typed: str, tables: list[GameTable]) -> str:
    name = " ".join(unicodedata.normalize("NFC", typed).split())
    if not name.strip(_JOINERS + _BLANKS) or len(name) > LONGEST_NAME:
        raise Refused(f"Give a name of 1 to {LONGEST_NAME} characters.")
    if any(unicodedata.category(c) in ("Cc", "Cf", "Cs") and c not in _JOINERS for c in name):
        raise Refused("That name has a character that cannot be shown. Type it again.")
    seated = (seat.student for table in tables for seat in table.seats.values() if seat.token)
    if name.casefold() in {"agent", *(other.casefold() for other in seated)}:
        raise Refused(
            f"The name {name} is taken. Add an initial. If that seat is yours, ask the teacher to "
            "free it, and join again."
        )
    return name


def own_seat(tables: list[GameTable], name: str) -> tuple[GameTable, str] | None:
    """The seat that this name had before it was freed."""
    own = (p for p in _free(tables) if p[0].seats[p[1]].student.casefold() == name.casefold())
    return next(own, None)


def free_seat(case: Case, tables: list[GameTable], out: Members) -> tuple[GameTable, str]:
    """A seat for a newcomer: a never-used one, or else a freed one, or else one at a new table."""
    if places := [(table, company) for table, company in _free(tables) if company not in out]:
        return min(places, key=lambda place: bool(place[0].seats[place[1]].student))
    if len(tables) == MOST_TABLES:
        raise Refused(f"All {MOST_TABLES} tables are full.")
    return new_table(case, len(tables) + 1), next(c for c in case.companies if c not in out)


def new_table(case: Case, number: int) -> GameTable:
    return GameTable(number=number, seats={company: Seat() for company in case.companies})


def _free(tables: list[GameTable]) -> list[tuple[GameTable, str]]:
    return [(t, company) for t in tables for company, seat in t.seats.items() if not seat.token]
