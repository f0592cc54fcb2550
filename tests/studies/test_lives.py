from types import SimpleNamespace

import pytest

from cohaul.simulation.records import Move
from cohaul.studies.lives import first_life


def history(*seasons):
    """Each is like "AB C leaves:C": alliances, those on their own, and moves."""
    return [
        SimpleNamespace(
            number=number,
            alliances=tuple(tuple(w) for w in text.split() if len(w) > 1 and ":" not in w),
            accounts={name: None for w in text.split() if ":" not in w for name in w},
            moves=[
                Move(number, kind, tuple(who), "")
                for kind, who in (w.split(":") for w in text.split() if ":" in w)
            ],
        )
        for number, text in enumerate(seasons, 1)
    ]


@pytest.mark.parametrize(
    ("seasons", "life", "fate"),
    [
        (["AB", "ABC", "BCD", "CDE"], 4, "standing"),  # no founder is left
        (["AB CD", "ABCD merge:ABCD", "ABCD", "ABCD"], 4, "standing"),
        (["ABCDE", "AB", "AB", "AB"], 4, "standing"),  # all who are in the market stay
        (["ABCDE", "ABC DE breakaway:DE", "AB C DE leaves:C", "AB C DE"], 4, "standing"),
        (["AB C", "AB C", "AC"], 2, "departure"),
        (["ABCD", "AB CD breakaway:AB"], 1, "breakaway"),
        (["AB C", "A BC breakaway:BC"], 1, "breakaway"),
        (["ABC", "A B leaves:B"], 1, "member_left"),
        (["AB CDEF", "AB CD E F leaves:E leaves:F"], 1, "member_left"),  # the largest is followed
        (["AB", "A B no_offer:AB", "AB"], 1, "no_offer"),
        (["A B", "A B", "A B", "AB", "AB", "AB", "AB", "A"], 4, "standing"),
        (["A B", "A B", "A B", "A B", "AB"], 0, "never_formed"),
    ],
)
def test_when_and_why_an_alliance_ends(seasons, life, fate):
    found = first_life(history(*seasons), most=4)
    assert (found.seasons, found.fate) == (life, fate)
