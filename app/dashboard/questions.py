"""What a browser can ask. Each query is the key of its job, and is called to do the work."""

import io
import json
import zipfile
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import plotly.graph_objects as go

from cohaul.api.options import chosen_members
from cohaul.charts.plans import convergence_chart
from cohaul.charts.style import CONFIG, colours
from cohaul.classroom import case as classroom
from cohaul.classroom.case import FIRST_RULES
from cohaul.classroom.pricing import case_of_scenario, forest
from cohaul.coalitions.routing.costs import RoutedCosts
from cohaul.coalitions.routing.planner import Planner
from cohaul.coalitions.rules import RULES
from cohaul.report.page import page
from cohaul.results.base import Basis
from cohaul.results.briefing import Briefing, first_page
from cohaul.results.reported import Reported
from cohaul.results.run import RunResult
from cohaul.results.simulation import SimulationResult
from cohaul.results.stability import StabilityResult
from cohaul.results.supplier_pages import supplier_pages
from cohaul.scenarios import Scenario
from cohaul.simulation.runs import Experiment
from cohaul.solver import Search
from cohaul.verdicts.examine import Stability, examine

Drawing = dict[str, Any]
"""A figure as plotly.js takes it. It is made once, away from the event loop."""
Value = TypeVar("Value")


def drawings(charts: Mapping[str, go.Figure]) -> dict[str, Drawing]:
    return {name: json.loads(c.to_json()) | {"config": CONFIG} for name, c in charts.items()}


@dataclass(frozen=True)
class Inputs:
    scenario: Scenario  # of an order history, one season
    whole: Scenario  # with all its seasons
    effort: str
    everyone: tuple[str, ...]  # with those taken out, so that the rest keep their colours
    basis: Basis

    @property
    def search(self) -> Search:
        return Search(effort=self.effort)

    def draw(self, result: Reported) -> dict[str, Drawing]:
        return drawings(result.draw(self.everyone))


@dataclass(frozen=True, eq=False)
class Results:
    case: Inputs
    run: RunResult
    charts: Mapping[str, Drawing]
    stability: StabilityResult | None = None  # it comes later, and may take far longer
    first: "Results | None" = None  # the same, with only the first rules

    def report(self) -> str:
        results = [result for result in (self.stability, self.run) if result]
        briefing, basis = self._briefing(), self.case.basis
        return page(
            f"{self.case.scenario.name}: {results[0].question}",
            [block for result in results for block in result.detail_blocks()] + [*basis.warnings],
            {name: c for result in results for name, c in result.draw(self.case.everyone).items()},
            first_page(briefing, basis),
        )

    def pages(self) -> bytes:
        content = io.BytesIO()
        with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, html in supplier_pages(self._briefing(), self.case.basis).items():
                archive.writestr(name, html)
        return content.getvalue()

    def _briefing(self) -> Briefing:
        return (self.stability or self.run).briefing()


@dataclass(frozen=True)
class VerdictQuery:
    """A job that finds who joins in the first season, and whether the grand coalition holds."""

    case: Inputs

    def __call__(self, planner: Planner) -> Iterator[Results]:
        case, scenario = self.case, self.case.scenario
        run = RunResult(*Experiment(scenario, case.search).run_with_twin(planner))
        labels = run.overview.labels
        searches = {labels[name]: plan for name, plan in run.season.alone.items()}
        searches |= {"the alliance": run.solution} if run.solution else {}
        palette = {labels[name]: colour for name, colour in colours(case.everyone).items()}
        convergence = convergence_chart(searches, palette)
        findings = Results(case, run, case.draw(run) | drawings({"convergence": convergence}))
        yield findings
        planner.watcher("Pricing every coalition", 0.0)
        members = chosen_members(scenario, scenario.alliance.members or None)
        found = examine(RoutedCosts(scenario, case.search, planner), members, list(RULES.values()))
        first = _judged(findings, among(found, first_rules(found.rule)))
        yield replace(_judged(findings, found), first=first)


def _judged(findings: Results, found: Stability) -> Results:
    stability = StabilityResult(findings.case.scenario, found)
    charts = {**findings.charts, **findings.case.draw(stability)}
    return replace(findings, stability=stability, charts=charts)


@dataclass(frozen=True, eq=False)
class History:
    result: SimulationResult
    charts: Mapping[str, Drawing]


@dataclass(frozen=True)
class SeasonsQuery:
    case: Inputs
    count: int

    def __call__(self, planner: Planner) -> Iterator[History]:
        model = Experiment(self.case.whole, self.case.search, self.count).run(planner)
        result = SimulationResult([model])
        yield History(result, self.case.draw(result))


@dataclass(frozen=True)
class GameQuery:
    """A job that builds a solo classroom game's case, from a scenario or the forest example."""

    case: Inputs | None

    def __call__(self, planner: Planner) -> Iterator[classroom.Case]:
        if self.case is None:
            yield forest()
        else:
            yield case_of_scenario(self.case.scenario, self.case.search, planner)


def first_rules(*own: str) -> list[str]:
    """The sharing rules that are shown by default: `FIRST_RULES` and those named in `own`."""
    return [rule for rule in RULES if rule in FIRST_RULES or rule in own]


def among(found: Stability, rules: Collection[str]) -> Stability:
    """Filter a stability result to these rules. Its recommendation may still name another."""

    def kept(by_rule: Mapping[str, Value]) -> dict[str, Value]:
        return {rule: value for rule, value in by_rule.items() if rule in rules}

    whole = found.analysis
    analysis = replace(
        whole,
        rules=tuple(rule for rule in whole.rules if rule in rules),
        shares=kept(whole.shares),
        judgements=kept(whole.judgements),
        reasons=kept(whole.reasons),
    )
    return replace(found, analysis=analysis, consequences=kept(found.consequences))
