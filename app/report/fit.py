"""How far to shrink a first page or a chart, so that it prints on one sheet of A4."""

import math

from cohaul.report.blocks import Block, Front

# In pixels and letters, as page.css lays the page out, with a wide font.
SHEET = 1130  # below the title
HEADING, ROW, LINE, LARGE_LINE = 54, 28, 22, 26
LETTERS, LARGE_LETTERS = 105, 85  # on a line
SMALLEST = 0.7  # a fuller page runs on to a second sheet


def shrink_to_fit(front: Front) -> float:
    height = HEADING + sum(LARGE_LINE * _lines(text, LARGE_LETTERS) for text in front.decision)
    for section in front.sections:
        height += HEADING + sum(map(_height, section.blocks))
    return round(max(SMALLEST, min(1.0, SHEET / height)), 2)


def shrink_chart(height: float | None) -> float:
    return round(min(1.0, SHEET / (height or SHEET)), 2)


def _height(block: Block) -> int:
    if isinstance(block, str):
        return sum(LINE * _lines(text, LETTERS) for text in block.splitlines())
    rows = [block.header, *block.rows]
    return sum(ROW + LINE * (_lines("   ".join(row), LETTERS) - 1) for row in rows)


def _lines(text: str, letters: int) -> int:
    return math.ceil(len(text) / letters)
