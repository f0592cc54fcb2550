"""Charts refitted to a narrow screen, and to a finger."""

import re
import textwrap
from copy import deepcopy
from typing import Any, NamedTuple

from cohaul.dashboard.questions import Drawing

TITLE_LETTERS, NAME_LETTERS = 32, 14  # in a line
LINE, AROUND_ROWS = 17, 170  # in pixels
MAP, MAP_GAP, MAP_TOP, MAP_BOTTOM = 290, 40, 105, 100  # in pixels


class Device(NamedTuple):
    narrow: bool
    touch: bool


def fitted(drawing: Drawing, device: Device) -> Drawing:
    """A copy of a drawing that suits the device. The original is shared by all browsers."""
    if not any(device):
        return drawing
    layout = deepcopy(drawing["layout"]) | {"dragmode": False}  # a drag then scrolls the page
    if device.narrow:
        _narrow(layout)
    return drawing | {"layout": layout, "config": drawing["config"] | {"displayModeBar": False}}


def _narrow(layout: dict[str, Any]) -> None:
    title = layout["title"]
    lines = textwrap.wrap(title["text"], TITLE_LETTERS, break_long_words=False)
    title |= {"text": "<br>".join(lines), "font": title["font"] | {"size": 15}}
    layout["font"] = {"size": 12}
    margin = layout.setdefault("margin", {})
    margin["t"] = margin.get("t", 50) + LINE * (len(lines) - 1)
    if "r" in margin:  # for figures beside the bars
        margin["r"] += 15
    if "ticktext" in layout["yaxis"]:
        _wrap_names(layout)
    for menu in layout.get("updatemenus", ()):
        menu |= {"type": "dropdown", "direction": "down", "x": 0, "xanchor": "left"}
    if "domain" in layout["xaxis"]:
        _stack_maps(layout)


def _wrap_names(layout: dict[str, Any]) -> None:
    """Wrap the names beside the rows, so that long ones leave room for the bars."""
    names = [
        textwrap.wrap(name.replace("+", " + "), NAME_LETTERS, break_long_words=False)
        for name in layout["yaxis"]["ticktext"]
    ]
    layout["yaxis"]["ticktext"] = ["<br>".join(lines).replace(" + ", "+") for lines in names]
    tallest = max(map(len, names), default=0)
    layout["height"] = max(layout["height"], AROUND_ROWS + LINE * tallest * len(names))


def _stack_maps(layout: dict[str, Any]) -> None:
    suffixes = [name[5:] for name in sorted(layout) if re.fullmatch(r"xaxis\d*", name)]
    inside = len(suffixes) * (MAP + MAP_GAP) - MAP_GAP
    layout |= {"height": MAP_TOP + inside + MAP_BOTTOM, "margin": {"t": MAP_TOP, "b": MAP_BOTTOM}}
    for number, (suffix, heading) in enumerate(zip(suffixes, layout["annotations"], strict=True)):
        top = inside - number * (MAP + MAP_GAP)
        bare = {"showticklabels": False, "title": None}
        layout[f"xaxis{suffix}"] |= {"domain": [0, 1]} | bare
        layout[f"yaxis{suffix}"] |= {"domain": [(top - MAP) / inside, top / inside]} | bare
        heading |= {"x": 0, "y": top / inside}
