"""Set the shares yourself, and see who would break away."""

import math
from functools import partial

import numpy as np
from nicegui import events, ui

from cohaul.charts.core import core_chart, excess_chart, has_triangle
from cohaul.charts.style import colours
from cohaul.coalitions.rules import RULES
from cohaul.dashboard.questions import Results, drawings
from cohaul.dashboard.session import Session
from cohaul.dashboard.widgets import FIELD, banner, card, charts, select
from cohaul.games.wording import VERDICTS, verdict
from cohaul.results.stability import StabilityResult
from cohaul.scenarios.values import LARGEST
from cohaul.scenarios.wording import amount, decimals_for

YOURS = "your shares"


def shares(session: Session, findings: Results) -> None:
    stability = findings.stability
    if stability is None:
        banner("The shares can be set once every coalition is priced.", [])
    elif len(stability.found.game.players) < 2 or not stability.analysis.shares:
        banner("There is no alliance whose cost could be shared.", [])
    else:
        Shares(session, findings, stability)


class Shares:
    """Sliders for the shares. One supplier pays the rest, so that they always add up."""

    def __init__(self, session: Session, findings: Results, stability: StabilityResult) -> None:
        self._session, self._game = session, stability.found.game
        self._rules, self._currency = stability.analysis.shares, stability.scenario.currency
        self._case, self._labels = findings.case, stability.overview.labels
        self._colours = colours(findings.case.everyone)
        self._decimals = decimals_for([self._game.total]) + 2
        self._paid: list[float] = []
        self._fields: list[tuple[ui.slider, ui.number]] = []
        players = list(self._game.players)
        self._rest = players.index(session.rest) if session.rest in players else len(players) - 1
        self._verdict = ui.element("div")
        with ui.element("div").classes("pair"):
            with card(f"Share out {amount(self._game.total)} {self._currency or ''}"):
                with ui.element("div").classes("fields"):
                    rules = list(self._rules)
                    self._menu = select("Start from a rule", rules, None, self._start_from)
                    self._menu.props("stack-label")
                    select("Who pays the rest", players, players[self._rest], self._leave_rest_to)
                with ui.element("div").classes("shares"):
                    for number in range(len(self._game.players)):
                        self._row(number)
                self._notice = ui.label().classes("refusal").props("role=alert")
            self._beside = ui.element("div")
        self._below = ui.element("div")
        if session.shares and self._case == session.case:
            self._show(session.shares)
        else:
            rule = stability.scenario.alliance.rule
            self._start_from(rule if rule in self._rules else next(iter(self._rules)))

    def _row(self, number: int) -> None:
        game = self._game
        name, alone = game.players[number], float(game.alone[number])
        with ui.element("div"):
            ui.label(name).classes("text-weight-bold")
            ui.label(f"{amount(alone)} alone").classes("caption")
        most = 1.5 * max(alone, game.total / len(game.players))
        slider = ui.slider(min=0, max=most, step=10.0 ** (2 - self._decimals), value=0)
        slider.style(f"--q-primary: {self._colours[name]}")
        field = ui.number(f"{name} pays").props(f"{FIELD} step=any debounce=300")
        for control in (slider, field):
            control.set_enabled(number != self._rest)
            control.on("update:model-value", partial(self._set, number), throttle=0.2)
        self._fields.append((slider, field))

    def _start_from(self, rule: str | None) -> None:
        if rule:
            self._show(self._rules[rule].tolist(), rule)

    def _set(self, number: int, event: events.GenericEventArguments) -> None:
        try:
            share = float(event.args)
        except (TypeError, ValueError):
            return  # the field is empty while its figure is retyped
        if not abs(share) < LARGEST:
            name = self._game.players[number]
            self._notice.set_text(f"What {name} pays is too large a figure. Give a smaller one.")
            return
        self._menu.set_value(None)  # so that the same rule can be chosen again
        paid = list(self._paid)
        paid[number], paid[self._rest] = share, 0.0
        paid[self._rest] = self._game.total - math.fsum(paid)
        self._show(paid)

    def _leave_rest_to(self, name: str) -> None:
        self._session.rest, self._rest = name, self._game.players.index(name)
        for number, controls in enumerate(self._fields):
            for control in controls:
                control.set_enabled(number != self._rest)

    def _show(self, paid: list[float], rule: str = "") -> None:
        """Judge and draw the shares `paid`. `rule` is the sharing rule that gave them, if any."""
        game, self._paid = self._game, paid
        self._notice.set_text("")
        if self._case == self._session.case:
            self._session.shares = paid
        for controls, share in zip(self._fields, paid, strict=True):
            for control in controls:
                control.set_value(round(share, self._decimals))
        mine = np.array(paid)
        split = RULES[rule].split if rule in RULES else None
        judgement, doubts = game.judge(mine, split), game.doubts_under(mine, split)
        with self._verdict.clear():
            _, fate, tone = VERDICTS[judgement.verdict]
            grounds = self._labels.shortened(f"{verdict('It', judgement)}.")
            banner(f"With your shares the alliance {fate}", [grounds], tone)
        figures = {"excess": excess_chart(game, mine, YOURS, doubts, self._currency, self._labels)}
        if has_triangle(game):
            figures["core"] = core_chart(
                game, {YOURS: (mine, judgement)}, YOURS, self._colours, self._labels
            )
        drawn = drawings(figures)
        *others, first = drawn
        with self._beside.clear():
            charts(drawn, first)
        with self._below.clear():
            charts(drawn, *others)
