"""The route map, a period at a time."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import cycle, pairwise
from typing import Any

import plotly.graph_objects as go

from cohaul.charts.map_layout import BOTTOM, FONT_SIZE, TOP, Frames, SitePositions, site_positions
from cohaul.charts.style import INK, MUTED, Colours, Trace, figure, key, plain
from cohaul.scenarios import Scenario
from cohaul.scenarios.clock import period_in_words, period_name
from cohaul.scenarios.labels import Labels
from cohaul.scenarios.wording import plural
from cohaul.solver.pricing import Trip

DASHES = ("solid", "dash", "dashdot", "longdash", "longdashdot")  # dots are for tariffs
BEND = 0.05  # of a leg's length, to its right, and more for each further truck on it
ARROW: Trace = {"symbol": "arrow", "angleref": "previous", "opacity": 1, "line": {"width": 0}}
HALO = ", ".join(["0 0 2px white"] * 6)  # keeps a name legible over routes
FEW_ROUTES = 5  # more are drawn finer
PALE = 0.45  # the opacity of an empty leg, and of a shipment by tariff
PERIOD_BUTTONS = 10


def route_map(
    scenario: Scenario, panels: Mapping[str, Sequence[Trip]], colours: Colours
) -> go.Figure:
    """A map for each heading in `panels`, all to one scale."""
    positions = site_positions(scenario)
    frames = Frames(positions, len(panels))
    sides = frames.sides([site.name for site in (scenario.depot, *scenario.suppliers) if site])
    every = [trip for trips in panels.values() for trip in trips]
    used = Counter(trip.route.vehicle for trip in every if not trip.by_tariff)
    dashes = dict(zip((vehicle for vehicle, _ in used.most_common()), cycle(DASHES)))
    periods = sorted({trip.route.period for trip in every}) or [1]
    drawn: list[tuple[int | None, Trace]] = []
    layout: dict[str, Any] = {"annotations": []}
    for number, (heading, trips) in enumerate(panels.items()):
        suffix = str(number + 1) if number else ""
        axes = {"xaxis": f"x{suffix}", "yaxis": f"y{suffix}"}
        for period in periods:
            today = [trip for trip in trips if trip.route.period == period]
            traces = [
                *_roads(scenario, positions, today, dashes, colours),
                _drops(positions, today),
            ]
            drawn += [(period, t | axes | {"visible": period == periods[0]}) for t in traces]
        drawn += [(None, trace | axes) for trace in _sites(scenario, positions, sides, colours)]
        (left, _), (_, top) = frames.domains(number)
        layout |= frames.axes(number)
        layout["annotations"].append(_heading(heading, trips) | {"x": left, "y": top})
    drawn += [(None, trace) for trace in _legend(scenario, dashes, every)]
    buttons = [
        {
            "label": period_name(scenario.first_day, period)
            if scenario.first_day or 0 < number < len(periods) <= PERIOD_BUTTONS
            else f"Period {period}",
            "method": "update",
            "args": [
                {"visible": [when in (None, period) for when, _ in drawn]},
                {"title.text": f"Routes in {period_in_words(scenario.first_day, period)}"},
            ],
        }
        for number, period in enumerate(periods)
    ]
    menu = {"buttons": buttons, "x": 0.98, "xanchor": "right", "y": 1, "yanchor": "bottom"}
    menu["pad"] = {"b": 30}
    if len(periods) <= PERIOD_BUTTONS:
        menu |= {"type": "buttons", "direction": "right"}
    return figure(
        f"Routes in {period_in_words(scenario.first_day, periods[0])}",
        (trace for _, trace in drawn),
        caption="A route has its supplier's colour, or is black where suppliers share the truck. "
        "Legs are drawn bent, so that each shows, and pale where the truck is empty. The totals "
        "are over all periods."
        + (
            " Point at a site with no name to see it." if len(sides) < len(positions.points) else ""
        ),
        height=frames.height,
        margin={"t": TOP, "b": BOTTOM},
        updatemenus=[menu],
        **layout,
    )


def _roads(
    scenario: Scenario,
    positions: SitePositions,
    trips: Sequence[Trip],
    dashes: Mapping[str, str],
    colours: Colours,
) -> Iterator[Trace]:
    """Yield map traces for the trips' legs, one per line style, with an arrow on every leg."""
    homes = {vehicle.name: [scenario.home(vehicle)] for vehicle in scenario.vehicles}
    legs: dict[tuple[str, str, bool], list[tuple[Any, ...]]] = defaultdict(list)
    driven: Counter[tuple[str, str]] = Counter()
    for trip in trips:
        calls = [stop.site for stop in trip.route.stops]
        shippers = [site for site in calls if site in colours]
        colour = colours[shippers[0]] if len(shippers) == 1 else INK
        home = homes.get(trip.route.vehicle, [])  # a tariff has none
        ways = zip(
            pairwise([*home, *calls, *home]), [0.0] * len(home) + [*trip.onward_kg], strict=False
        )
        for (a, b), kg in ((way, kg) for way, kg in ways if way[0] != way[1]):
            (x0, y0), (x1, y1) = positions.points[a], positions.points[b]
            driven[a, b] += 1
            bend = BEND * driven[a, b] ** 0.7
            x = (x0 + x1) / 2 + bend * (y1 - y0) * positions.stretch
            y = (y0 + y1) / 2 - bend * (x1 - x0) / positions.stretch
            note = plain(f"{trip.route.vehicle} from {a} to {b}, with {kg:z,.0f} kg on board")
            leg = [
                (x0, y0, 0, ""),
                (x, y, 11 if len(trips) <= FEW_ROUTES else 7, note),
                (x1, y1, 0, ""),
                (None, None, 0, ""),
            ]
            legs[colour, dashes.get(trip.route.vehicle, "dot"), trip.by_tariff or kg < 1e-6] += leg
    width = 2 if len(trips) <= FEW_ROUTES else 1.4
    for (colour, dash, pale), points in legs.items():
        xs, ys, sizes, notes = zip(*points, strict=True)
        yield {
            "x": xs,
            "y": ys,
            "mode": "lines+markers",
            "line": {"color": colour, "width": width, "dash": dash, "shape": "spline"},
            "opacity": PALE if pale else 1,
            "marker": ARROW | {"size": sizes},
            "hovertext": notes,
            "hoverinfo": "text",
            "showlegend": False,
        }


