"""Each supplier's own page: that it adds up, and gives away nothing of the others."""

import re

import pytest

import cohaul
from cohaul.report.page import stylesheet
from cohaul.results.plan_tables import plan_tables
from cohaul.results.supplier_pages import deliveries, file_names, statement
from cohaul.scenarios.editing import edited
from cohaul.solver import price
from support import QUICKLY, best_plan, case, line, one_road

# On one road, so that a round trip costs twice the km of its furthest shop: 318 for all three.
# By weight that is 318 · kg / 500. Each pays less than alone, and A and B would do better as two.
KG, KM = {"A": 121, "B": 163, "C": 216}, {"A": 53, "B": 71, "C": 159}
TODAY, MIN_SAVING = {"A": 777, "B": 888, "C": 999}, {"A": 0.011, "B": 0.012, "C": 0.013}
HOLDING = {"A": 4.41, "B": 5.52, "C": 6.63}
THREE = line(
    suppliers=[
        {"name": n, "x": 10, "y": 0, "cost_today": TODAY[n], "min_saving": MIN_SAVING[n]}
        for n in KG
    ],
    retailers=[{"name": f"Shop of {n}", "x": KM[n], "y": 0, "closes": 99} for n in KG],
    vehicles=[{"name": "Van", "capacity_kg": 1000, "cost_per_km": 1}],
    products=[{"name": f"Goods of {n}", "supplier": n, "holding_cost": HOLDING[n]} for n in KG],
    demand=[{"retailer": f"Shop of {n}", "product": f"Goods of {n}", "mean_kg": KG[n]} for n in KG],
)
COMMANDS = pytest.mark.parametrize("command", [cohaul.run, cohaul.stability])


def pages(result):
    files, names = result.files(), file_names(result.scenario.supplier_names)
    return {name: files[file].decode() for name, file in names.items()}


def numbers(html):
    """All that are in the file, shown or not, but for the fixed stylesheet's and the clock's."""
    rest = re.sub(r"\d+:\d\d|&#\d+;", "", html.replace(stylesheet(), ""))
    return {float(number.replace(",", "")) for number in re.findall(r"\d[\d,]*\.?\d*", rest)}


@COMMANDS
def test_a_page_has_its_own_figures_and_none_of_the_others(command):
    result = command(THREE, **QUICKLY)
    advised = result.to_data().get("recommended", {}).get("shares", {})
    for name, html in pages(result).items():
        shown = numbers(html)
        assert {TODAY[name], 2 * KM[name], KG[name], round(318 * KG[name] / 500, 2)} <= shown
        assert "<script" not in html and len(html) < 20_000
        for other in KG.keys() - {name}:
            secrets = [TODAY[other], 2 * KM[other], KG[other], 318 * KG[other] / 500, 318, 500]
            secrets += [HOLDING[other], 2 * KM[other] * (1 - MIN_SAVING[other])]
            secrets += [advised[other]] if advised else []
            rounded = {round(secret, places) for secret in secrets for places in (0, 2)}
            own = {2 * KM[name], round(2 * KM[name] - advised.get(name, 0))}
            assert not shown & {x for x in rounded - own if x > 10 or x % 1}
            assert MIN_SAVING[other] not in shown and f"of {other}<" not in html


@COMMANDS
def test_a_page_is_the_same_whatever_anothers_private_figures_are(command):
    changes = {
        "suppliers.C.cost_today": 250,  # below its cost alone, which draws a note
        "suppliers.C.min_saving": 0.02,
        'products."Goods of C".holding_cost': 9,
        "suppliers.C.closes": 23.3,  # which draws a warning
    }
    before = pages(command(edited(THREE, {"suppliers.C.closes": 23.5}), **QUICKLY))
    after = pages(command(edited(THREE, changes), **QUICKLY))
    assert [before[name] == after[name] for name in "ABC"] == [True, True, False]


def test_recommended_shares_are_told_with_the_payments_that_reach_them():
    result = cohaul.stability(THREE, **QUICKLY)
    advice, tables = result.to_data()["recommended"], result.briefing().tables
    for name, html in pages(result).items():
        assert f"split the cost by the {advice['rule']} rule" in html
        assert f"adjustment to {advice['rule']}" in html
        assert statement(THREE, tables, name)[0].rows[-1][-1] == f"{advice['shares'][name]:.2f}"


def test_the_statement_and_deliveries_follow_the_worked_yards():
    yards = case("yards")
    tables = plan_tables(yards, [price(yards, best_plan("yards"))])
    assert statement(yards, tables, "Dairy")[0].rows == [
        ["Mill pays you", "use of Van", "-112.80"],
        ["Your own cost", "running Van", "282.00"],
        ["In all", "", "169.20"],
    ]
    assert sorted(statement(yards, tables, "Mill")[0].rows) == [
        ["In all", "", "167.80"],
        ["You pay Dairy", "use of Van", "112.80"],
        ["You pay Pallet network", "tariff", "55.00"],
    ]
    assert sorted(deliveries(yards, tables, "Mill")[0].rows) == [
        ["Mon", "East", "Flour", "Van", "07:42", "11:00", "600"],
        ["Mon", "North", "Flour", "Pallet network", "", "", "400"],
    ]


@COMMANDS
def test_a_statement_adds_up_under_a_rule_that_shares_total_cost(command):
    # Each pays 100 alone and they pay 100 together, so 50 each and the fee.
    scenario = one_road({"A": 300, "B": 100}, alliance={"rule": "shapley", "fee": 5})
    tables = command(scenario, **QUICKLY).briefing().tables
    assert statement(scenario, tables, "A")[0].rows == [
        ["You pay the carrier", "hire", "75.00"],
        ["You pay the alliance", "fee", "5.00"],
        ["B pays you", "adjustment to shapley", "-25.00"],
        ["In all", "", "55.00"],
    ]


def test_a_supplier_called_carrier_is_not_shown_what_others_pay_the_carrier():
    html = pages(cohaul.run(one_road({"carrier": 300, "B": 100}), **QUICKLY))["carrier"]
    assert "You pay the carrier" in html and "B pays you" not in html


def test_file_names_are_safe_distinct_and_lasting():
    names = ["../up", "..\\up", "up", "Up", "CON", "乳品", "é", "e\u0301", "?", "*", "x" * 300]
    files = file_names([*names, "x" * 301])
    assert len({file.casefold() for file in files.values()}) == len(names) + 1
    assert all(re.fullmatch(r"supplier-[\w-]{6,40}\.html", file) for file in files.values())
    assert file_names(["Up"])["Up"] == files["Up"]


def test_names_stay_text(marked_up):
    for html in pages(cohaul.run(marked_up, **QUICKLY)).values():
        assert "&lt;b&gt;乳品" in html
        assert "<b>" not in html and "</script>" not in html
