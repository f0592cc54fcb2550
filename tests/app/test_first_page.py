"""The report's first page, against hand calculations."""

import re
from dataclasses import replace

import pytest

import cohaul
from cohaul.report.blocks import TextTable
from cohaul.report.page import page
from cohaul.results.base import Basis
from cohaul.results.briefing import driving, first_page, fleet
from cohaul.results.summary import SupplierCosts
from cohaul.scenarios.editing import edited
from support import QUICKLY, case, line, one_road

# Each pays 100 alone. Together they pay 100, and a fee of 5 each: 75 + 5 and 25 + 5.
PAIR = one_road({"A": (300, {"cost_today": 130}), "B": 100}, alliance={"fee": 5}, currency="EUR")


def front(result):
    return first_page(result.briefing(), result.basis)


def table(result):
    blocks = (block for section in front(result).sections for block in section.blocks)
    grid = next(block for block in blocks if isinstance(block, TextTable))
    return [list(grid.header), *grid.rows]


def text(result):
    return page("", front=front(result)).replace("&#39;", "'")


@pytest.mark.parametrize("command", [cohaul.run, cohaul.stability])
def test_better_planning_is_not_credited_to_sharing(command):
    result = command(PAIR, **QUICKLY)
    assert table(result) == [
        ["supplier", "", "today", "alone", "pays", "saves", "", "planning saves"],
        ["A", "in", "130", "100", "80", "20", "20.0%", "30"],
        ["B", "in", "", "100", "30", "70", "70.0%", ""],
        ["in all", "", "", "200", "110", "90", "45.0%", ""],
    ]
    for assumed in ("in EUR, for one season of 1 period", "fee of 5", "10 km/h", "quick effort"):
        assert assumed in text(result)


def test_other_shares_are_recommended_beside_the_rules():
    # The round trip of 300 falls on A by weight, though it is C that makes it long.
    result = cohaul.stability(one_road({"A": 200, "C": 100}, far=["C"]), **QUICKLY)
    header, a, *_ = table(result)
    assert header == ["supplier", "", "alone", "pays", "saves", "", "by weight"]
    assert a == ["A", "in", "100", "50", "50", "50.0%", "200"]
    assert "\n".join(front(result).decision) == result.blocks()[0]
    assert "does not hold: A would gain 100 by leaving." in front(result).decision[-1]


def test_it_does_not_just_say_holds_when_a_supplier_pays_less_today():
    result = cohaul.stability(edited(PAIR, {"suppliers.A.cost_today": 70}), **QUICKLY)
    assert front(result).decision[-1].endswith("holds, but A would refuse to join.")
    assert result.to_data()["recommended"]["shares"]["A"] <= 70
    assert "A (70 against 100)" in text(result)


@pytest.mark.parametrize(
    ("scenario", "keywords", "words"),
    [
        (line(), {}, "Farm is the only member"),
        (PAIR, {"members": "A"}, "B</td><td>not in"),
        (PAIR, {"rules": ["volume"]}, "Your rule, volume, does not apply"),
        (edited(PAIR, {"alliance.fee": 80}), {}, "Each supplier should go alone"),
        (
            one_road(
                {"A": 70, "B": 70}, vehicles=[{"name": "Van", "capacity_kg": 100, "count": 1}]
            ),
            {},
            "No feasible plan was found for an alliance of A and B",
        ),
    ],
)
def test_where_there_is_no_verdict_to_act_on(scenario, keywords, words):
    result = cohaul.stability(scenario, **keywords, **QUICKLY)
    assert words in text(result)
    pages = [html for name, html in result.files().items() if name.startswith("supplier-")]
    assert len(pages) == len(scenario.suppliers)
    assert not re.search(r"\b(nan|inf|None)\b", text(result) + b"".join(pages).decode())


def test_trucks_tariffs_and_stops_are_as_given():
    yards = case("yards")
    assert fleet(yards).rows == [
        ["Van", "Dairy (1)", "2,000 kg, 3 pallets, fridge", "50 a route + 20 an hour + 0.5 a km"],
        ["Pallet network", "Mill", "any load, by tariff", "10 a drop + 45 a pallet"],
    ]
    assert "A stop takes 12 to 30 minutes." in driving(yards)


def test_the_season_and_the_warnings_are_on_it():
    orders = [
        {"date": day, "retailer": "Shop", "product": "Eggs", "kg": 50}
        for day in ("2026-01-05", "2026-01-13")
    ]
    data = line().model_dump(exclude_defaults=True, exclude={"demand", "periods"}, mode="json")
    data["retailers"][0]["closes"] = 23.3
    first = text(cohaul.run(data | {"orders": orders}, season=2, **QUICKLY))
    assert "2026-01-12 to 2026-01-18, season 2 of 2" in first
    assert "23.3 is read as hours" in first


def test_a_full_first_page_prints_on_one_sheet(visit, tmp_path):
    names = [f"Supplier with a long name {number}" for number in range(12)]
    trucks = case("cooperative").vehicles
    briefing = cohaul.run(PAIR, **QUICKLY).briefing()
    full = replace(
        briefing,
        scenario=PAIR.model_copy(update={"vehicles": trucks * 2}),
        summary=replace(
            briefing.summary, positions=[SupplierCosts(n, 12e3, 11e3, 9e3) for n in names]
        ),
    )
    basis = Basis(("A warning that is long enough to need a second line. " * 3,) * 6)
    (tmp_path / "page.html").write_text(
        page("Title", ["x"], front=first_page(full, basis)), "utf-8"
    )
    printed = visit((tmp_path / "page.html").as_uri()).pdf(format="A4")
    assert len(re.findall(rb"/Type /Page\b", printed)) == 2  # the detail begins the second
