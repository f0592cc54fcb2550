"""Which charts each kind of result has."""

from collections.abc import Iterable, Mapping

import pandas as pd
import plotly.graph_objects as go

from cohaul.charts.core import core_chart, excess_chart, has_triangle
from cohaul.charts.plans import convergence_chart, stock_chart
from cohaul.charts.routes import route_map
from cohaul.charts.style import Colours, colours
from cohaul.charts.suppliers import cost_chart, membership_chart, offers_chart
from cohaul.games import Analysis, Coalition
from cohaul.results.game import GameResult
from cohaul.results.plans import SolveResult
from cohaul.results.run import RunResult
from cohaul.results.simulation import SimulationResult
from cohaul.results.stability import StabilityResult
from cohaul.scenarios import Scenario
from cohaul.simulation.records import Season
from cohaul.solver import Solution
from cohaul.solver.pricing import Trip

Charts = dict[str, go.Figure]


def charts_of(result: object, palette: Colours | None = None) -> Charts:
    """By name. One with nothing to show is left out. `palette` replaces the usual colours."""
    if isinstance(result, GameResult):
        analysis = result.analysis
        return _game(analysis, "", {}, None, palette or colours(analysis.game.players))
    if not isinstance(result, RunResult | StabilityResult | SimulationResult | SolveResult):
        raise TypeError(f"There are no charts for {type(result).__name__}.")
    scenario = result.scenario
    palette = palette or colours(scenario.supplier_names)
    if isinstance(result, RunResult):
        return _season(result.season, palette) | _stock(scenario, result.tables["stock"], palette)
    if isinstance(result, StabilityResult):
        doubts, rule = result.found.game.doubts, scenario.alliance.rule
        return _game(result.analysis, rule, doubts, scenario.currency, palette)
    if isinstance(result, SimulationResult):
        last = result.history[-1]
        costs = {"costs": cost_chart(last, palette)} if last.accounts else {}
        return {"membership": membership_chart(result.history, palette)} | costs
    solution = result.solution
    return {
        "routes": route_map(scenario, {"The plan": solution.pricing.trips}, palette),
        **_stock(scenario, result.tables["stock"], palette),
        **({"convergence": convergence_chart({"": solution}, {})} if solution.convergence else {}),
    }


def _season(season: Season, palette: Colours) -> Charts:
    if not season.accounts:
        return {}
    charts = {"costs": cost_chart(season, palette)}
    if season.rounds:
        charts["offers"] = offers_chart(season, palette)
    panels = {"Alone": _trips(season.alone.values())}
    if season.alliances:
        panels["With the alliance"] = _trips(season.driven)
    return charts | {"routes": route_map(season.scenario, panels, palette)}


def _trips(solutions: Iterable[Solution]) -> list[Trip]:
    return [trip for solution in solutions for trip in solution.pricing.trips]


def _stock(scenario: Scenario, table: pd.DataFrame, palette: Colours) -> Charts:
    return {} if table.empty else {"stock": stock_chart(scenario, table, palette)}


def _game(
    analysis: Analysis,
    rule: str,
    doubts: Mapping[Coalition, float],
    currency: str | None,
    palette: Colours,
) -> Charts:
    game, shares = analysis.game, analysis.shares
    if not shares or len(game.players) < 2:
        return {}
    rule, charts = rule if rule in shares else next(iter(shares)), {}
    if has_triangle(game):
        judged = {name: (shares[name], analysis.judgements[name]) for name in shares}
        charts["core"] = core_chart(game, judged, rule, palette)
    excess = excess_chart(game, shares[rule], f"the {rule} rule", doubts, currency)
    return charts | {"excess": excess}
