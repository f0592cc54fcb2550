"""Parts that several views use, fitted to the device. Users' text reaches the page only as text."""

import re
import textwrap
from collections.abc import Callable, Mapping, Sequence
from copy import deepcopy
from typing import Any, NamedTuple

from nicegui import app, ui

from cohaul.dashboard.questions import Drawing
from cohaul.report.blocks import Block
from cohaul.report.page import blocks_html

FIELD = "dense outlined"
TITLE_LETTERS, NAME_LETTERS = 32, 14  # in a line
LINE, AROUND_ROWS = 17, 170  # in pixels
MAP, MAP_GAP, MAP_TOP, MAP_BOTTOM = 290, 40, 105, 100  # in pixels


def card(heading: str = "") -> ui.element:
    with ui.element("section").classes("card") as section:
        if heading:
            ui.label(heading).classes("heading")
    return section


def text(*blocks: Block) -> None:
    ui.html(blocks_html(blocks), sanitize=False)  # the template has escaped it


def banner(headline: str, lines: Sequence[str], tone: str = "plain") -> None:
    with ui.element("section").classes(f"verdict {tone}").props("role=status"):
        text("\n".join([headline, *lines]))


def _chart(drawing: Drawing) -> None:
    drawing = fitted(drawing, app.storage.client["device"])
    ui.plotly(drawing).style(f"height: {drawing['layout']['height']}px")
    ui.label(drawing["layout"]["meta"]["caption"]).classes("caption")


def charts(drawn: Mapping[str, Drawing], *names: str) -> None:
    """Draw those of the named charts that are in `drawn`, side by side where they fit."""
    if present := [name for name in names if name in drawn]:
        with ui.element("div").classes("pair"):
            for name in present:
                with card().classes(f"chart-{name}"):
                    _chart(drawn[name])


def button(label: str, action: Callable[[], Any], look: str = "outline") -> ui.button:
    return ui.button(label, on_click=action).props(f"{look} no-caps")


def number(label: str, value: float | None, changed: Callable[[Any], Any], unit: str = "") -> Any:
    """A numeric field. It reports on Enter or on leaving, so half a figure starts no solve."""
    field = ui.number(label, value=value, suffix=unit or None, step=None)
    field.props(f"{FIELD} stack-label step=any")

    def commit() -> None:
        nonlocal value
        if field.value != value:
            value = field.value
            changed(value)

    return field.on("blur", commit).on("keydown.enter", commit)


def select(label: str, options: Any, value: Any, changed: Callable[[Any], Any]) -> ui.select:
    known = value if value in options else None
    field = ui.select(options, label=label, value=known, on_change=lambda e: changed(e.value))
    return field.props(f"{FIELD} options-dense")


def switch(label: str, value: bool, changed: Callable[[bool], Any]) -> ui.switch:
    return ui.switch(label, value=value, on_change=lambda e: changed(bool(e.value))).props("dense")


def bring_into_view(element: ui.element, where: str = "nearest") -> None:
    ui.run_javascript(f"bringIntoView({element.id}, '{where}')")


def link(label: str, address: str) -> ui.link:
    """A link to another view, which opens without a reload."""
    return ui.link(label, address).classes("inward")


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
