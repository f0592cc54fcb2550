"""The controls of the Seasons view. They outlive its redraws, so that no click is lost to one."""

from functools import partial

from nicegui import ui

from cohaul.dashboard.session import MOST_SEASONS, Session
from cohaul.dashboard.widgets import button, select

ADMISSIONS = ["open", "majority", "unanimous"]


class SeasonBar:
    def __init__(self, session: Session) -> None:
        self._session = session
        terms = session.case.scenario.alliance
        with ui.element("div").classes("bar season-bar") as self._bar:
            self._previous = button("Previous season", partial(session.step, -1))
            self._next = button("Next season", partial(session.step, 1), "unelevated")
            ui.space()
            admit = partial(self._change, "admission")
            self._admission = select("Admission", ADMISSIONS, terms.admission, admit)
            self._breakaways = ui.switch(
                "Groups may break away",
                value=terms.breakaways,
                on_change=lambda event: self._change("breakaways", event.value),
            )

    def catch_up(self, on_show: bool) -> None:
        session, terms = self._session, self._session.case.scenario.alliance
        self._bar.set_visibility(on_show)
        self._previous.set_enabled(session.season > 1)
        self._next.set_enabled(session.season < MOST_SEASONS)
        self._admission.set_value(terms.admission)
        self._breakaways.set_value(terms.breakaways)

    def _change(self, term: str, value: object) -> None:
        if value != getattr(self._session.case.scenario.alliance, term):
            self._session.change(f"alliance.{term}", value)
