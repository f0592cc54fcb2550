"""The charts of a plan, a season, a history and a game. One with nothing to show is left out."""

from collections.abc import Iterable, Mapping, Sequence

import pandas as pd
import plotly.graph_objects as go

from cohaul.charts.core import core_chart, excess_chart, has_triangle
from cohaul.charts.plans import convergence_chart, stock_chart
from cohaul.charts.routes import route_map
from cohaul.charts.style import Colours, colours
from cohaul.charts.suppliers import cost_chart, membership_chart, offers_chart
from cohaul.games import Analysis, Coalition
from cohaul.scenarios import Scenario
from cohaul.scenarios.labels import Labels
from cohaul.simulation.records import Season
from cohaul.solver import Solution
from cohaul.solver.pricing import Trip

Charts = dict[str, go.Figure]


def plan_charts(
    scenario: Scenario, solution: Solution, stock: pd.DataFrame, suppliers: Sequence[str]
) -> Charts:
    palette = colours(suppliers or scenario.supplier_names)
    return {
        "routes": route_map(scenario, {"The plan": solution.pricing.trips}, palette),
        **_stock(scenario, stock, palette),
        **({"convergence": convergence_chart({"": solution}, {})} if solution.convergence else {}),
    }


def season_charts(season: Season, stock: pd.DataFrame, suppliers: Sequence[str]) -> Charts:
    if not season.accounts:
        return {}
    palette = colours(suppliers or season.scenario.supplier_names)
    charts = {"costs": cost_chart(season, palette)}
    if season.rounds:
        charts["offers"] = offers_chart(season, palette)
    if not season.alone:
        return charts
    panels = {"Alone": _trips(season.alone.values())}
    if season.alliances:
        panels["With the alliance"] = _trips(season.driven)
    charts["routes"] = route_map(season.scenario, panels, palette)
    return charts | _stock(season.scenario, stock, palette)


def history_charts(history: Sequence[Season], suppliers: Sequence[str]) -> Charts:
    palette = colours(suppliers or history[0].scenario.supplier_names)
    costs = {"costs": cost_chart(history[-1], palette)} if history[-1].accounts else {}
    return {"membership": membership_chart(history, palette)} | costs


def _trips(solutions: Iterable[Solution]) -> list[Trip]:
    return [trip for solution in solutions for trip in solution.pricing.trips]


def _stock(scenario: Scenario, table: pd.DataFrame, palette: Colours) -> Charts:
    return {} if table.empty else {"stock": stock_chart(scenario, table, palette)}


def game_charts(
    analysis: Analysis,
    rule: str,
    doubts: Mapping[str, Mapping[Coalition, float]],
    currency: str | None,
    suppliers: Sequence[str],
    labels: Labels,
) -> Charts:
    game, shares = analysis.game, analysis.shares
    if not shares or len(game.players) < 2:
        return {}
    rule, charts = rule if rule in shares else next(iter(shares)), {}
    if has_triangle(game):
        judged = {name: (shares[name], analysis.judgements[name]) for name in shares}
        charts["core"] = core_chart(game, judged, rule, colours(suppliers), labels)
    excess = excess_chart(
        game, shares[rule], f"the {rule} rule", doubts.get(rule, {}), currency, labels
    )
    return charts | {"excess": excess}
