"""Students' names, and where they sit."""

import secrets
import unicodedata

from cohaul.classroom.case import Case, Members
from cohaul.classroom.records import Refused, Seat, Table

MOST_TABLES = 40
LONGEST_NAME = 24
_JOINERS = "\u200c\u200d"  # invisible, but part of the spelling in some scripts


def new_token() -> str:
    return secrets.token_urlsafe(18)


def checked_name(typed: str, tables: list[Table]) -> str:
    name = " ".join(unicodedata.normalize("NFC", typed).split())
    if not name.strip(_JOINERS) or len(name) > LONGEST_NAME:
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


def free_seat(case: Case, tables: list[Table], name: str, out: Members) -> tuple[Table, str]:
    """The seat that this name had, or else the first that is free, or one at a new table."""
    free = [(t, company) for t in tables for company, seat in t.seats.items() if not seat.token]
    own = [(t, c) for t, c in free if name and t.seats[c].student.casefold() == name.casefold()]
    if places := own or [(table, company) for table, company in free if company not in out]:
        return places[0]
    if len(tables) == MOST_TABLES:
        raise Refused(f"All {MOST_TABLES} tables are full.")
    return new_table(case, len(tables) + 1), next(c for c in case.companies if c not in out)


def new_table(case: Case, number: int) -> Table:
    return Table(number=number, seats={company: Seat() for company in case.companies})
