"""The survival study's curves, and what became of its alliances."""

from itertools import cycle

import pandas as pd
import plotly.graph_objects as go
from plotly.subplots import make_subplots

from cohaul.charts.style import FAINT, PALETTE, Trace, figure, plain, rows, tint
from cohaul.studies.lives import FATES

TERMS = {"admission": "{}", "notice_seasons": "notice {}", "exit_cost": "exit cost {:g}"}
DASHES = ("solid", "dash", "dot", "dashdot")  # curves often coincide


def terms_of(arms: pd.DataFrame) -> pd.Series:
    """A label for each row of a survival study: its admission rule, notice and exit cost."""
    words = [arms[factor].map(form.format) for factor, form in TERMS.items() if factor in arms]
    return pd.concat(words, axis="columns").agg(", ".join, axis="columns")


def curves_figure(curves: pd.DataFrame) -> go.Figure:
    """A panel for each set of terms, with a curve for each rule."""
    panels = dict(list(curves.groupby(terms_of(curves), sort=False)))
    across = min(2, len(panels))
    down = -(-len(panels) // across)
    chart = figure(
        "The alliances that still stand",
        caption="Kaplan-Meier curves, with a 95% interval at each age.",
        height=180 + 260 * down,
        margin={"t": 80},
    )
    gap = 0.3 / down
    make_subplots(down, across, subplot_titles=list(panels), vertical_spacing=gap, figure=chart)
    for number, panel in enumerate(panels.values()):
        row, column = divmod(number, across)
        looks = zip(panel.groupby("rule", sort=False), cycle(PALETTE), cycle(DASHES))
        for (rule, steps), colour, dash in looks:
            traces = _banded(plain(rule), steps, colour, dash)
            traces[-1]["showlegend"] = number == 0
            chart.add_traces(traces, rows=row + 1, cols=column + 1)
    chart.update_xaxes(tick0=1, dtick=1 + curves["age"].max() // 13)
    chart.update_xaxes(title_text="age in seasons", row=down)
    return chart.update_yaxes(range=[0, 1.03], tickformat=".0%")


def _banded(name: str, steps: pd.DataFrame, colour: str, dash: str) -> list[Trace]:
    def step(column: str, **line: object) -> Trace:
        return {
            "name": name,
            "legendgroup": name,
            "x": list(steps["age"]),
            "y": list(steps[column]),
            "mode": "lines",
            "line": {"shape": "hvh", "color": colour, **line},
        }

    edge = {"showlegend": False, "hoverinfo": "skip"}
    band = {"fill": "tonexty", "fillcolor": tint(colour, 0.13)}
    return [
        step("surviving_low", width=0) | edge,
        step("surviving_high", width=0) | edge | band,
        step("surviving", width=2.5, dash=dash),
    ]


def fates_figure(arms: pd.DataFrame) -> go.Figure:
    bars = [
        {
            "type": "bar",
            "orientation": "h",
            "name": fate.replace("_", " "),
            "x": list(arms[fate]),
            "y": list(range(len(arms))),
            "marker": {"color": FAINT if fate == "never_formed" else colour},
        }
        for fate, colour in zip(FATES, PALETTE, strict=False)
        if arms[fate].any()
    ]
    return figure(
        "What became of each market's first alliance",
        bars,
        height=170 + 26 * len(arms),
        barmode="stack",
        showlegend=True,
        legend={"traceorder": "normal"},
        xaxis={"title": {"text": "markets"}},
        yaxis=rows(list(arms["rule"] + ", " + terms_of(arms))),
    )
