"""What is too large or too new to be read. A file that states no format is format 1."""

from numbers import Real

from cohaul.scenarios.errors import InputError, shown

MOST = {
    "suppliers": 60,
    "retailers": 2_000,
    "periods": 60,
    "demand pairs": 10_000,
    "orders": 200_000,
    "seasons": 104,
    "words in needs": 60,  # the search keeps a set of them in one 64-bit number
}
MOST_MEGABYTES = 50
MOST_MEGABYTES_UNZIPPED = 200
MOST_REPEATS = 10_000  # even one is a fault, but up to here each is named
NEWEST = {"scenario": 1, "plan": 1}


def check_count(place: str, what: str, count: float) -> None:
    if count > MOST[what]:
        raise InputError(
            f"{place}: over the limit of {MOST[what]:,} {what}. Merge some, or split the study."
        )


def check_repeats(place: str, count: int) -> None:
    if count > MOST_REPEATS:
        raise InputError(f"{place}: over {MOST_REPEATS:,} rows repeat others. Give each once.")


def check_size(place: str, size: int, *, unzipped: bool = False) -> None:
    megabytes = MOST_MEGABYTES_UNZIPPED if unzipped else MOST_MEGABYTES
    if size > megabytes * 1_000_000:
        raise InputError(
            f"{place}: over the limit of {megabytes} MB{' unzipped' if unzipped else ''}. "
            "Remove what the scenario does not need, or give coordinates instead of distances."
        )


def check_format(place: str, kind: str, stated: object) -> None:
    """Refuse a format that is invalid or too new. Call it first, as other faults may follow."""
    if stated is None:
        return
    if isinstance(stated, bool) or not isinstance(stated, Real) or stated % 1 or stated < 1:
        raise InputError(
            f"{place}: format {shown(stated)} is not a whole number above 0. "
            f"Write {NEWEST[kind]}, without quotes, or leave it out."
        )
    if not stated <= NEWEST[kind]:
        raise InputError(
            f"{place}: this {kind} is in format {shown(stated)}, which is newer than this cohaul "
            f"reads ({NEWEST[kind]}). Upgrade cohaul."
        )
