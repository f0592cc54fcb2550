"""One spelling for each name."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

from cohaul.scenarios.errors import shown
from cohaul.scenarios.names import tidy
from cohaul.scenarios.wording import listed


def _key(name: str) -> str:
    return tidy(name).casefold().replace(" ", "")


class Spellings:
    """Names that differ only in case or spacing are one name, as it is most often typed."""

    def __init__(self, what: str, typed: Iterable[str]) -> None:
        self._what = what
        self._groups: dict[str, list[str]] = defaultdict(list)
        for name, _ in Counter(typed).most_common():
            self._groups[_key(name)].append(name)
        self._usual = {n: tidy(names[0]) for names in self._groups.values() for n in names}

    def __getitem__(self, name: str) -> str:
        return self._usual[name]

    def join(self, name: str) -> str | None:
        """The usual spelling of a name from another list, if it is one of these."""
        if not (group := self._groups.get(_key(name))):
            return None
        group += [name] * (name not in group)
        return tidy(group[0])

    def remarks(self) -> Iterator[str]:
        for usual, *others in self._groups.values():
            if others:
                yield (
                    f"{listed(map(shown, others))} {'is' if len(others) == 1 else 'are'} taken to "
                    f"be the {self._what} {shown(tidy(usual))}, as only case or spacing differs."
                )
