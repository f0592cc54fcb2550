"""The figures behind the charts, against hand calculations."""

import math
import subprocess
import sys
from itertools import combinations

import pytest

import cohaul
from cohaul.charts.core import core_corners, excess_chart
from cohaul.charts.map_layout import site_positions
from cohaul.charts.plans import convergence_chart, stock_chart
from cohaul.charts.routes import route_map
from cohaul.charts.style import BAD, GOOD, INK, PALETTE, UNSURE, colours
from cohaul.games import CostGame
from cohaul.results.plan_tables import plan_tables
from cohaul.scenarios.labels import Labels
from cohaul.solver import Solution, price
from cohaul.solver.search import Improvement
from support import best_plan, case, line

QUICK = {"effort": "quick", "workers": 1}
WORKED = case("worked")
PRICING = price(WORKED, best_plan("worked"))
COLOURS = colours(WORKED.supplier_names)


def three(ab, ac, bc, total):
    return {"A": 10, "B": 10, "C": 10, "A+B": ab, "A+C": ac, "B+C": bc, "A+B+C": total}


def named(chart, name):
    return next(trace for trace in chart.data if trace.name == name)


@pytest.mark.parametrize(
    ("costs", "corners"),
    [
        (three(20, 20, 20, 24), {(4, 10, 10), (10, 4, 10), (10, 10, 4)}),
        (three(17, math.inf, 20, 24), {(4, 10, 10), (10, 4, 10), (10, 7, 7), (7, 10, 7)}),
        (three(16, 16, 16, 24), {(8, 8, 8)}),
        (three(15, 15, 15, 24), set()),
    ],
)
def test_the_cores_corners(costs, corners):
    found = core_corners(CostGame.from_costs(costs))
    assert {tuple(corner.round(4)) for corner in found} == corners


def test_an_even_split_is_at_the_triangles_centre():
    chart = cohaul.game(three(20, 20, 20, 24), rules="shapley").charts["core"]
    point = named(chart, "stable")
    assert (point.x[0], point.y[0]) == pytest.approx((0.5, math.sqrt(3) / 6))


@pytest.mark.parametrize(
    ("costs", "names"),
    [
        ({"A": 1}, []),
        ({"A": 2, "B": 2, "A+B": 3}, ["excess"]),
        (three(20, 20, 20, 30), ["excess"]),
        (three(15, 15, 15, 24), ["core", "excess"]),
        (three(20, 20, 20, math.inf), []),
    ],
)
def test_only_charts_with_something_to_show_are_drawn(costs, names):
    assert list(cohaul.game(costs).charts) == names


def test_coalitions_are_ranked_and_coloured_against_their_doubt():
    game = CostGame.from_costs(three(13, 15, 20, 24))
    chart = excess_chart(game, [8, 8, 8], "a rule", {("A", "C"): 2}, "EUR", Labels("ABC"))
    assert chart.layout.yaxis.ticktext[:2] == ("A+B", "A+C")
    assert chart.data[0].x == (3, 1, -2, -2, -2, -4)
    assert chart.data[0].marker.color[:3] == (BAD, UNSURE, GOOD)
    assert chart.data[0].error_x.arrayminus[:2] == (0, 2)  # a gain is in doubt only downwards
    assert chart.data[0].error_x.array[:2] == (0, 0)
    assert chart.layout.xaxis.title.text == "gain by leaving (EUR)"


def test_sites_are_laid_out_from_distances_alone():
    km = {("Depot", "Farm"): 30, ("Farm", "Shop"): 40, ("Depot", "Shop"): 50}
    scenario = line(
        depot={"name": "Depot"},
        suppliers=[{"name": "Farm"}],
        retailers=[{"name": "Shop"}],
        distances=[{"from": a, "to": b, "km": length} for (a, b), length in km.items()],
    )
    points = site_positions(scenario).points
    assert {(a, b): math.dist(points[a], points[b]) for a, b in km} == pytest.approx(km)


def test_degrees_keep_their_shape_across_the_date_line():
    land = site_positions(
        line(
            depot={"name": "Depot", "lat": 60, "lon": 179.5},
            suppliers=[{"name": "Farm", "lat": 60, "lon": -179.5}],
            retailers=[{"name": "Shop", "lat": 60.1, "lon": 179.9}],
        )
    )
    assert land.stretch == pytest.approx(2)
    assert max(math.dist(a, b) for a, b in combinations(land.points.values(), 2)) == 1


def test_the_map_follows_the_worked_example():
    chart = route_map(WORKED, {"Plan": PRICING.trips}, COLOURS)
    empty, loaded = chart.data[:2]
    assert empty.line.color == loaded.line.color == INK
    assert empty.opacity < loaded.opacity
    assert empty.hovertext[1::4] + loaded.hovertext[1::4] == tuple(
        f"Van from {a} to {b}, with {kg} kg on board"
        for a, b, kg in [
            ("Depot", "Dairy", "0"),
            ("East", "Depot", "0"),
            ("Dairy", "North", "1,000"),
            ("North", "Mill", "200"),
            ("Mill", "East", "1,400"),
        ]
    )
    assert "240 km" in chart.layout.annotations[0].text


def test_stock_rises_with_a_delivery_and_falls_with_demand():
    chart = stock_chart(WORKED, plan_tables(WORKED, [PRICING])["stock"], COLOURS)
    menu = {button.label: button.args[0]["y"] for button in chart.layout.updatemenus[0].buttons}
    stock, safety, _ = menu["Milk at North"]
    assert list(stock) == [800, 500, 500, 100]
    assert safety[-1] == pytest.approx(82.24)


def test_convergence_is_measured_from_the_final_cost():
    curve = (Improvement(1, 150), Improvement(2, 100))
    found = Solution(best_plan("worked"), PRICING, 5, curve)
    (trace,) = convergence_chart({"Mill": found}, COLOURS).data
    assert (trace.x, trace.y, trace.line.color) == ((1, 2, 5), (50, 0, 0), PALETTE[1])


def test_a_runs_bars_add_up_and_its_suppliers_keep_their_colours():
    result = cohaul.run("free-rider", side_payments=True, changes={"alliance.fee": 5}, **QUICK)
    bars = [t.x for t in result.charts["costs"].data if t.type == "bar" and t.x[0] is not None]
    expected = result.suppliers[["alone", "pays"]].to_numpy().ravel()
    assert len(bars) == 4
    assert list(map(sum, zip(*bars, strict=True))) == pytest.approx(expected)
    assert named(result.charts["offers"], "S2").marker.color == PALETTE[1]


def test_membership_leaves_out_seasons_away_from_the_market():
    scenario = line(events=[{"season": 2, "kind": "arrives", "supplier": "Farm"}])
    assert cohaul.run(scenario, **QUICK).charts == {}
    chart = cohaul.simulate(scenario, seasons=3, **QUICK).charts["membership"]
    assert named(chart, "Farm").x == (2, 3)


def test_results_load_without_plotly():
    code = "import sys, cohaul; cohaul.run, cohaul.game; sys.exit('plotly' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
