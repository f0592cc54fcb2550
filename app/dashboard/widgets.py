"""Parts that several views use. Users' text reaches the page only as text."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from nicegui import app, ui

from cohaul.dashboard.devices import fitted
from cohaul.dashboard.questions import Drawing
from cohaul.report.blocks import Block
from cohaul.report.page import blocks_html

FIELD = "dense outlined"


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
