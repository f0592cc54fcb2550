"""The map with many sites, as a browser draws it."""

from itertools import combinations

import pytest
from playwright.sync_api import expect

from cohaul.charts.map_layout import Box, label_sides
from cohaul.charts.routes import route_map
from cohaul.charts.style import colours
from cohaul.report.page import page
from cohaul.solver import price
from support import best_plan, case

NAMES = """names => names.filter(name => name.textContent).map(name => {
    const { x, y, width, height } = name.getBoundingClientRect();
    return [x + width / 2, y + height / 2, width, height - 3];  // less the space between lines
})"""


@pytest.mark.parametrize(("name", "sites"), [("forty-retailers", 46), ("cooperative", 20)])
def test_every_site_is_named_and_no_name_covers_another(visit, tmp_path, name, sites):
    scenario = case(name)
    trips = () if scenario.orders else price(scenario, best_plan(name)).trips
    chart = route_map(scenario, {"One": trips, "Two": trips}, colours(scenario.supplier_names))
    (tmp_path / "map.html").write_text(page("", ["x"], {"routes": chart}), "utf-8")
    shown = visit((tmp_path / "map.html").as_uri())
    expect(shown.locator(".gtitle")).to_be_visible()
    boxes = [Box(*box) for box in shown.locator(".textpoint text").evaluate_all(NAMES)]
    assert len(boxes) == 2 * sites
    assert not any(a.overlap(b) for a, b in combinations(boxes, 2))


def test_a_name_with_no_room_is_left_out_unless_it_must_be_shown():
    points = {f"Shop {number}": (0.0, 0.0) for number in range(10)} | {"Farm": (0.0, 0.0)}
    sides = label_sides(points, ["Farm"], Box(0, 0, 500, 500))
    assert "Farm" in sides and len(sides) <= 8
