"""Paragraphs, tables and figures as one HTML file."""

import json
import math
from collections.abc import Mapping, Sequence
from importlib.resources import files

import plotly.graph_objects as go
from jinja2 import Environment, PackageLoader, StrictUndefined
from plotly.offline import get_plotlyjs

from cohaul.charts.style import CONFIG, caption_of
from cohaul.report.blocks import Block, Front

_TEMPLATES = Environment(
    loader=PackageLoader("cohaul.report", "."),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
# In pixels and letters, as page.css lays the page out, with a wide font.
SHEET = 1130  # below the title
HEADING, ROW, LINE, LARGE_LINE = 54, 28, 22, 26
LETTERS, LARGE_LETTERS = 105, 85  # on a line
SMALLEST = 0.7  # a fuller page runs on to a second sheet


def page(
    title: str,
    blocks: Sequence[Block] = (),
    figures: Mapping[str, go.Figure] | None = None,
    front: Front | None = None,
) -> str:
    """The report's HTML. Without a `front`, the first block is the verdict."""
    figures = figures or {}
    return _TEMPLATES.get_template("page.html").render(
        title=title,
        front=front,
        shrink=shrink_to_fit(front) if front and blocks else 1,
        blocks=blocks,
        captions=[
            (caption_of(chart), shrink_chart(chart.layout.height)) for chart in figures.values()
        ],
        figures=[[name, json.loads(chart.to_json())] for name, chart in figures.items()],
        config=CONFIG,
        style=stylesheet(),
        plotly=get_plotlyjs() if figures else "",
    )


def blocks_html(blocks: Sequence[Block]) -> str:
    """Paragraphs and tables, with all their text escaped."""
    return _TEMPLATES.get_template("blocks.html").render(blocks=blocks)


def stylesheet() -> str:
    return files("cohaul.report").joinpath("page.css").read_text("utf-8")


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
