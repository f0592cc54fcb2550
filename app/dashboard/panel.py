"""The frame of the controls: their groups, their redrawing, and errors beside a control."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from nicegui import ui

from cohaul.dashboard.figures import Figure, figure_of, in_labels
from cohaul.dashboard.session import Session
from cohaul.dashboard.widgets import bring_into_view, number

GROUPS = ("Scenario", "Terms", "Suppliers", "Fleet", "Goods")


class Panel:
    """The dashboard's panel of controls, redrawn when the settings are changed from elsewhere.

    A wide screen shows every group of controls. A phone shows one at a time, under the view.
    """

    def __init__(self, session: Session, draw: Callable[[], None]) -> None:
        self._session, self._draw = session, draw
        self._revision = -1
        self._opened = ""  # the group
        self._refused = ""  # the control
        self._notice: ui.label | None = None
        self._groups = ui.element("div").classes("controls")
        with ui.element("div").classes("group-buttons"):
            self._buttons = {
                name: ui.button(name, on_click=partial(self._toggle, name)) for name in GROUPS
            }
        for button in self._buttons.values():
            button.props("flat no-caps aria-expanded=false")

    def catch_up(self) -> None:
        if self._revision != self._session.revision:
            self._revision, self._notice = self._session.revision, None
            with self._groups.clear():
                self._draw()

    def redraw(self) -> None:
        self._revision = -1

    def group(self, name: str) -> ui.element:
        look = "group open" if name == self._opened else "group"
        with ui.element("section").classes(look) as group:
            ui.label(name).classes("heading")
        return group

    def notice(self, control: str) -> None:
        """Show the error here, if this control's last change was refused."""
        if self._session.notice and control == self._refused:
            self._notice = ui.label(self._session.notice).classes("notice").props("role=alert")
            bring_into_view(self._notice)

    def field(self, table: str, names: tuple[str, ...], record: object, field: str) -> None:
        """A numeric control for a field of the scenario. `names` identify its row."""
        parts = [*([] if table == "settings" else [table]), *(f'"{n}"' for n in names), field]
        figure, change = figure_of(table, field), self.setter(".".join(parts))
        self.figure(figure, getattr(record, field), change, *names)

    def figure(
        self, figure: Figure, value: float | None, change: Callable[[str, Any], None], *names: str
    ) -> None:
        label = figure.label.format(*names)

        def commit(typed: float | None) -> None:
            if fault := figure.fault(meant := figure.meant(typed)):
                self.refuse(label, f"{label} {fault}")
            else:
                change(label, meant)

        number(label, figure.typed(value), commit, figure.unit).props["placeholder"] = figure.empty
        self.notice(label)

    def setter(self, path: str) -> Callable[[str, Any], None]:
        def change(control: str, value: object) -> None:
            self.choose(control, changes={**self._session.choices.changes, path: value})

        return change

    def choose(self, control: str, **choices: Any) -> None:
        """Apply a control's change. If it is refused, the panel is redrawn with the old value."""
        session = self._session
        session.choose(replace(session.choices, **choices))
        if session.notice:
            reason = session.notice.splitlines()[0].split(": ", 1)[-1]  # without its file and row
            self.refuse(control, f"{control} is unchanged: {in_labels(reason)}")
        else:
            self._revision += 1
            if self._notice:
                self._notice.set_visibility(False)

    def refuse(self, control: str, notice: str) -> None:
        self._refused = control
        self._session.refuse(notice)

    def _toggle(self, group: str) -> None:
        self._opened = "" if group == self._opened else group
        for name, button in self._buttons.items():
            button.props(f"aria-expanded={str(name == self._opened).lower()}")
        self.redraw()
        self.catch_up()
