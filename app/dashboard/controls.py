"""The side panel: the scenario, and what to change in it."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from nicegui import events, run, ui

from cohaul.charts.style import colours
from cohaul.coordinator.rules import RULES
from cohaul.dashboard.opening import read_with_warnings
from cohaul.dashboard.session import EFFORTS, Session
from cohaul.dashboard.transfers import MOST_BYTES, SUFFIXES, TOO_LARGE, read_upload
from cohaul.dashboard.widgets import button, number, select
from cohaul.scenarios import Scenario
from cohaul.scenarios.examples import example_files, list_examples
from cohaul.scenarios.history import season_span, seasons_of

UNITS = {"x": "km", "y": "km", "lat": "°", "lon": "°"}


class Controls:
    """Redrawn when the choices change elsewhere, but not under the hand that is changing them."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._revision = -1
        self._panel = ui.element("div").classes("controls")
        self._upload = ui.upload(
            on_upload=self._uploaded,
            on_rejected=self._rejected,
            auto_upload=True,
            max_file_size=MOST_BYTES,
        ).classes("offstage")

    def catch_up(self) -> None:
        if self._revision != self._session.revision:
            self._revision = self._session.revision
            with self._panel.clear():
                scenario = self._session.choices.everyone()
                self._source()
                self._season(scenario)
                self._terms(scenario)
                self._suppliers(scenario)
                self._fleet(scenario)

    def _source(self) -> None:
        session = self._session
        select("Example", list(example_files()), session.example, self._open_example)
        about = list_examples().get(session.example or "", session.choices.opened.name)
        ui.label(about).classes("caption")
        with ui.element("div").classes("fields"):
            pick = f"() => getElement({self._upload.id}).$refs.qRef.pickFiles()"
            ui.button("Upload").props("outline no-caps").on("click", js_handler=pick).tooltip(
                f"Your own scenario: {', '.join(SUFFIXES)}"
            )
            button("Reset", session.reset)

    def _season(self, scenario: Scenario) -> None:
        if scenario.orders:
            names = {f"{span.number}: from {span.first}": span for span in seasons_of(scenario)}
            shown = list(names)[season_span(scenario, self._session.choices.season).number - 1]
            select(
                "Season", list(names), shown, lambda name: self._choose(season=names[name].number)
            )

    def _terms(self, scenario: Scenario) -> None:
        ui.label("Terms").classes("heading")
        terms = scenario.alliance
        select("Sharing rule", list(RULES), terms.rule, self._setter("alliance.rule"))
        side_payments = self._setter("alliance.side_payments")
        ui.switch(
            "Side payments", value=terms.side_payments, on_change=lambda e: side_payments(e.value)
        ).props("dense")

    def _suppliers(self, scenario: Scenario) -> None:
        session = self._session
        ui.label("Suppliers").classes("heading")
        with ui.element("div").classes("suppliers"):
            for name, colour in colours(scenario.supplier_names).items():
                ui.checkbox(
                    name,
                    value=name not in session.choices.out,
                    on_change=partial(self._bring_in, name),
                ).props("dense").style(f"--q-primary: {colour}")
        name = session.supplier
        select("Change a supplier", list(scenario.supplier_names), name, self._turn_to)
        supplier = scenario.suppliers[scenario.supplier_names.index(name)]
        path = f'suppliers."{name}"'
        threshold = self._setter(f"{path}.min_saving")
        with ui.element("div").classes("fields"):
            volume = 100 * session.choices.volumes.get(name, 1)
            number("Volume", round(volume, 9), partial(self._scale, name), "%")
            least = round(100 * supplier.min_saving, 9)
            number("Must save", least, lambda percent: threshold((percent or 0) / 100), "%")
            for axis, unit in UNITS.items():
                if (value := getattr(supplier, axis)) is not None and not scenario.distances:
                    number(axis, value, self._setter(f"{path}.{axis}"), unit)
        if scenario.distances:
            ui.label("A table of distances fixes the places.").classes("caption")

    def _fleet(self, scenario: Scenario) -> None:
        ui.label("Fleet and fuel").classes("heading")
        with ui.element("div").classes("fields"):
            for vehicle in scenario.vehicles:
                count = self._setter(f'vehicles."{vehicle.name}".count')
                field = number(f"{vehicle.name} trucks", vehicle.count, count)
                field.props('placeholder="no limit"')
            number("Fuel a litre", scenario.fuel_price, self._setter("fuel_price"))
            select("Effort", list(EFFORTS), self._session.choices.effort, self._set_effort)

    def _setter(self, path: str) -> Callable[[object], None]:
        return lambda value: self._choose(changes={**self._session.choices.changes, path: value})

    def _scale(self, name: str, percent: float | None) -> None:
        factor = 1.0 if percent is None else percent / 100
        self._choose(volumes={**self._session.choices.volumes, name: factor})

    def _bring_in(self, name: str, event: events.ValueChangeEventArguments[bool | None]) -> None:
        out = self._session.choices.out
        self._choose(out=out - {name} if event.value else out | {name})

    def _set_effort(self, effort: str) -> None:
        self._choose(effort=effort)

    def _choose(self, **choices: Any) -> None:
        """A refused change leaves the panel behind, so that it is redrawn with the old value."""
        session = self._session
        session.choose(replace(session.choices, **choices))
        if not session.notice:
            self._revision += 1

    def _turn_to(self, name: str) -> None:
        self._session.supplier, self._revision = name, -1

    def _open_example(self, name: str) -> None:
        scenario, warnings = read_with_warnings(example_files()[name])
        self._session.open(scenario, name, warnings)

    async def _uploaded(self, event: events.UploadEventArguments) -> None:
        self._upload.reset()
        if read := await run.io_bound(read_upload, event.file.name, await event.file.read()):
            scenario, remarks = read
            if scenario:
                self._session.open(scenario, None, remarks.splitlines())
            else:
                self._session.notice = remarks

    def _rejected(self) -> None:
        self._session.notice = TOO_LARGE
