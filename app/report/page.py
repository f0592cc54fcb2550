"""Paragraphs, tables and figures as one HTML file."""

import json
from collections.abc import Mapping, Sequence
from importlib.resources import files

import plotly.graph_objects as go
from jinja2 import Environment, PackageLoader, StrictUndefined
from plotly.offline import get_plotlyjs

from cohaul.charts.style import CONFIG, caption_of
from cohaul.report.blocks import Block, Front
from cohaul.report.fit import shrink_chart, shrink_to_fit

_TEMPLATES = Environment(
    loader=PackageLoader("cohaul.report", "."),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)


def page(
    title: str,
    blocks: Sequence[Block] = (),
    figures: Mapping[str, go.Figure] | None = None,
    front: Front | None = None,
) -> str:
    """Without a `front`, the first block is the verdict. A figure saves as SVG under its name."""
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
