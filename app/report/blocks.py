"""The paragraphs and tables of which summaries and reports are made."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Grid:
    """A small table of text, ready to show."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    words: int = 1  # how many of the first columns hold words; the others hold figures


Block = str | Grid
"""A part of a summary. A text may have several lines."""


@dataclass(frozen=True)
class Section:
    heading: str
    blocks: Sequence[Block]
    look: str = ""  # a class in page.css


@dataclass(frozen=True)
class Front:
    """What a reader sees first: a decision, and the sections that support it."""

    decision: Sequence[str]  # the headline, and then its grounds
    tone: str  # good, bad, unsure or plain
    sections: Sequence[Section]
