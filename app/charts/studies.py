"""Each study's figures, drawn from its tables."""

from collections.abc import Callable, Mapping
from itertools import cycle

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from plotly.subplots import make_subplots

from cohaul.charts.style import BAD, GOOD, PALETTE, Trace, figure, plain, with_unit
from cohaul.charts.survival import curves_figure, fates_figure, terms_of
from cohaul.scenarios.labels import Labels

Tables = Mapping[str, pd.DataFrame]
Figures = dict[str, go.Figure]

BARS = "Means over the seeds, with 95% intervals."
SYMBOLS = ("circle", "square", "diamond", "triangle-up", "cross", "x", "star")
PERCENT = ".1~%"


def study_figures(name: str, tables: Tables, currency: str | None) -> Figures:
    return _DRAWERS[name](tables, with_unit("cost", currency))


def _algorithms(tables: Tables, cost: str) -> Figures:
    rows, curves = (
        table.assign(run=table["method"] + ", " + table["budget"])
        for table in (tables["rows"], tables["convergence"])
    )
    rows["size"] = rows["retailers"].map("{} retailers".format)
    figures = {
        "gap": _series("Gap to the cheapest plan", rows, "size", "gap", "run", "gap", PERCENT),
        "time": _series(
            "Time to the best plan", rows, "size", "seconds_to_best", "run", "seconds"
        ).update_yaxes(type="log", dtick=1),
    }
    colours = dict(zip(rows["run"].unique(), cycle(PALETTE)))
    ends = rows.set_index(["retailers", "run"])["seconds"]
    for size, own in curves[curves["budget"] != "100 generations"].groupby("retailers"):
        runs = own.groupby("run", sort=False)
        figures[f"convergence-{size}"] = figure(
            f"Convergence on {size} retailers",
            [_curve(run, steps, ends[size, run], colours[run]) for run, steps in runs],
            caption="The median over the seeds of the best cost so far.",
            height=460,
            xaxis={"title": {"text": "seconds"}, "type": "log", "dtick": 1},
            yaxis={"title": {"text": cost}},
        )
    return figures


def _curve(name: str, steps: pd.DataFrame, end: float, colour: str) -> Trace:
    best = steps.pivot_table("total_cost", "seconds", "seed", aggfunc="min").ffill()
    median = best.fillna(np.inf).median(axis="columns").replace(np.inf, np.nan).dropna()
    x, y = [*median.index, max(end, median.index[-1])], [*median, median.iloc[-1]]
    return {"name": name, "x": x, "y": y, "mode": "lines", "line": {"shape": "hv", "color": colour}}


def _fleet(tables: Tables, cost: str) -> Figures:
    rows = tables["rows"]
    parts = pd.concat(
        rows[["fleet"]].assign(
            part=part, **{f"cost{end}": rows[part + end] for end in ("", "_low", "_high")}
        )
        for part in ("total_cost", "holding", "rent", "fuel", "late")
    )
    return {
        "costs": _series("Cost by fleet", parts, "part", "cost", "fleet", cost),
        "fuel": _series("Fuel by fleet", rows, "fleet", "litres", None, "litres"),
        "load": _series("Load rate by fleet", rows, "fleet", "load_rate", None, "rate", PERCENT),
    }


def _volume(tables: Tables, cost: str) -> Figures:
    figures = {}
    for number, (name, own) in enumerate(tables["rows"].groupby("supplier", sort=False), 1):
        alone = own.drop_duplicates("fraction")
        alone = alone.assign(
            rule="alone", **{f"pays{end}": alone[f"alone{end}"] for end in ("", "_low", "_high")}
        )
        figures[f"pays-{number}"] = _series(
            f"What {name} pays", pd.concat([own, alone]), "fraction", "pays", "rule", cost
        )
        figures[f"saving-{number}"] = _series(
            f"What {name} saves", own, "fraction", "saving", "rule", "of its cost alone", PERCENT
        )
    for chart in figures.values():
        chart.update_xaxes(title_text="the first supplier's part of the volume", tickformat=PERCENT)
    return figures


