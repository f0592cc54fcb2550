"""Tidying, ordering and splitting names."""

import re
import unicodedata
from collections.abc import Collection, Iterable
from functools import lru_cache

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff"))
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
LONGEST_NAME = 200


@lru_cache(maxsize=16_384)
def tidy(name: str) -> str:
    """The name without stray spaces, so that two names that look alike are alike."""
    return unicodedata.normalize("NFC", " ".join(name.translate(_INVISIBLE).split()))


def name_fault(name: str) -> str | None:
    """Why a tidied name cannot be used, as the end of a sentence."""
    if not name:
        return "is empty. Give a name."
    if len(name) > LONGEST_NAME:
        return f"is over {LONGEST_NAME} characters long. Shorten it."
    return "has a control character in it. Type it again." if _UNPRINTABLE.search(name) else None


def natural_key(name: str) -> tuple[list[str | int], str]:
    """A sort key that orders the numbers in names by value, so that R2 precedes R10."""
    parts = re.split(r"([0-9]{1,200})", name.casefold())
    return [int(part) if i % 2 else part for i, part in enumerate(parts)], name


def in_natural_order(names: Iterable[str]) -> tuple[str, ...]:
    return tuple(sorted(names, key=natural_key))


def split_names(text: str, known: Collection[str]) -> list[str]:
    """Split `A+B` or `A,B` into names, but not at a comma inside a `known` name."""
    names = []
    for part in text.split("+"):
        pieces = part.split(",", 500)
        while pieces:
            runs = (n for n in range(len(pieces), 1, -1) if tidy(",".join(pieces[:n])) in known)
            length = next(runs, 1)
            names.append(tidy(",".join(pieces[:length])))
            del pieces[:length]
    return [name for name in names if name]
