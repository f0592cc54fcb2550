"""The controls: the scenario and what to change in it, the Download menu and the season bar."""

from collections.abc import Sequence
from functools import partial

from nicegui import events, run, ui

from cohaul.agents.strategies import STRATEGIES
from cohaul.charts.style import colours
from cohaul.classroom.pricing import FOREST
from cohaul.coalitions.rules import RULES
from cohaul.dashboard.figures import CHOICES, VOLUME
from cohaul.dashboard.panel import Panel
from cohaul.dashboard.questions import first_rules
from cohaul.dashboard.scenario_files import (
    MOST_BYTES,
    SUFFIXES,
    TOO_LARGE,
    read_upload,
    read_with_warnings,
    scenario_file,
)
from cohaul.dashboard.session import EFFORTS, MOST_SEASONS, Session
from cohaul.dashboard.widgets import button, select, switch
from cohaul.scenarios import Scenario
from cohaul.scenarios.examples import example_files, list_examples
from cohaul.scenarios.history import season_span, seasons_of

ADMISSIONS = ["open", "majority", "unanimous"]


class Controls:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._panel = Panel(session, self._draw)
        self._upload = ui.upload(
            on_upload=self._uploaded,
            on_rejected=lambda: self._panel.refuse("Upload", TOO_LARGE),
            auto_upload=True,
            max_file_size=MOST_BYTES,
        ).classes("offstage")

    def catch_up(self) -> None:
        self._panel.catch_up()

    def _draw(self) -> None:
        scenario = self._session.choices.everyone()
        for name, draw in {
            "Scenario": self._source,
            "Terms": self._terms,
            "Suppliers": self._suppliers,
            "Fleet": self._fleet,
            "Goods": self._goods,
        }.items():
            with self._panel.group(name):
                draw(scenario)

    def _source(self, scenario: Scenario) -> None:
        session, panel = self._session, self._panel
        select(
            "Example",
            [name for name in example_files() if name != FOREST],
            session.example,
            self._open_example,
        ).classes("wide")
        about = list_examples().get(session.example or "", session.choices.opened.name)
        ui.label(about).classes("caption")
        pick = f"() => getElement({self._upload.id}).$refs.qRef.pickFiles()"
        ui.button("Upload").props("outline no-caps").on("click", js_handler=pick).tooltip(
            f"Your own scenario: {', '.join(SUFFIXES)}"
        )
        button("Reset", session.reset)
        panel.notice("Upload")
        effort = session.choices.effort
        select(
            "Effort", list(EFFORTS), effort, lambda new: panel.choose("Effort", effort=new)
        ).classes("wide")
        if scenario.orders:
            spans = {f"{s.number}: from {s.first}": s.number for s in seasons_of(scenario)}
            shown = list(spans)[season_span(scenario, session.choices.season).number - 1]
            select(
                "Season", list(spans), shown, lambda s: panel.choose("Season", season=spans[s])
            ).classes("wide")
            panel.notice("Season")

    def _terms(self, scenario: Scenario) -> None:
        session, terms = self._session, scenario.alliance
        first = first_rules(terms.rule, session.choices.opened.alliance.rule)
        self._menu("alliance", "rule", list(RULES) if session.all_rules else first, terms.rule)
        switch("All rules", session.all_rules, session.show_rules)
        for term in ("side_payments", "replanning"):
            change = partial(self._panel.setter(f"alliance.{term}"), CHOICES[term])
            switch(CHOICES[term], getattr(terms, term), change)
            self._panel.notice(CHOICES[term])
        self._panel.field("alliance", (), terms, "notice_seasons")

    def _suppliers(self, scenario: Scenario) -> None:
        choices, panel = self._session.choices, self._panel
        with ui.element("div").classes("suppliers"):
            for name, colour in colours(scenario.supplier_names).items():
                ui.checkbox(
                    name, value=name not in choices.out, on_change=partial(self._bring_in, name)
                ).props("dense").style(f"--q-primary: {colour}")
        panel.notice("The list of suppliers")
        name = self._row("Change a supplier", "suppliers", scenario.supplier_names, "wide")
        supplier = scenario.suppliers[scenario.supplier_names.index(name)]
        panel.figure(VOLUME, choices.volumes.get(name, 1), partial(self._scale, name))
        places = [axis for axis in ("x", "y", "lat", "lon") if getattr(supplier, axis) is not None]
        for field in ["min_saving", *places * (not scenario.distances), "declares"]:
            panel.field("suppliers", (name,), supplier, field)
        self._menu(f'suppliers."{name}"', "strategy", list(STRATEGIES), supplier.strategy, "")
        if scenario.distances:
            ui.label("A table of distances fixes the places.").classes("caption")

    def _fleet(self, scenario: Scenario) -> None:
        for vehicle in scenario.vehicles:
            for field in ("count", "capacity_kg"):
                self._panel.field("vehicles", (vehicle.name,), vehicle, field)
        self._panel.field("settings", (), scenario, "fuel_price")

    def _goods(self, scenario: Scenario) -> None:
        products = {product.name: product for product in scenario.products}
        name = self._row("Change a product", "products", list(products), "wide")
        for field in ["holding_cost"] if scenario.orders else ["holding_cost", "cv"]:
            self._panel.field("products", (name,), products[name], field)
        rows = {row.retailer: row for row in scenario.demand if row.product == name}
        if rows and not scenario.orders:
            retailer = self._row("At retailer", "retailers", list(rows))
            self._panel.field("demand", (retailer, name), rows[retailer], "storage_kg")
        if any(row.holding_cost is not None or row.cv is not None for row in rows.values()):
            ui.label("Some retailers have figures of their own, which stay.").classes("caption")

    def _menu(
        self, row: str, field: str, options: list[str], value: str, look: str = "wide"
    ) -> None:
        change = partial(self._panel.setter(f"{row}.{field}"), CHOICES[field])
        select(CHOICES[field], options, value, change).classes(look)
        self._panel.notice(CHOICES[field])

    def _row(self, label: str, table: str, names: Sequence[str], look: str = "") -> str:
        """Draw a menu of a table's rows, and return the name of the one chosen for editing."""

        def turn_to(name: str) -> None:
            self._session.rows[table] = name
            self._panel.redraw()

        chosen = self._session.rows.get(table, "")
        chosen = chosen if chosen in names else names[0]
        select(label, list(names), chosen, turn_to).classes(look)
        return chosen

    def _scale(self, name: str, control: str, factor: float | None) -> None:
        volumes = {**self._session.choices.volumes, name: 1.0 if factor is None else factor}
        self._panel.choose(control, volumes=volumes)

    def _bring_in(self, name: str, event: events.ValueChangeEventArguments[bool | None]) -> None:
        out = self._session.choices.out
        out = out - {name} if event.value else out | {name}
        self._panel.choose("The list of suppliers", out=out)

    def _open_example(self, name: str) -> None:
        scenario, warnings = read_with_warnings(example_files()[name])
        self._session.open(scenario, name, warnings)

    async def _uploaded(self, event: events.UploadEventArguments) -> None:
        self._upload.reset()
        if read := await run.io_bound(read_upload, event.file.name, await event.file.read()):
            scenario, remarks = read
            if scenario:
                self._session.open(scenario, None, remarks.splitlines())
            if notice := self._session.notice if scenario else remarks:
                self._panel.refuse("Upload", notice)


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


class SeasonBar:
    """The Seasons view's controls. They outlive its redrawing, which could lose a click."""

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
