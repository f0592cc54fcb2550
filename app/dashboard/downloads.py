"""The Download menu."""

from functools import partial

from nicegui import run, ui

from cohaul.dashboard.session import Session
from cohaul.dashboard.transfers import scenario_file


class Downloads:
    def __init__(self, session: Session) -> None:
        self._session = session
        with ui.dropdown_button("Download", auto_close=True).props("outline no-caps") as self._menu:
            self._reports = [
                ui.item("Report", on_click=self._report),
                ui.item("A page for each supplier", on_click=self._pages),
            ]
            for kind, name in (("a workbook", "scenario.xlsx"), ("TOML", "scenario.toml")):
                ui.item(f"Scenario as {kind}", on_click=partial(self._scenario, name))

    def catch_up(self) -> None:
        verdict = self._session.verdict
        self._menu.set_visibility(not self._session.playing)
        for item in self._reports:
            item.set_enabled(bool(verdict.value) and not verdict.stale)

    async def _report(self) -> None:
        findings = self._session.verdict.value
        if findings and (html := await run.io_bound(findings.report)):
            ui.download.content(html, "report.html", "text/html")

    async def _pages(self) -> None:
        findings = self._session.verdict.value
        if findings and (content := await run.io_bound(findings.pages)):
            ui.download.content(content, "suppliers.zip", "application/zip")

    async def _scenario(self, name: str) -> None:
        if content := await run.io_bound(scenario_file, self._session.case.whole, name):
            ui.download.content(content, name)