def _drops(positions: SitePositions, trips: Sequence[Trip]) -> Trace:
    notes: dict[str, list[str]] = defaultdict(list)
    for trip in trips:
        for stop in trip.route.stops:
            for product, kg in stop.deliver.items():
                notes[stop.site].append(f"{kg:,.0f} kg of {product}, by {trip.route.vehicle}")
    return _markers(positions, list(notes), {"size": 11, "color": MUTED}) | {
        "hovertext": ["<br>".join(map(plain, [site, *lines])) for site, lines in notes.items()],
        "zorder": 2,
    }


def _sites(
    scenario: Scenario, positions: SitePositions, sides: Mapping[str, str], colours: Colours
) -> Iterator[Trace]:
    depot, suppliers = [scenario.depot.name] if scenario.depot else [], scenario.supplier_names
    retailers = [retailer.name for retailer in scenario.retailers]
    own, labels = [colours[name] for name in suppliers], Labels(suppliers)
    for names, ink, marker in (
        (retailers, MUTED, {"size": 9, "color": "white", "line": {"color": MUTED, "width": 1.5}}),
        (depot, INK, {"size": 13, "color": INK, "symbol": "diamond"}),
        (suppliers, INK, {"size": 13, "color": own, "symbol": "square"}),
    ):
        yield _markers(positions, names, marker) | {
            "mode": "markers+text",
            "text": [plain(labels[name]) if name in sides else "" for name in names],
            "textposition": [sides.get(name, "top center") for name in names],
            "textfont": {"size": FONT_SIZE, "color": ink, "shadow": HALO},
            "cliponaxis": False,
            "zorder": 1,
        }


def _markers(positions: SitePositions, names: Sequence[str], marker: Trace) -> Trace:
    return {
        "x": [positions.points[name][0] for name in names],
        "y": [positions.points[name][1] for name in names],
        "mode": "markers",
        "marker": marker,
        "hovertext": [plain(name) for name in names],
        "hoverinfo": "text",
        "showlegend": False,
    }


def _legend(
    scenario: Scenario, dashes: Mapping[str, str], trips: Sequence[Trip]
) -> Iterator[Trace]:
    if scenario.depot:
        yield key("depot", marker={"symbol": "diamond", "color": INK, "size": 11})
    yield key("pickup at a supplier", marker={"symbol": "square", "color": MUTED, "size": 11})
    yield key("drop", marker={"color": MUTED, "size": 11})
    yield key("no drop", marker={"symbol": "circle-open", "color": MUTED, "size": 9})
    for vehicle, dash in dashes.items():
        yield key(vehicle, mode="lines", line={"dash": dash, "color": INK})
    if any(trip.by_tariff for trip in trips):
        yield key("by tariff", mode="lines", line={"dash": "dot", "color": INK}, opacity=PALE)


def _heading(heading: str, trips: Sequence[Trip]) -> Trace:
    driven = sum(not trip.by_tariff for trip in trips)
    totals = f"{plural(driven, 'route')}, {sum(t.km for t in trips):,.0f} km"
    totals += f", {len(trips) - driven:,} by tariff" if driven < len(trips) else ""
    place = {"xref": "paper", "yref": "paper", "xanchor": "left", "yanchor": "bottom"}
    text = f"<b>{plain(heading)}</b>: {totals}"
    return place | {"text": text, "showarrow": False}
