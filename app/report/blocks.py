"""The paragraphs and tables of which summaries and reports are made."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from cohaul.scenarios.labels import Labels


@dataclass(frozen=True)
class TextTable:
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    words: int = 1  # how many of the first columns hold words; the others hold figures
    spare: Sequence[int] = ()  # columns that a terminal leaves out in turn, until the rest fit


Block = str | TextTable
"""A part of a summary. A text may have several lines."""


def shortened(block: Block, labels: Labels) -> Block:
    """The block with labels in place of the suppliers' full names."""
    if isinstance(block, str):
        return labels.shortened(block)
    return replace(block, rows=[list(map(labels.shortened, row)) for row in block.rows])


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
