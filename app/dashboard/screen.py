"""The page. It looks at its session many times a second, and redraws what has changed."""

from typing import Any

from nicegui import app, events, ui

from cohaul.classroom.lessons.read import Task
from cohaul.dashboard import views
from cohaul.dashboard.addresses import (
    LESSONS,
    NEGOTIATION,
    PLAY,
    ROUTES,
    SEASONS,
    SHARES,
    TABS,
    VERDICT,
    addresses,
    tab_of,
)
from cohaul.dashboard.controls import Controls, Downloads, SeasonBar
from cohaul.dashboard.figures import in_labels
from cohaul.dashboard.lessons import lessons, reminder
from cohaul.dashboard.session import Session, Watch
from cohaul.dashboard.shares import shares
from cohaul.dashboard.views import closed_books, play
from cohaul.dashboard.widgets import Device, banner, button, link

OF_FINDINGS = {
    VERDICT: views.verdict,
    ROUTES: views.routes,
    NEGOTIATION: views.negotiation,
    SHARES: shares,
}
WITHOUT_CONTROLS = (PLAY, LESSONS)  # a player must not see the others' private figures
GLANCE_SECONDS = 0.1


class Screen:
    """One browser tab. screen.js reports its address, on connecting and when it changes."""

    def __init__(self, session: Session, address: str) -> None:
        self._session, self._address = session, address
        self._device: Device | None = None  # no view is drawn until it is known
        self._drawn: tuple[object, ...] = ()
        self._reminded: Task | None = None
        with ui.element("header").classes("top"):
            ui.label("cohaul").classes("brand")
            with ui.element("nav").props("role=tablist"):
                self._tabs = {at: link(name, at).props("role=tab") for at, name in TABS.items()}
            self._downloads = Downloads(session)
        with ui.element("div").classes("proposer"):
            with ui.element("div").classes("stage"):
                with ui.element("div") as self._preface:
                    self._reminder = ui.element("div")
                    with ui.element("section").classes("warnings") as self._warnings:
                        ui.label("Warnings on the input").classes("heading")
                        self._warning_lines = ui.label()
                self._season_bar = SeasonBar(session)
                self._view = ui.element("div").classes("view")
            with ui.element("div").classes("dock"):
                with ui.element("div").classes("progress") as self._progress:
                    with ui.element("div"):
                        self._task = ui.label()
                        self._bar = ui.linear_progress(show_value=False).props("instant-feedback")
                    button("Stop", session.stop)
                with ui.element("aside") as self._aside:
                    self._controls = Controls(session)
        session.pages += 1
        client = ui.context.client
        client.on_delete(session.close_page)
        client.on_connect(lambda: client.run_javascript("report()"))
        ui.on("arrived", self._arrive)
        self._glance()
        ui.timer(GLANCE_SECONDS, self._glance)

    @property
    def _tab(self) -> str:
        return tab_of(self._address)

    def _arrive(self, event: events.GenericEventArguments) -> None:
        address = event.args["address"]
        if address not in addresses():
            return
        if address != SEASONS:
            self._session.seasons.clear()
        self._address = address
        device = Device(bool(event.args["narrow"]), bool(event.args["touch"]))
        self._device = app.storage.client["device"] = device
        ui.page_title(f"{TABS[self._tab]} · cohaul")
        self._glance()

    def _glance(self) -> None:
        session, tab = self._session, self._tab
        if tab == SEASONS:
            session.show_seasons()
        for address, its_link in self._tabs.items():
            _mark(its_link, {"aria-selected": address == tab})
        self._controls.catch_up()
        self._season_bar.catch_up(tab == SEASONS and not session.playing)
        self._downloads.catch_up()
        for part in (self._aside, self._preface):
            part.set_visibility(tab not in WITHOUT_CONTROLS and not session.playing)
        self._catch_up_preface()
        own: dict[str, Watch[Any]] = {SEASONS: session.seasons, PLAY: session.game}
        watch = own.get(tab, session.verdict)
        busy = watch.busy  # read first: a job that ends just now is drawn at the next glance
        job = next((w.job for w in (watch, *session.watches) if w.busy), None)
        self._progress.set_visibility(job is not None)
        if job:
            self._task.set_text(job.task)
            self._bar.set_value(round(job.fraction, 2))
        if self._device is None:
            return
        if tab != LESSONS:
            self._catch_up_view(watch)
        elif self._is_new(self._address):
            with self._view.clear():
                lessons(session, self._address)
        _mark(self._view, {"aria-busy": busy, "data-stale": watch.stale and tab != LESSONS})

    def _catch_up_preface(self) -> None:
        session = self._session
        warnings = session.case.basis.warnings
        self._warning_lines.set_text("\n".join(warnings))
        self._warnings.set_visibility(bool(warnings))
        if session.task is not self._reminded:
            self._reminded = session.task
            with self._reminder.clear():
                if session.task:
                    reminder(session, session.task)

    def _catch_up_view(self, watch: Watch[Any]) -> None:
        session, tab = self._session, self._tab
        problem = in_labels(watch.job.problem) if watch.job else ""
        revision = session.revision if tab in (SHARES, PLAY) else None
        looks = (self._device, session.all_rules, session.playing, tab == PLAY and watch.busy)
        if self._is_new(tab, looks, watch.value, watch.stopped, problem, revision):
            with self._view.clear():
                if problem or watch.stopped:
                    banner("No answer" if problem else "Stopped", [problem], "unsure")
                    with ui.element("div").classes("bar"):
                        button("Solve again", watch.again)
                self._draw()

    def _is_new(self, *state: object) -> bool:
        drawn, self._drawn = self._drawn, state
        return state != drawn

    def _draw(self) -> None:
        session = self._session
        if session.playing:
            closed_books(session)
        elif self._tab == SEASONS:
            views.seasons(session)
        elif self._tab == PLAY:
            play(session)
        elif findings := session.findings:
            OF_FINDINGS[self._tab](session, findings)
        elif session.verdict.busy:
            banner("Planning the routes", ["Each supplier plans alone, and then they negotiate."])


def _mark(element: ui.element, flags: dict[str, bool]) -> None:
    marks = {name: str(flag).lower() for name, flag in flags.items()}
    if not marks.items() <= element.props.items():
        element.props.update(marks)
