"""What an owner reads: short, in plain words, and with the figures of the files."""

import csv
import re

import pytest
from rich.cells import cell_len

import cohaul
from cohaul.coalitions.routing import error_estimate
from cohaul.scenarios import generate, scenario_from_data, scenario_to_data
from support import QUICKLY, case, one_road, words

TRADES = "Dairy Bakery Brewery Orchard Nursery Creamery Smokehouse Vineyard Cannery Roastery"
LONG = [f"Northern Farmers {trade} Cooperative Limited" for trade in TRADES.split()]
LONG += ["MONONGAHELA VALLEY PRESERVES COMPANY, LLC", "TUSCALOOSA CORPORATION / HILL SPIRITS"]
CHINESE = [f"长河市{name}股份有限公司" for name in ("青山乳业", "白云酒厂", "金穗面粉", "绿洲果品")]


def renamed(scenario, names):
    text = repr(scenario_to_data(scenario))
    return scenario_from_data(eval(re.sub(r"'S(\d+)'", lambda s: repr(names[int(s[1]) - 1]), text)))


def fits(result, names):
    lines = result.summary(100).splitlines()
    assert len(lines) <= 40 and max(map(cell_len, lines)) <= 100
    # Each full name stands once, whole, on its supplier's row.
    assert [sum(name in line for line in lines) for name in names] == [1] * len(names)
    assert not re.search(r"\b(excess|doubt|core)\b", " ".join(lines))


@pytest.mark.parametrize("command", [cohaul.run, cohaul.stability])
def test_many_long_names_fit_one_screen(command):
    # More than twelve suppliers are sampled, which is far quicker than twelve and no shorter.
    names = [*LONG, "Eastern Highlands Honey Partnership"]
    kg = {name: 40 + 30 * (n % 2) for n, name in enumerate(names)}
    fits(command(one_road(kg, far=names[:2]), **QUICKLY), names)


@pytest.mark.parametrize("names", [LONG[-3:], CHINESE[:3]])
def test_an_order_history_fits_one_screen(names):
    scenario = renamed(generate(3, 6, seed=3, shared=1, history=2), names)
    for result in (cohaul.run(scenario, **QUICKLY), cohaul.study("history", scenario, **QUICKLY)):
        fits(result, names)


def test_fixed_days_are_said_with_what_sharing_would_save_without_them():
    # A round trip is 400 from Alder's yard, 380 from Birch's, and 411 by way of both.
    for command in (cohaul.run, cohaul.stability):
        result = command(case("fixed-days"), **QUICKLY)
        assert "1,108" in words(result)
        assert "Orders arrive on their exact days" in words(result)
        assert "sharing would then save about 389." in words(result)
    free = cohaul.run(case("fixed-days"), changes={"products.*.shelf_periods": 7}, **QUICKLY)
    assert "save 389" in words(free) and "exact days" not in words(free)


def test_one_who_gains_nothing_is_advised_to_go_alone():
    result = cohaul.stability(case("two-doubts"), **QUICKLY)
    advice = result.to_data()["recommended"]
    assert advice["alliances"] == [["Alder", "Birch", "Damson"]]
    assert advice["shares"]["Cherry"] == pytest.approx(result.to_data()["coalitions"]["Cherry"])
    assert "Cherry should go alone." in words(result)


def test_the_file_has_the_deciding_group_and_the_figures_of_the_screen(tmp_path, monkeypatch):
    monkeypatch.setattr(error_estimate, "likely_gap", lambda *_: 0.03)
    result = cohaul.stability(case("two-doubts"), out=tmp_path, **QUICKLY)
    with (tmp_path / "verdicts.csv").open(encoding="utf-8-sig") as file:
        rows = {row["rule"]: row for row in csv.DictReader(file) if row["verdict"]}
    assert "too_close" in [row["verdict"] for row in rows.values()]
    for rule, row in rows.items():
        (line,) = (line for line in str(result).splitlines() if line.startswith(f"{rule}  "))
        _, _, group, *shown = re.split(r"\s{2,}", line)
        figures = float(row["excess"]), float(row["doubt"])
        assert group == row["group"]
        assert [*map(float, shown), 0][:2] == pytest.approx(figures, abs=0.5)
        assert (row["verdict"] == "too_close") == (0 < figures[1] >= abs(figures[0]))


def test_free_days_are_priced_together_even_where_fixed_ones_share_no_truck():
    orders = [
        {"date": day, "retailer": "Near", "product": f"{name} goods", "kg": 100}
        for name, day in (("A", "2026-01-05"), ("B", "2026-01-06"))
    ]
    scenario = one_road({"A": 0, "B": 0}, demand=None, orders=orders, periods=None)
    free_to_hold = {"products.*.holding_cost": 0}
    said = words(cohaul.stability(scenario, changes=free_to_hold, **QUICKLY))
    assert said.startswith("Each supplier should go alone.")
    assert "about 200 alone, and sharing would then save about 100." in said


def test_a_saving_that_the_limits_rule_out_is_still_stated():
    scenario = one_road(dict.fromkeys("AB", (100, {"min_saving": 0.6})))
    said = words(cohaul.stability(scenario, **QUICKLY))
    assert "Sharing would save 100, but some would not get their min_saving" in said
    assert "would gain together" not in said


def test_a_label_that_cannot_be_guessed_keeps_its_key():
    stem = "Northern Counties Agricultural Cooperative Wholesale Society"
    names = [f"{stem} East", f"{stem} (East)", f"{stem} West"]
    assert "for short" in str(cohaul.run(one_road(dict.fromkeys(names, 9)), **QUICKLY))
