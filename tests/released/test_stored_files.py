"""What a release stored opens whole, and a file from a later one is refused by its format."""

import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import openpyxl
import pytest

import cohaul
from cohaul.coordinator.book.keys import content_key
from cohaul.coordinator.book.planner import Job, open_planner
from cohaul.scenarios import scenario_to_data, scenario_to_frames
from cohaul.scenarios.model import Product, Scenario
from cohaul.solver import Search
from cohaul.solver.search import derived_seed
from support import case

FIRST = Path(__file__).parent / "9211309"
# The digest that the release made of case.toml.
KEY = "3977cf720173b5d5d4dfa25f342c63e673d89fa6ff9f02e07c5fd6f955b2ebb8"
PLAN = json.loads((FIRST / "plan.json").read_text("utf-8"))


@pytest.mark.parametrize("form", ["case.toml", "case.xlsx", "case"])
def test_each_form_of_a_scenario_is_whole_and_prices_its_plan_as_it_did(form, caplog):
    assert cohaul.load_scenario(FIRST / form) == cohaul.load_scenario(FIRST / "case.toml")
    checked = cohaul.check(FIRST / form, FIRST / "plan.json")
    assert checked.broken == ()
    assert checked.pricing.costs == pytest.approx(PLAN["costs"])
    assert not caplog.text


def searches(book):
    with closing(sqlite3.connect(book)) as database:
        return database.execute("SELECT key, members, stage, cost FROM searches").fetchall()


def test_every_search_in_a_book_is_found_under_its_key(tmp_path):
    rows = searches(shutil.copy(FIRST / "book.sqlite", tmp_path))
    seeds = [0, *(derived_seed(0, 1, number) for number in range(3))]
    settings = [Search(s, "quick", share=x) for s in seeds for x in (1, 0.25, 0.8 / 7**0.4)]
    with open_planner(1, folder=tmp_path) as planner:
        for key, members, stage, cost in rows:
            part = case("free-rider").of(members.split("+"))
            (job,) = (job for s in settings if (job := Job(part, s, stage)).key == key)
            assert planner.run([job], "")[0].total_cost == pytest.approx(cost)
        assert (len(rows), planner.searches) == (23, 0)


def test_a_book_keeps_its_searches_when_it_is_used_again(tmp_path):
    before = searches(shutil.copy(FIRST / "book.sqlite", tmp_path))
    cohaul.stability("free-rider", effort="quick", workers=1, out=tmp_path)
    assert set(before) <= set(searches(tmp_path / "book.sqlite"))


def test_a_new_field_changes_the_key_only_where_it_is_used():
    class LaterProduct(Product):
        colour: str | None = None

    class LaterScenario(Scenario):
        weather: float = 1.0
        products: tuple[LaterProduct, ...]

    old = cohaul.load_scenario(FIRST / "case.toml")
    later = LaterScenario(**dict(old) | {"products": [dict(product) for product in old.products]})
    assert content_key(later) == content_key(old) == KEY
    assert content_key(later.model_copy(update={"weather": 2.0})) != content_key(old)


def stating(number, form, folder):
    """The stored scenario with a format number and, above 1, a field that we do not know."""
    extra = {"format": number} | ({"tides": 3} if number == 2 else {})
    path, scenario = folder / form, cohaul.load_scenario(FIRST / "case.toml")
    if form == "case.toml":
        lines = "".join(f"{key} = {json.dumps(value)}\n" for key, value in extra.items())
        path.write_text(lines + (FIRST / form).read_text("utf-8"), "utf-8")
    elif form == "case.xlsx":
        book = openpyxl.load_workbook(FIRST / form)
        for row in extra.items():
            book["settings"].append(row)
        book.save(path)
    elif form == "case":
        with (shutil.copytree(FIRST / form, path) / "settings.csv").open("a") as file:
            file.writelines(f"{key},{value}\n" for key, value in extra.items())
    elif form == "frames":
        frames = scenario_to_frames(scenario)
        return frames | {"settings": dict(frames["settings"].iloc[:, :2].to_numpy()) | extra}
    else:
        return scenario_to_data(scenario) | extra
    return path


@pytest.mark.parametrize("form", ["case.toml", "case.xlsx", "case", "frames", "data"])
@pytest.mark.parametrize("number", [1, 2, 0, 1.5, "new"])
def test_a_scenarios_format_number(form, number, tmp_path):
    source = stating(number, form, tmp_path)
    if number == 1:
        assert cohaul.load_scenario(source) == cohaul.load_scenario(FIRST / "case.toml")
        return
    words = "format 2, which is newer .* Upgrade cohaul" if number == 2 else "not a whole number"
    with pytest.raises(cohaul.InputError, match=words) as refusal:
        cohaul.load_scenario(source)
    assert "tides" not in str(refusal.value)


@pytest.mark.parametrize("wrapped", [False, True])
def test_a_plans_format_number(wrapped, tmp_path):
    def checked(plan):
        (tmp_path / "plan.json").write_text(json.dumps({"plan": plan} if wrapped else plan))
        return cohaul.check(FIRST / "case.toml", tmp_path / "plan.json")

    assert checked(PLAN | {"format": 1}).total_cost == pytest.approx(PLAN["total_cost"])
    with pytest.raises(cohaul.InputError, match="plan is in format 2, which is newer"):
        checked({"format": 2, "members": 5, "tours": []})
