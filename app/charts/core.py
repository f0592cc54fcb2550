"""The core of three players, and the coalitions that are nearest to leaving."""

import math
from collections.abc import Iterator, Mapping
from itertools import combinations

import numpy as np
import plotly.graph_objects as go

from cohaul.charts.style import (
    BAD,
    GOOD,
    INK,
    MUTED,
    UNSURE,
    Colours,
    Trace,
    figure,
    key,
    plain,
    rows,
    tint,
    with_unit,
)
from cohaul.games import Coalition, CostGame, Judgement, Shares, excesses
from cohaul.games.game import Floats
from cohaul.games.wording import VERDICTS
from cohaul.scenarios.labels import Labels
from cohaul.scenarios.ties import highest_first, lowest_first
from cohaul.scenarios.wording import amount, listed

CORNERS = np.array([[0.5, math.sqrt(3) / 2], [0, 0], [1, 0]])
RANKED = 12
TONES = {"good": GOOD, "unsure": UNSURE, "bad": BAD}
SYMBOLS = {
    "stable": "circle",
    "not_refuted": "circle-open",
    "too_close": "diamond",
    "unstable": "x",
}

Judged = Mapping[str, tuple[Shares, Judgement]]


def has_triangle(game: CostGame) -> bool:
    """Whether the core can be drawn: there are three players, with a saving to divide."""
    if len(game.players) != 3 or not game.complete or not np.isfinite(game.alone).all():
        return False
    return bool(game.alone.sum() - game.total > 1e-9 * abs(game.total))


def core_corners(game: CostGame) -> list[Floats]:
    """The vertices of a three-player core, in order, by clipping the imputation triangle."""
    corners = list(game.alone - (game.alone.sum() - game.total) * np.eye(3))
    for i, j in combinations(range(3), 2):
        limit = game.cost([game.players[i], game.players[j]]) + 1e-9 * abs(game.total)
        kept = []
        for a, b in zip(corners, corners[1:] + corners[:1], strict=True):
            over_a, over_b = a[i] + a[j] - limit, b[i] + b[j] - limit
            if over_a <= 0:
                kept.append(a)
            if (over_a <= 0) != (over_b <= 0):
                kept.append(a + (b - a) * over_a / (over_a - over_b))
        corners = kept
    return corners


def core_chart(
    game: CostGame, rules: Judged, chosen: str, colours: Colours, labels: Labels
) -> go.Figure:
    """Plot a three-player core in its triangle, each rule as a point and `chosen` in bold."""
    saving = game.alone.sum() - game.total

    def placed(shares: Shares | list[Floats]) -> Floats:
        return np.asarray((game.alone - shares) / saving @ CORNERS)

    traces = [_outline(CORNERS, MUTED, 0.05) | {"showlegend": False}]
    if corners := core_corners(game):
        traces.append(_outline(placed(corners), GOOD, 0.2) | {"name": "the core"})
    traces.append(
        {"x": CORNERS[:, 0].tolist(), "y": CORNERS[:, 1].tolist(), "mode": "markers+text"}
        | {"text": [f"all to {plain(labels[name])}" for name in game.players], "cliponaxis": False}
        | {"textposition": ["top center", "bottom center", "bottom center"]}
        | {"marker": {"color": [colours[n] for n in game.players], "size": 13, "symbol": "square"}}
        | {"showlegend": False, "hoverinfo": "skip"}
    )
    points = {rule: placed(shares) for rule, (shares, _) in rules.items()}
    for verdict, words in VERDICTS.items():
        if names := [rule for rule, (_, judged) in rules.items() if judged.verdict == verdict]:
            sizes = [17 if rule == chosen else 10 for rule in names]
            colour, symbol = TONES[words.tone], SYMBOLS[verdict]
            traces.append(
                {"name": words.name, "mode": "markers", "hoverinfo": "text"}
                | {"x": [points[rule][0] for rule in names], "y": [points[r][1] for r in names]}
                | {"marker": {"color": colour, "symbol": symbol, "size": sizes, "opacity": 1}}
                | {"hovertext": [_shares_in_words(game, r, rules[r][0]) for r in names]}
            )
    everything = np.vstack([CORNERS, *points.values()])
    low, high = everything.min(0), everything.max(0)
    width = high[0] - low[0]
    corner_width = min(0.5, 0.018 * len(f"all to {labels[game.players[1]]}")) * width
    names_width = 0.75 * width if len(points) > 1 else corner_width
    return figure(
        f"Ways to divide the saving of {amount(saving)}",
        traces,
        caption="The nearer a corner, the more of the saving that supplier keeps. Outside the "
        "triangle, someone does worse than alone. "
        + (
            "In the shaded core, no group gains by leaving."
            if corners
            else "The core is empty: at every point some group gains by leaving."
        ),
        annotations=list(_labels(points, chosen, high)),
        xaxis={"visible": False, "range": [low[0] - corner_width, high[0] + names_width]},
        yaxis={"visible": False, "range": [low[1] - 0.1, high[1] + 0.12], "scaleanchor": "x"},
    )


