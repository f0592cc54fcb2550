"""A plan's stock over time, and how the search came to it."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
import plotly.graph_objects as go

from cohaul.charts.style import BAD, INK, MUTED, Colours, figure, plain, tint
from cohaul.scenarios.model import Demand, Scenario
from cohaul.solver import Solution

ROWS_OFFERED = 100
FAR_ABOVE = 3  # times the highest stock: a line there would flatten the others


def stock_chart(scenario: Scenario, stock: pd.DataFrame, colours: Colours) -> go.Figure:
    """Plot stock over time, with a menu of products at retailers. `stock` must not be empty."""
    owner = {product.name: product.supplier for product in scenario.products}
    tables = dict(list(stock.groupby(["retailer", "product"])))
    rows = [row for row in scenario.demand if (row.retailer, row.product) in tables]
    rows.sort(key=lambda row: -sum(row.mean_kg))
    ends = [period + half for period in range(1, scenario.periods + 1) for half in (-0.5, 0.5)]
    buttons: list[dict[str, Any]] = []
    for row in rows[:ROWS_OFFERED]:
        lines = _stock_lines(row, tables[row.retailer, row.product], colours[owner[row.product]])
        label = plain(f"{row.product} at {row.retailer}")
        arguments = [lines, {"title.text": f"Stock of {label}"}]
        buttons.append({"label": label, "method": "update", "args": arguments})
    first = buttons[0]["args"][0]
    traces = [
        {"name": first["name"][n], "x": ends, "y": first["y"][n], "mode": "lines"}
        | {"line": {"color": first["line.color"][n], "dash": dash}, "hovertemplate": "%{y:,.0f} kg"}
        for n, dash in enumerate(("solid", "dot", "dash"))
    ]
    traces[0] |= {"fill": "tozeroy", "fillcolor": first["fillcolor"]}
    cut = f" The menu has the {ROWS_OFFERED} with most demand." if len(rows) > ROWS_OFFERED else ""
    return figure(
        f"Stock of {rows[0].product} at {rows[0].retailer}",
        traces,
        caption="A delivery lifts the stock at the start of a period, and mean demand runs it "
        f"down. It must stay between the safety stock and the storage.{cut}",
        margin={"t": 80},
        updatemenus=[
            {"buttons": buttons, "x": 1, "xanchor": "right", "y": 1.02, "yanchor": "bottom"}
        ],
        xaxis={"title": "period", "dtick": 1 + scenario.periods // 20, "showgrid": False},
        yaxis={"title": "stock (kg)", "rangemode": "tozero"},
    )


def _stock_lines(row: Demand, table: pd.DataFrame, colour: str) -> dict[str, Any]:
    """One row's stock, safety stock and storage lines, in the form of plotly's `restyle`."""
    left = zip(table.stock_kg.tolist(), row.mean_kg, strict=True)
    stock = [round(kg, 2) for end, sold in left for kg in (end + sold, end)]
    safety = [round(kg, 2) for kg in table.safety_kg.tolist() for _ in range(2)]
    storage, name = row.storage_kg, "storage"
    if storage is None:
        name = "storage: no limit"
    elif storage > FAR_ABOVE * max(stock):
        storage, name = None, f"storage: {storage:,.0f} kg, far above"
    return {
        "name": ["stock", "safety stock", name],
        "y": [stock, safety, [storage] * len(stock)],
        "line.color": [colour, BAD, MUTED],
        "fillcolor": tint(colour, 0.15),
    }


def convergence_chart(searches: Mapping[str, Solution], colours: Colours) -> go.Figure:
    """Plot each search's best cost over time, in per cent above its final cost."""
    traces = []
    for name, found in searches.items():
        if found.convergence and (last := found.convergence[-1]).cost > 0:
            points = [*found.convergence, (max(found.seconds, last.seconds), last.cost)]
            traces.append(
                {
                    "name": plain(name),
                    "x": [seconds for seconds, _ in points],
                    "y": [100 * (cost / last.cost - 1) for _, cost in points],
                    "customdata": [cost for _, cost in points],
                    "mode": "lines+markers",
                    "line": {"shape": "hv", "color": colours.get(name, INK)},
                    "hovertemplate": "%{customdata:,.2f} after %{x:.3f} s",
                }
            )
    return figure(
        "How the search converged",
        traces,
        caption="Each step is a cheaper plan. A long flat end suggests that more effort would "
        "find little.",
        xaxis={"title": "search time (s)", "rangemode": "tozero"},
        yaxis={"title": "above its final cost (%)", "rangemode": "tozero"},
    )