def _variability(tables: Tables, cost: str) -> Figures:
    rows = tables["rows"]
    alike = rows[rows["cv_first"] == rows.get("cv_others", rows["cv_first"])]
    alike = alike.rename(columns={"cv_first": "cv"})
    figures = {
        "cost": _series("Cost at one cv for all", alike, "cv", "total_cost", "fleet", cost),
        "margin": _series(
            "Cost above the mixed fleet's", alike, "cv", "margin", "fleet", "margin", PERCENT
        ),
    }
    if "cv_others" in rows:
        grid = ("cv_first", "cv_others", "total_cost")
        figures["grid"] = _maps("Mean cost over the grid", rows, "fleet", *grid, ".3s", GOOD)
    return figures


def _service(tables: Tables, cost: str) -> Figures:
    rows = tables["rows"]
    levels, dotted = list(rows["service_level"].unique()), {"dash": "dot", "color": "grey"}
    figures = {}
    for measure, title, unit, form in (
        ("reached_binding", "Service reached where the limit binds", "reached", PERCENT),
        ("reached", "Service reached over all periods", "reached", PERCENT),
        ("total_cost", "The plan's cost", cost, ""),
        ("cost_with_shortage", "Cost with shortages", cost, ""),
    ):
        if measure in rows:
            chart = _series(title, rows, "service_level", measure, "product", unit, form)
            if form:
                chart.add_scatter(name="promised", x=levels, y=levels, mode="lines", line=dotted)
            figures[measure] = chart.update_xaxes(title_text="level promised", tickformat=PERCENT)
    return figures


