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
