"""Short, distinct labels for suppliers, and for groups of them. Files and JSON keep full names."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import count, takewhile

from cohaul.scenarios.wording import a_few

SHORT_NAME, LABEL_WIDTH, WORD_WIDTH, GROUP_WIDTH = 18, 12, 20, 40  # in terminal cells
ALWAYS_NAMED = 3  # a larger group may be named by who is missing from it
# A label neither begins nor ends with one of these.
_FILLERS = {"the", "and", "of", "de", "co", "company", "corp", "corporation", "inc", "llc", "ltd"}
_FILLERS |= {"incorporated", "limited", "plc", "gmbh", "ag", "sa", "bv"}
_COMPANY_FORM = re.compile("(集团)?(股份)?(有限(责任)?)?公司$|株式会社")


def text_width(text: str) -> int:
    """The width of a text in terminal cells, of which a Chinese character takes two."""
    letters = (letter for letter in text if not unicodedata.combining(letter))
    return sum(1 + (unicodedata.east_asian_width(letter) in "WF") for letter in letters)


class Labels:
    """Short labels for suppliers. A long name is cut to a part that no other name contains."""

    def __init__(self, names: Iterable[str]) -> None:
        self.names = tuple(names)
        self._labels = {name: name for name in self.names if text_width(name) <= SHORT_NAME}
        for name in (name for name in self.names if name not in self._labels):
            others = [other for other in self.names if other != name]
            pieces = list(_runs_of_words(name))
            if not pieces or text_width(name) > len(name):
                pieces = [*pieces, *_stretches(name, others)] or [name[:LABEL_WIDTH]]
            own = (piece for piece in pieces if not any(_has(other, piece) for other in others))
            numbered = (f"{pieces[0]} {number}" for number in count(2))
            taken = {label.casefold() for label in self._labels.values()}
            choices = (piece for kind in (own, pieces[:1], numbered) for piece in kind)
            self._labels[name] = next(piece for piece in choices if piece.casefold() not in taken)

    def __getitem__(self, name: str) -> str:
        return self._labels.get(name, name)

    def group(self, members: Sequence[str], among: Collection[str] = ()) -> str:
        """A group's label for a table or a chart: A+B, or all but C."""
        prefix, named = self._named(members, among)
        whole = "+".join(named)
        return prefix + (whole if text_width(prefix + whole) <= GROUP_WIDTH else _fitted(named))

    def listed(self, members: Sequence[str], among: Collection[str] = ()) -> str:
        """A group's label for a sentence: A and B, or all but C."""
        prefix, named = self._named(members, among)
        return prefix + _fitted(named)

    def opening(self, members: Sequence[str], among: Collection[str] = ()) -> str:
        """A group's label to begin a sentence: All but C. Suppliers' names keep their case."""
        prefix, named = self._named(members, among)
        return prefix.capitalize() + _fitted(named)

    def shortened(self, text: str) -> str:
        """The text with suppliers' full names, and groups written A+B, replaced by labels."""

        def short(found: re.Match[str]) -> str:
            members = self._name.findall(found[0])
            brief = text_width(found[0]) <= GROUP_WIDTH and all(self[n] == n for n in members)
            of = "the group of " if self._named(members, ())[0] else ""
            return found[0] if brief else of + self.group(members)

        name = self._name.pattern
        return re.sub(rf"{name}(?:\+{name})*", short, text) if self.names else text

    @property
    def evident(self) -> bool:
        """Whether each label is found in its own name alone, so that a reader needs no key."""
        pairs = self._labels.items()
        return all(
            _has(n, short) == (n == name)
            for name, short in pairs
            if short != name
            for n in self.names
        )

    def legend(self) -> list[str]:
        """The key to the shortened labels, as a list of one sentence, or [] if there are none."""
        pairs = [f"{self[name]} is {name}" for name in self.names if self[name] != name]
        return [f"{'; '.join(pairs)}."] if pairs else []

    @cached_property
    def _name(self) -> re.Pattern[str]:
        longest_first = sorted(self.names, key=len, reverse=True)
        return re.compile(rf"(?<!\w)(?:{'|'.join(map(re.escape, longest_first))})(?!\w)")

    def _named(self, members: Sequence[str], among: Collection[str]) -> tuple[str, list[str]]:
        missing = [self[name] for name in among or self.names if name not in members]
        if len(members) <= max(ALWAYS_NAMED, len(missing)):
            return "", [self[name] for name in members]
        return ("all but ", missing) if missing else (f"all {len(members)}", [])


def _fitted(labels: Sequence[str]) -> str:
    """A list of as many labels as fit the width, with a count of the rest."""
    lists = [a_few(labels, most) for most in range(max(2, len(labels)), 1, -1)]
    return next((text for text in lists if text_width(text) <= GROUP_WIDTH), lists[-1])


def _runs_of_words(name: str) -> Iterator[str]:
    """Candidate labels: from each word in turn, as many words as fit before any punctuation."""
    for phrase in re.split(r"[,;/()（）]|\s[-–]\s", name):
        words = phrase.split()
        for first in (n for n, word in enumerate(words) if not _is_filler(word)):
            runs = (words[first:end] for end in range(len(words), first, -1))
            whole_words = (" ".join(run) for run in runs if not _is_filler(run[-1]))
            run = next((r for r in whole_words if text_width(r) <= LABEL_WIDTH), words[first])
            if text_width(run) <= (WORD_WIDTH if text_width(run) <= len(run) else LABEL_WIDTH):
                yield run


def _is_filler(word: str) -> bool:
    return word.casefold().replace(".", "") in _FILLERS or not any(map(str.isalnum, word))


def _stretches(name: str, others: Sequence[str]) -> Iterator[str]:
    """Candidate labels for a name without spaces: its start, and the part that others lack."""
    bare = _COMPANY_FORM.sub("", name)
    shared = max((_letters_in_common(bare, other) for other in others), default=0)
    stretches = bare, bare[min(shared, max(0, len(bare) - 2)) :]
    for stretch in sorted(stretches, key=lambda text: text_width(text) > LABEL_WIDTH):
        while text_width(stretch) > LABEL_WIDTH:
            stretch = stretch[:-1]
        if stretch.strip():
            yield stretch.strip()


def _letters_in_common(one: str, other: str) -> int:
    return len(list(takewhile(lambda pair: pair[0] == pair[1], zip(one, other, strict=False))))


def _has(name: str, piece: str) -> bool:
    edged = rf"(?<![a-z0-9]){re.escape(piece.casefold())}(?![a-z0-9])"
    return re.search(edged, name.casefold()) is not None
