"""One spelling for each name."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from functools import lru_cache

from cohaul.scenarios.errors import shown
from cohaul.scenarios.names import tidy
from cohaul.scenarios.wording import listed

_MARKS = re.compile(r"[.,。](?!\d)| ")  # 1.5 is not 15


@lru_cache(maxsize=65_536)
def spelling_key(name: str) -> str:
    """A key equal for names that differ only in case, spacing, width, full stops or commas."""
    return _MARKS.sub("", unicodedata.normalize("NFKC", tidy(name)).casefold()) or name


@lru_cache(maxsize=65_536)
def number_key(name: str) -> str:
    """A `spelling_key` that also equates 007, 7 and 7.0, which spreadsheets interchange."""
    found = re.fullmatch(r"0*(\d+)(\.0+)?", key := spelling_key(name))
    return found[1] if found else key


class Spellings:
    """Maps the variant spellings of each name to the one that is typed most often."""

    def __init__(self, what: str, typed: Iterable[str]) -> None:
        self._what = what
        self._groups: dict[str, list[str]] = defaultdict(list)
        for name, _ in Counter(typed).most_common():
            self._groups[spelling_key(name)].append(name)
        self._usual = {n: tidy(names[0]) for names in self._groups.values() for n in names}

    def __getitem__(self, name: str) -> str:
        return self._usual[name]

    def add(self, name: str) -> None:
        """Record another spelling of a name that is already known. Unknown names are ignored."""
        if (group := self._groups.get(spelling_key(name))) and name not in group:
            group.append(name)

    def remarks(self) -> Iterator[str]:
        for usual, *others in self._groups.values():
            if others:
                yield (
                    f"{listed(map(shown, others))} {'is' if len(others) == 1 else 'are'} taken to "
                    f"be the {self._what} {shown(tidy(usual))}, as only case, spacing or "
                    "punctuation differs."
                )
