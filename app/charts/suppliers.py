"""What each supplier pays, what it was offered, and where it stood in each season."""

from collections.abc import Sequence

import plotly.graph_objects as go

from cohaul.agents.account import Account
from cohaul.charts.style import (
    FAINT,
    INK,
    MUTED,
    Colours,
    Trace,
    figure,
    key,
    plain,
    rows,
    tint,
    with_unit,
)
from cohaul.scenarios.labels import Labels
from cohaul.scenarios.wording import amount
from cohaul.simulation.records import Season

# Each kind of cost is a shade and a hatching of the supplier's own colour.
KINDS = {
    "transport": (1.0, ""),
    "holding": (0.4, ""),
    "side payments": (0.7, "/"),
    "fees, entry and exit": (0.7, "."),
}
LETTERS_ACROSS = 90


def cost_chart(season: Season, colours: Colours) -> go.Figure:
    bars: list[tuple[str, str, float, list[float]]] = []
    totals = []
    for number, (name, account) in enumerate(season.accounts.items()):
        holding = season.alone[name].pricing.costs["holding"] if season.alone else 0.0
        bars.append((name, "alone", number - 0.2, [account.alone - holding, holding, 0, 0]))
        bars.append((name, "pays", number + 0.2, _by_kind(account)))
        totals += [f" {amount(account.alone)} alone", f" <b>{_outcome(account)}</b>"]
    traces: list[Trace] = []
    for column, (kind, (opacity, hatching)) in enumerate(KINDS.items()):
        if any(costs := [parts[column] for *_, parts in bars]):
            shades = [tint(colours[name], opacity) for name, *_ in bars]
            notes = [plain(f"{n}, {side}: {amount(p[column])} in {kind}") for n, side, _, p in bars]
            pattern = {"shape": hatching, "fillmode": "overlay"}
            bar = {"type": "bar", "orientation": "h", "width": 0.36}
            traces += [
                bar
                | {"name": kind, "x": costs, "y": [y for _, _, y, _ in bars], "showlegend": False}
                | {"marker": {"color": shades, "pattern": pattern}}
                | {"hovertext": notes, "hoverinfo": "text"},
                bar
                | {"name": kind, "x": [None], "y": [None]}
                | {"marker": {"color": tint(MUTED, opacity), "pattern": pattern}},
            ]
    ends = [sum(part for part in parts if part > 0) for *_, parts in bars]
    least = min((sum(part for part in parts if part < 0) for *_, parts in bars), default=0)
    traces.append(
        {"x": ends, "y": [y for _, _, y, _ in bars], "text": totals, "mode": "text"}
        | {"textposition": "middle right", "textfont": {"size": 13}, "cliponaxis": False}
        | {"showlegend": False, "hoverinfo": "skip"}
    )
    return figure(
        "What each supplier pays" + (f" in season {season.number}" if season.number > 1 else ""),
        traces,
        caption="The upper bar is the cost of going alone. The lower is what the supplier pays "
        "once the negotiation is over.",
        height=max(400, 140 + 48 * len(season.accounts)),
        barmode="relative",
        legend={"traceorder": "normal"},
        margin={"r": 130},
        xaxis={
            "title": with_unit("cost a season", season.scenario.currency),
            "range": [1.05 * least, 1.05 * max(ends, default=0) or 1],
        },
        yaxis=rows([Labels(season.scenario.supplier_names)[name] for name in season.accounts]),
    )


def _by_kind(account: Account) -> list[float]:
    others = account.fee + account.entry_cost + account.exit_cost
    return [account.transport, account.holding, 0.0 - account.rebate, others]


def _outcome(account: Account) -> str:
    if not account.alliance:
        return f"{amount(account.pays)}, stays alone"
    change = f" ({account.pays / account.alone - 1:+z.0%})" if account.alone else ""
    return f"{amount(account.pays)} shared{change}"


