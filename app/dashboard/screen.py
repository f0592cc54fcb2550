"""The page. It looks at its session many times a second, and redraws what has changed."""

from functools import partial
from typing import Any

from nicegui import run, ui

from cohaul.dashboard import views
from cohaul.dashboard.controls import Controls
from cohaul.dashboard.play import play
from cohaul.dashboard.season_bar import SeasonBar
from cohaul.dashboard.session import Session, Watch
from cohaul.dashboard.shares import shares
from cohaul.dashboard.transfers import scenario_file
from cohaul.dashboard.widgets import banner, button

SHARES, PLAY = "Set the shares", "Play a supplier"
TABS = ("Verdict", "Routes and stock", "Negotiation", "Seasons", SHARES, PLAY)
OF_FINDINGS = {
    "Verdict": views.verdict,
    "Routes and stock": views.routes,
    "Negotiation": views.negotiation,
    SHARES: shares,
}
GLANCE_SECONDS = 0.1


class Screen:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._drawn: tuple[object, ...] = ()
        with ui.header().classes("top"):
            ui.label("cohaul").classes("brand")
            with ui.tabs(on_change=lambda e: self._turn_to(e.value)) as tabs:
                for name in TABS:
                    ui.tab(name)
            self._tabs = tabs.props("no-caps align=left outside-arrows")
            self._downloads()
        with ui.element("div").classes("desk"):
            with ui.element("aside") as self._aside:
                self._controls = Controls(session)
            with ui.element("div").classes("stage"):
                self._notice = ui.label().classes("notice").props("role=alert")
                with ui.element("section").classes("warnings") as self._warnings:
                    ui.label("Warnings on the input").classes("heading")
                    self._warning_lines = ui.label()
                self._season_bar = SeasonBar(session)
                self._view = ui.element("div").classes("view")
        with ui.element("div").classes("progress") as self._progress:
            with ui.element("div"):
                self._task = ui.label()
                self._bar = ui.linear_progress(show_value=False).props("instant-feedback")
            button("Stop", session.stop)
        session.pages += 1
        ui.context.client.on_delete(session.close_page)
        self._glance()
        ui.timer(GLANCE_SECONDS, self._glance)

    def _turn_to(self, tab: object) -> None:
        if tab in TABS and tab != self._session.tab:
            self._session.show(str(tab))
            self._glance()

    def _glance(self) -> None:
        session = self._session
        self._controls.catch_up()
        self._season_bar.catch_up()
        self._tabs.set_value(session.tab)
        self._aside.set_visibility(session.tab != PLAY)  # it has the others' private figures
        self._notice.set_text(session.notice)
        self._notice.set_visibility(bool(session.notice))
        warnings = session.case.basis.warnings
        self._warning_lines.set_text("\n".join(warnings))
        self._warnings.set_visibility(bool(warnings) and session.tab != PLAY)  # as for the aside
        for item in self._reports:
            item.set_enabled(bool(session.verdict.value) and not session.verdict.stale)
        own: dict[str, Watch[Any]] = {"Seasons": session.seasons, PLAY: session.game}
        watch = own.get(session.tab, session.verdict)
        busy = watch.busy  # read first: a job that ends just now is drawn at the next glance
        job = next((w.job for w in (watch, *session.watches) if w.busy), None)
        self._progress.set_visibility(job is not None)
        if job:
            self._task.set_text(job.task)
            self._bar.set_value(round(job.fraction, 2))
        problem = watch.job.problem if watch.job else ""
        revision = session.revision if session.tab in (SHARES, PLAY) else None
        state = (session.tab, watch.value, watch.stopped, problem, revision)
        if state != self._drawn:
            self._drawn = state
            with self._view.clear():
                if problem or watch.stopped:
                    banner("No answer" if problem else "Stopped", [problem], "unsure")
                    with ui.element("div").classes("bar"):
                        button("Solve again", watch.again)
                self._draw()
        marks = {"aria-busy": str(busy).lower(), "data-stale": str(watch.stale).lower()}
        if not marks.items() <= self._view.props.items():
            self._view.props.update(marks)

    def _draw(self) -> None:
        session = self._session
        if session.tab == "Seasons":
            views.seasons(session)
        elif session.tab == PLAY:
            play(session)
        elif findings := session.verdict.value:
            OF_FINDINGS[session.tab](session, findings)
        elif session.verdict.busy:
            banner("Planning the routes", ["Each supplier plans alone, and then they negotiate."])

    def _downloads(self) -> None:
        with ui.dropdown_button("Download", auto_close=True).props("outline no-caps"):
            self._reports = [
                ui.item("Report", on_click=self._download_report),
                ui.item("A page for each supplier", on_click=self._download_pages),
            ]
            for kind, name in (("a workbook", "scenario.xlsx"), ("TOML", "scenario.toml")):
                ui.item(f"Scenario as {kind}", on_click=partial(self._download_scenario, name))

    async def _download_report(self) -> None:
        findings = self._session.verdict.value
        if findings and (html := await run.io_bound(findings.report)):
            ui.download.content(html, "report.html", "text/html")

    async def _download_pages(self) -> None:
        findings = self._session.verdict.value
        if findings and (content := await run.io_bound(findings.pages)):
            ui.download.content(content, "suppliers.zip", "application/zip")

    async def _download_scenario(self, name: str) -> None:
        if content := await run.io_bound(scenario_file, self._session.case.whole, name):
            ui.download.content(content, name)