def _outline(points: Floats, colour: str, opacity: float) -> Trace:
    x, y = np.vstack([points, points[:1]]).T.tolist()
    fill = {"fill": "toself", "fillcolor": tint(colour, opacity), "hoverinfo": "skip"}
    return fill | {"x": x, "y": y, "mode": "lines", "line": {"color": colour, "width": 1.5}}


def _shares_in_words(game: CostGame, rule: str, shares: Shares) -> str:
    paid = zip(game.players, (game.sign * shares).tolist(), strict=True)
    return plain(f"{rule}: {listed(f'{name} {amount(share)}' for name, share in paid)}")


def _labels(points: Mapping[str, Floats], chosen: str, high: Floats) -> Iterator[Trace]:
    """Yield annotations that name the rules beside the triangle, as their points often crowd."""
    column, middle = high[0] + 0.03, high[1] / 2 + 0.05
    slopes = {rule: (middle - y) / (1 + column - x) for rule, (x, y) in points.items()}
    step = high[1] / max(len(points), 9)
    for number, rule in enumerate(lowest_first(slopes, 1)):
        x, y = points[rule].tolist()
        level = middle + step * (len(points) / 2 - number)
        place = {"ax": column, "ay": level} if len(points) > 1 else {"ax": x + 0.12, "ay": y}
        yield place | {
            "text": f"<b>{plain(rule)}</b>" if rule == chosen else plain(rule),
            "font": {"size": 13, "color": INK if rule == chosen else MUTED},
            **{"x": x, "y": y, "axref": "x", "ayref": "y", "xanchor": "left", "standoff": 7},
            **{"arrowwidth": 1, "arrowcolor": tint(MUTED, 0.7 if rule == chosen else 0.3)},
        }


def excess_chart(
    game: CostGame,
    shares: Shares,
    under: str,
    doubts: Mapping[Coalition, float],
    currency: str | None,
    labels: Labels,
) -> go.Figure:
    """A bar chart of the largest coalition excesses. `doubts` gives their error bars."""
    gains = {c: gain for c, gain in excesses(game, shares).items() if math.isfinite(gain)}
    ranked = highest_first(gains, game.total)[:RANKED]
    meanings = {BAD: "would leave", UNSURE: "within the doubt", GOOD: "would stay"}
    errors = [doubts.get(coalition, 0.0) for coalition in ranked]
    shades = [
        BAD if gains[c] > doubt else UNSURE if gains[c] > -doubt else GOOD
        for c, doubt in zip(ranked, errors, strict=True)
    ]
    bars = {
        "type": "bar",
        "orientation": "h",
        "x": [gains[coalition] for coalition in ranked],
        "y": list(range(len(ranked))),
        "marker": {"color": shades},
        "error_x": {
            "array": [doubt * (gains[c] <= 0) for c, doubt in zip(ranked, errors, strict=True)],
            "arrayminus": [doubt * (gains[c] > 0) for c, doubt in zip(ranked, errors, strict=True)],
            **{"symmetric": False, "color": INK, "thickness": 1.5, "visible": any(errors)},
        },
        "hovertext": [
            plain(f"{labels.group(c, game.players)}: {amount(gains[c])}")
            + (f", with a doubt of {amount(doubt)}" if doubt > 0 else "")
            for c, doubt in zip(ranked, errors, strict=True)
        ],
        "hoverinfo": "text",
        "showlegend": False,
    }
    keys = [
        key(meaning, marker={"color": shade, "symbol": "square", "size": 12})
        for shade, meaning in meanings.items()
        if shade in shades
    ]
    return figure(
        f"Who would leave under {under}",
        [bars, *keys],
        caption="A group's excess is what it would gain by leaving."
        + (" Whiskers show the doubt that the search leaves." if any(errors) else "")
        + (f" These are the {RANKED} largest of {len(gains):,}." if len(gains) > RANKED else ""),
        xaxis={"title": with_unit("gain by leaving", currency)},
        yaxis=rows([labels.group(coalition, game.players) for coalition in ranked]),
    )
