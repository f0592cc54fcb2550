"""The largest input that is read."""

from cohaul.scenarios.errors import InputError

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
