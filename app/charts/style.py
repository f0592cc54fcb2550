"""What all charts share: colours, layout, and users' text made safe for plotly."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import cycle
from typing import Any

import plotly.graph_objects as go

Colours = Mapping[str, str]  # by supplier
Trace = dict[str, Any]

# Okabe and Ito's colours, then some of Paul Tol's. Both sets are made for colour-blind readers.
PALETTE = (
    *("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00"),
    *("#332288", "#999933", "#882255", "#44AA99", "#661100", "#AA4499"),
)
INK, MUTED, FAINT = "#1F2933", "#66727F", "#E4E8EC"
GOOD, BAD, UNSURE = "#1B6F8A", "#B93A26", "#946C00"
FONT = "system-ui, -apple-system, 'Segoe UI', Roboto, 'Noto Sans', sans-serif"

CONFIG = {
    "displaylogo": False,
    "responsive": True,
    "modeBarButtons": [["toImage", "resetScale2d"]],
    "toImageButtonOptions": {"format": "svg"},
}
"""For plotly.js. The buttons are listed so that none can send a chart anywhere."""

_AXIS = {
    "gridcolor": FAINT,
    "zerolinecolor": MUTED,
    "zerolinewidth": 1,
    "automargin": True,
    "separatethousands": True,
    "exponentformat": "none",
    "title": {"font": {"color": MUTED, "size": 13}, "standoff": 8},
}
_TEMPLATE = {
    "layout": {
        "font": {"family": FONT, "size": 14, "color": INK},
        "title": {"x": 0, "xref": "container", "y": 1, "yanchor": "top", "pad": {"t": 12, "l": 4}},
        "colorway": PALETTE,
        "paper_bgcolor": "white",
        "plot_bgcolor": "white",
        "margin": {"l": 10, "r": 20, "t": 50, "b": 10},
        "legend": {"orientation": "h", "x": 0, "y": 0, "yref": "container", "yanchor": "bottom"},
        "hoverlabel": {"bgcolor": "white", "font": {"color": INK}, "align": "left"},
        "hovermode": "closest",
        "xaxis": _AXIS,
        "yaxis": _AXIS,
    }
}
_MARKUP = {ord(character): f"&#{ord(character)};" for character in "&<>$%"}


def colours(suppliers: Iterable[str]) -> dict[str, str]:
    """A colour for each name. Pass all the suppliers, so that each keeps its own in every chart."""
    return dict(zip(suppliers, cycle(PALETTE)))


def tint(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def plain(text: object) -> str:
    """Text that plotly shows as it is, and never reads as a tag, a formula or a template."""
    return str(text).translate(_MARKUP)


def with_unit(quantity: str, unit: str | None) -> str:
    return plain(f"{quantity} ({unit})" if unit else quantity)


def key(name: str, **look: Any) -> Trace:
    """An entry in the legend, with nothing drawn."""
    return {"name": plain(name), "x": [None], "y": [None], "mode": "markers"} | look


def rows(names: Sequence[str]) -> Trace:
    """Plotly settings for a y axis that lists the names from the top down, at 0, 1, 2..."""
    return {
        "tickvals": list(range(len(names))),
        "ticktext": [plain(name) for name in names],
        "range": [len(names) - 0.5, -0.5],
        "ticklabelstandoff": 6,
        "showgrid": False,
        "zeroline": False,
    }


def figure(
    title: str, traces: Iterable[Any] = (), *, caption: str = "", height: int = 400, **layout: Any
) -> go.Figure:
    """A figure in the house style. Pages print `caption` under it. Both texts are plain."""
    heading = {"text": plain(title), "font": {"size": 17, "weight": 600}}
    house = {"template": _TEMPLATE, "title": heading, "height": height}
    return go.Figure(list(traces), house | {"meta": {"caption": caption}} | layout)


def caption_of(chart: go.Figure) -> str:
    meta = chart.layout.meta
    return str(meta.get("caption", "")) if isinstance(meta, dict) else ""