def offers_chart(season: Season, colours: Colours) -> go.Figure:
    """What each round's offer would save each supplier, and who declined."""
    traces, count = [], len(season.accounts)
    labels = Labels(season.scenario.supplier_names)
    for place, (name, account) in enumerate(season.accounts.items()):
        offers = [(n, r) for n, r in enumerate(season.rounds, 1) if name in r.costs]
        shift = 0.6 * ((place + 0.5) / count - 0.5)
        savings = [account.alone - offered.costs[name] for _, offered in offers]
        stems = {"array": [0] * len(offers), "arrayminus": savings, "symmetric": False}
        traces += [
            {
                "name": plain(name),
                "x": [number + shift for number, _ in offers],
                "y": savings,
                "error_y": stems | {"width": 0, "color": colours[name]},
                "mode": "markers",
                "marker": {
                    "color": colours[name],
                    "size": 15 if len(season.rounds) * count < 40 else 9,
                    "symbol": ["x" if name in r.declined else "circle" for _, r in offers],
                },
                "hovertext": [
                    plain(f"{name} is asked {amount(r.costs[name])} in {labels.group(r.members)}")
                    for _, r in offers
                ],
                "hoverinfo": "text",
                "showlegend": False,
            },
            key(labels[name], marker={"color": colours[name], "size": 12, "symbol": "square"}),
        ]
    traces += [
        key("accepts", marker={"color": MUTED, "size": 11}),
        key("declines", marker={"color": MUTED, "size": 11, "symbol": "x"}),
    ]
    numbers = range(1, len(season.rounds) + 1)
    groups = [labels.group(offered.members, season.accounts) for offered in season.rounds]
    fit = len(groups) * max(map(len, groups), default=0) <= LETTERS_ACROSS
    names = [f"{n}<br>{plain(group)}" if fit else str(n) for n, group in enumerate(groups, 1)]
    return figure(
        "Offers, round by round",
        traces,
        caption="Each round offers one group a plan. Below the line, a supplier would pay more "
        "than it does alone. An alliance needs every member to accept.",
        xaxis={"title": "round", "tickvals": list(numbers), "ticktext": names, "showgrid": False}
        | {"range": [0.5, len(numbers) + 0.5], "zeroline": False}
        | {"minor": {"tick0": 0.5, "dtick": 1, "showgrid": True, "gridcolor": FAINT}},
        yaxis={"title": with_unit("saving", season.scenario.currency), "rangemode": "tozero"},
    )


def membership_chart(history: Sequence[Season], colours: Colours) -> go.Figure:
    """Plot who is in an alliance each season: a row per supplier, with lines joining allies."""
    names = history[0].scenario.supplier_names
    traces: list[Trace] = []
    for season in history:
        for number, alliance in enumerate(season.alliances):
            x = season.number + _shift(number, season)
            traces.append(
                {"x": [x] * len(alliance), "y": [names.index(name) for name in alliance]}
                | {"mode": "lines", "line": {"color": INK, "width": 3}}
                | {"showlegend": False, "hoverinfo": "skip"}
            )
    for row, name in enumerate(names):
        present = [(s, s.accounts[name]) for s in history if name in s.accounts]
        traces.append(
            {
                "name": plain(name),
                "x": [
                    s.number + (_shift(s.alliances.index(a.alliance), s) if a.alliance else 0)
                    for s, a in present
                ],
                "y": [row] * len(present),
                "mode": "markers",
                "marker": {
                    "color": colours[name],
                    "size": [22 if a.alliance else 11 for _, a in present],
                    "symbol": ["circle" if a.alliance else "circle-open" for _, a in present],
                    "opacity": 1,
                    "line": {"width": 2},
                },
                "hovertext": [plain(f"{name} pays {_outcome(a)}") for _, a in present],
                "hoverinfo": "text",
                "showlegend": False,
            }
        )
    traces += [
        key("in an alliance", marker={"color": MUTED, "size": 15}),
        key("alone", marker={"color": MUTED, "size": 10, "symbol": "circle-open"}),
    ]
    return figure(
        "Who is in, season by season",
        traces,
        caption="A line joins the members of one alliance. A supplier with no mark is not in the "
        "market that season.",
        height=max(400, 170 + 36 * len(names)),
        xaxis={"title": "season", "dtick": 1 + len(history) // 25, "showgrid": False}
        | {"range": [0.5, max(6, len(history)) + 0.5]},
        yaxis=rows([Labels(names)[name] for name in names]) | {"showgrid": True},
    )


def _shift(number: int, season: Season) -> float:
    """The sideways offset of an alliance, so that those of one season stand side by side."""
    return 0.7 * ((number + 0.5) / len(season.alliances) - 0.5)