def _history(tables: Tables, cost: str) -> Figures:
    rows, runs = tables["rows"], tables["runs"]
    advised = tables["recommendation"]["rule"].iloc[0]
    own = runs[runs["rule"] == (advised if advised in set(runs["rule"]) else runs["rule"].iloc[0])]
    own = own.assign(supplier=own["supplier"].map(Labels(own["supplier"].unique()).__getitem__))
    title = f"Each supplier's saving under {own['rule'].iloc[0]}"
    figures = {
        "saving": _series(title, own, "season", "saving", "supplier", "of its cost alone", PERCENT),
        "excess": _series(
            "The most that a group gains by leaving", rows, "season", "largest_excess", "rule", cost
        ),
    }
    return {
        name: chart.update_xaxes(tick0=1, dtick=1 + len(own) // 150)
        for name, chart in figures.items()
    }


def _stability(tables: Tables, cost: str) -> Figures:
    cells, figures = tables["map"], {}
    cells = cells.assign(size=cells["suppliers"].map("{} suppliers".format))
    first = cells["rule"].iloc[0]
    for rule, outcome, title, colour in (
        (first, "worse_off", f"Someone pays more than alone under {first}", BAD),
        *((r, "stable", f"{r} lies in the core", GOOD) for r in cells["rule"].unique()),
        (first, "core_empty", "The core is empty", BAD),
    ):
        own = cells[cells["rule"] == rule]
        chart = _maps(title, own, "size", "remoteness", "skew", outcome, ".0%", colour)
        name = outcome if outcome == "core_empty" else f"{outcome}-{rule}"
        figures[name] = chart.update_coloraxes(cmin=0, cmax=1).update_layout(
            meta={
                "caption": f"The part of {own['runs'].max()} alliances in each cell, beyond doubt. "
                "Remoteness is in km. map.csv has the intervals and those too close to call."
            }
        )
    for factor, rows in tables["by_factor"].groupby("factor", sort=False):
        if rows["level"].nunique() > 1:
            rows = rows.assign(level=rows["level"].map(f"{factor} {{:g}}".format))
            for outcome, title in (("better_off", "Everyone pays less"), ("stable", "In the core")):
                figures[f"{outcome}-by-{factor}"] = _series(
                    f"{title}, by {factor}", rows, "level", outcome, "rule", "alliances", PERCENT
                )
    return figures


def _sweep(tables: Tables, cost: str) -> Figures:
    rows = tables["rows"]
    if "rule" in rows:
        series, drawn = "rule", [("excess", "The largest excess", "of the total cost", PERCENT)]
    else:
        rows, series = rows[rows["season"] == rows["season"].max()], "supplier"
        when = f" in season {last}" if (last := rows["season"].max()) > 1 else ""
        drawn = [
            ("saving", f"What each saves{when}", "of its cost alone", PERCENT),
            ("pays", f"What each pays{when}", cost, ""),
        ]
    return {
        measure: _series(title, rows, "value", measure, series, unit, form).update_xaxes(
            title_text=plain(rows["field"].iloc[0])
        )
        for measure, title, unit, form in drawn
    }


def _survival(tables: Tables, cost: str) -> Figures:
    rows = tables["rows"].assign(terms=terms_of(tables["rows"]))
    return {
        "survival": curves_figure(tables["curves"]),
        "life": _series("Mean life", rows, "terms", "life", "rule", "seasons"),
        "won": _series(
            "The saving won", rows, "terms", "won", "rule", "of the possible saving", PERCENT
        ),
        "fates": fates_figure(rows),
    }


def _series(
    title: str, rows: pd.DataFrame, x: str, y: str, by: str | None, unit: str, form: str = ""
) -> go.Figure:
    """Plot `y` against `x` for each `by`, with any error bars; as lines if `x` is numeric."""
    bars = f"{y}_high" in rows
    numeric = pd.api.types.is_numeric_dtype(rows[x])
    rows = rows.sort_values(x, kind="stable") if numeric else rows
    groups = rows.groupby(by, sort=False) if by else [("", rows)]
    traces = [
        {
            "name": plain(name),
            "x": list(own[x] if numeric else own[x].map(plain)),
            "y": list(own[y]),
            "error_y": {
                "array": list(own[f"{y}_high"] - own[y]) if bars else [],
                "arrayminus": list(own[y] - own[f"{y}_low"]) if bars else [],
                "thickness": 1.2,
            },
            "mode": "lines+markers" if numeric else "markers",
            "marker": {"symbol": symbol, "size": 8},
        }
        for (name, own), symbol in zip(groups, cycle(SYMBOLS))
    ]
    return figure(
        title,
        traces,
        caption=BARS if bars else "",
        height=440,
        showlegend=by is not None,
        scattermode="overlay" if numeric else "group",
        xaxis={"title": {"text": x}} if numeric else {"type": "category"},
        yaxis={"title": {"text": unit}, "tickformat": form},
    )


def _maps(
    title: str, rows: pd.DataFrame, panel: str, x: str, y: str, z: str, form: str, colour: str
) -> go.Figure:
    """A heat map for each level of `panel`, on one scale."""
    panels = dict(list(rows.groupby(panel, sort=False)))
    chart = figure(
        title,
        height=380,
        margin={"t": 80},
        coloraxis={"colorscale": ["white", colour], "showscale": False},
    )
    names = [plain(name) for name in panels]
    make_subplots(1, len(panels), shared_yaxes=True, subplot_titles=names, figure=chart)
    for column, own in enumerate(panels.values(), 1):
        grid = own.pivot(index=y, columns=x, values=z)
        chart.add_heatmap(
            x=[f"{level:g}" for level in grid.columns], y=[f"{level:g}" for level in grid.index],
            z=grid.to_numpy().tolist(), texttemplate=f"%{{z:{form}}}", coloraxis="coloraxis",
            xgap=2, ygap=2, name="", row=1, col=column,
        )  # fmt: skip
    chart.update_xaxes(type="category", title_text=x, showgrid=False)
    return chart.update_yaxes(type="category", showgrid=False).update_yaxes(title_text=y, col=1)


_DRAWERS: dict[str, Callable[[Tables, str], Figures]] = {
    "algorithms": _algorithms,
    "fleet": _fleet,
    "volume": _volume,
    "variability": _variability,
    "service": _service,
    "stability": _stability,
    "history": _history,
    "sweep": _sweep,
    "survival": _survival,
}
