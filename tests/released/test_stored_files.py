"""What a release stored opens whole, and a file from a later one is refused by its format."""

import csv
import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import openpyxl
import pytest

import cohaul
from cohaul.classroom.saved_game import SavedGame
from cohaul.coalitions.routing.plan_store import content_key
from cohaul.coalitions.routing.planner import Job, open_planner
from cohaul.scenarios import scenario_to_data, scenario_to_frames
from cohaul.scenarios.model import Product, Scenario
from cohaul.solver import Search
from cohaul.solver.search import derived_seed
from support import case

FIRST = Path(__file__).parent / "9211309"
SECOND = Path(__file__).parent / "b87437e"
each_release = pytest.mark.parametrize("release", [FIRST, SECOND], ids=lambda path: path.name)
# The digest that the release made of case.toml.
KEY = "3977cf720173b5d5d4dfa25f342c63e673d89fa6ff9f02e07c5fd6f955b2ebb8"
PLAN = json.loads((FIRST / "plan.json").read_text("utf-8"))


@each_release
@pytest.mark.parametrize("form", ["case.toml", "case.xlsx", "case"])
def test_each_form_of_a_scenario_is_whole_and_prices_its_plan_as_it_did(release, form, caplog):
    assert content_key(cohaul.load_scenario(release / form)) == KEY
    assert cohaul.load_scenario(release / form) == cohaul.load_scenario(FIRST / "case.toml")
    checked = cohaul.check(release / form, release / "plan.json")
    assert checked.broken == ()
    costs = json.loads((release / "plan.json").read_text("utf-8"))["costs"]
    assert checked.pricing.costs == pytest.approx(costs)
    assert not caplog.text


@pytest.mark.parametrize("suffix", [".toml", ".xlsx"])
@pytest.mark.parametrize(
    ("name", "key"),  # as the release made it
    [
        ("orders", "562fbf2405d02272445e9d2f8c7cb4a5f261d6faa32555d73f856b45bdf821b9"),
        ("operations", "aa7966dbaeeaeb7af3f6a53532b5b8e3ef9b7123358db29a1cda697ec8c8a586"),
    ],
)
def test_orders_and_operations_are_read_as_they_were(name, key, suffix):
    assert content_key(cohaul.load_scenario(SECOND / f"{name}{suffix}")) == key


def test_a_saved_class_game_opens_and_goes_on(tmp_path):
    """C1 and C2 have a deal, and C3 has offered C2 590."""
    shutil.copy(SECOND / "class.sqlite", tmp_path)
    with closing(SavedGame(tmp_path)) as saved:
        game = saved.load()
    answer = game.act(game.tables[0].seats["C2"].token, lambda play, name: play.accept(name, 2))
    assert answer == "It is a deal. You save 590."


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


def test_the_full_searches_in_a_later_book_are_found_under_their_keys(tmp_path):
    rows = searches(shutil.copy(SECOND / "book.sqlite", tmp_path))
    full = [row for row in rows if row[2] in ("alone", "quote")]
    with open_planner(1, folder=tmp_path) as planner:
        for _, members, stage, cost in full:
            job = Job(case("free-rider").of(members.split("+")), Search(0, "quick"), stage)
            assert planner.run([job], "")[0].total_cost == pytest.approx(cost)
        assert (len(full), planner.searches) == (4, 0)


@each_release
def test_a_book_keeps_its_searches_when_it_is_used_again(release, tmp_path):
    before = searches(shutil.copy(release / "book.sqlite", tmp_path))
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


class Folder:
    """A release's folder of CSV, as its user may have gone on with it."""

    def __init__(self, release, parent):
        self.path = shutil.copytree(release / "case", parent / "case")

    def write(self, name, text):
        (self.path / name).write_text(text, "utf-8")
        return self

    def replace(self, table, old, new):
        text = (self.path / f"{table}.csv").read_text("utf-8")
        assert old in text
        return self.write(f"{table}.csv", text.replace(old, new))

    def column(self, table, heading, *cells):
        """The cells repeat down the table."""
        path = self.path / f"{table}.csv"
        header, *rows = csv.reader(path.read_text("utf-8-sig").splitlines())
        rows = [[*row, cells[i % len(cells)]] for i, row in enumerate(rows)]
        with path.open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows([[*header, heading], *rows])
        return self

    def read(self):
        return cohaul.load_scenario(self.path)

    def read_as_workbook(self):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for file in self.path.glob("*.csv"):
            sheet = book.create_sheet(file.stem)
            for row in csv.reader(file.read_text("utf-8-sig").splitlines()):
                sheet.append(row)
        book.save(self.path.with_suffix(".xlsx"))
        return cohaul.load_scenario(self.path.with_suffix(".xlsx"))


@pytest.fixture
def old(tmp_path):
    return Folder(FIRST, tmp_path)


@each_release
@pytest.mark.parametrize("name", ["Milk", "York", "Quillfeather Dairy", "Small lorry"])
@pytest.mark.parametrize("label", ["Total", "Average"])
def test_whatever_a_release_wrote_under_a_word_for_totals_is_kept(release, name, label, tmp_path):
    folder = Folder(release, tmp_path)
    for file in folder.path.glob("*.csv"):
        file.write_bytes(file.read_bytes().replace(name.encode(), label.encode()))
    found = folder.read()
    assert sum(sum(row.mean_kg) for row in found.demand) == 30_360
    assert (len(found.sites), len(found.products), len(found.vehicles)) == (13, 3, 2)


@pytest.mark.parametrize("row", ["6000,40,30,,,9,medium,,", "6000,40,30,,,9,,0.2,"])
def test_a_vehicle_named_average_is_kept(old, row):
    found = old.replace("vehicles", "Large", f"Average,{row}\nLarge").read()
    assert [vehicle.capacity_kg for vehicle in found.vehicles] == [6000, 9000, 3000]


@pytest.mark.parametrize(
    ("table", "heading", "cells"),
    [
        ("vehicles", "Unit", ["T1", "T2"]),
        ("vehicles", "Unit", ["18 t rigid", "7.5t"]),
        ("demand", "Unit", ["T1", "Unit 4"]),
        ("vehicles", "owner", ["Leased from Bob", "ours"]),
        ("vehicles", "capacity_m3", [40, 18]),
        ("vehicles", "capacity_pallets", [14, 6]),
        ("vehicles", "shift_starts", ["early", "late"]),
        ("retailers", "closed", ["no", "for a refit in May", "3"]),
        ("retailers", "closed", ["Sunday"]),
        ("retailers", "closed", [2019, ""]),
        ("retailers", "Opens", ["March 2019"]),
        ("retailers", "needs", ["new shelves", ""]),
        ("retailers", "Stop minutes", ["10-15"]),
        ("suppliers", "cost_today (per year)", [90_000]),
        ("products", "shelf_periods", ["short", "long"]),
        ("products", "kg_per_pallet", ["varies"]),
        ("demand", "shelf_periods", [0]),
    ],
)
def test_a_column_of_something_else_under_a_newer_name_is_ignored(
    old, caplog, table, heading, cells
):
    assert content_key(old.column(table, heading, *cells).read()) == KEY
    [warning] = caplog.messages
    assert f'{table}.csv: ignoring the column "{heading}", as ' in warning


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("tariffs.csv", "name,notes\nPallet network,ring them in May"),
        ("tariffs.csv", "name,per_kg\nPallet network,on request"),
        ("tariffs.csv", "name,per_kg\nPallet network,"),
        ("tariffs.csv", "name,supplier,per_kg\nZone 1,Parcels Ltd,0.2"),
        ("tariffs.csv", "country,duty\nFrance,4%"),
        ("tariffs.pdf", "%PDF"),
        ("orders.csv", "order,customer,value\nA1,Hull,120"),
        ("orders.csv", "order,customer,value"),
        ("orders.csv", "date,retailer,product,kg\n2026-01-05,Hull,Milk,120"),
        ("orders.xlsx", "a copy"),
        ("Road distances.csv", "Taken from the atlas,in 2024"),
    ],
)
def test_a_table_of_something_else_under_a_newer_name_is_ignored(old, caplog, name, text):
    assert content_key(old.write(name, text).read()) == KEY
    [warning] = caplog.messages
    assert f"{name}: ignoring it, as " in warning


def test_notes_under_a_familiar_name_are_ignored(old, caplog):
    old.replace("vehicles", "count", "notes").column("vehicles", "Number of trucks", "a few")
    assert content_key(old.read()) == KEY
    assert 'ignoring the column "Number of trucks", as "a few" is not a number' in caplog.text


def test_a_workbook_may_have_all_of_these(old):
    old.write("tariffs.csv", "name,notes\nPallet network,ring them")
    for year in (2024, 2025):
        old.write(f"Orders ({year}).csv", "order,value\nA1,120")
    old.column("vehicles", "Unit", "T1", "T2").column("vehicles", "owner", "Bob")
    old.column("vehicles", "capacity_m3", 40).column("retailers", "closed", "no")
    assert content_key(old.read_as_workbook()) == KEY


def test_sound_columns_and_tariffs_in_an_old_folder_are_fields(old, caplog):
    old.column("retailers", "Opens", "08:00").column("retailers", "closed", 3, "")
    old.column("vehicles", "owner", "Oddkettle Bakery", "").column("vehicles", "has", "fridge")
    old.column("vehicles", "capacity_pallets", 14).column("products", "kg_per_pallet", 600)
    old.column("products", "needs", "Fridge", "")
    found = old.write("tariffs.csv", "name,supplier,per_kg\nPost,Oddkettle Bakery,0.5").read()
    shop, lorry = found.retailers[0], found.vehicles[0]
    assert (shop.opens, shop.closed, found.products[0].needs) == (8, (3,), ("fridge",))
    assert (lorry.owner, lorry.capacity_pallets) == ("Oddkettle Bakery", 14)
    assert found.tariffs[0].per_kg == 0.5
    assert "ignoring" not in caplog.text


@pytest.mark.parametrize(
    ("table", "heading", "cells", "words"),
    [
        ("retailers", "Opens", ["08:00", "09:00", "8:3O"], "is not a time"),
        ("retailers", "closed", [3, 4, 9], "there is no period 9"),
        ("vehicles", "owner", ["Odkettle Bakery", ""], 'Did you mean "Oddkettle Bakery"'),
        ("vehicles", "owner", ["Oddkettle Bakery", "Bob"], '"Bob" is not in suppliers'),
        ("vehicles", "Unit", ["t", "pallets"], "is not that of capacity_kg"),
    ],
)
def test_a_slip_in_a_sound_column_is_an_error(old, table, heading, cells, words):
    with pytest.raises(cohaul.InputError, match=words):
        old.column(table, heading, *cells).read()


def test_in_a_file_of_a_later_release_a_newer_name_is_always_a_field(tmp_path):
    folder = Folder(SECOND, tmp_path).replace("vehicles", ",\nSmall", ",Bob\nSmall")
    with pytest.raises(cohaul.InputError, match='"Bob" is not in suppliers'):
        folder.read()


@pytest.mark.parametrize("span", ["week", "month"])
def test_figures_per_week_are_per_period_in_a_file_with_no_days(old, caplog, span):
    old.replace("demand", "mean_kg", f"mean_kg (kg/{span})")
    old.replace("products", ",holding_cost", f",holding_cost (per kg per {span})")
    old.replace("vehicles", "fixed_cost", f"fixed_cost (per {span})")
    assert content_key(old.read()) == KEY
    [warning] = caplog.messages
    assert f"figures per {span} are read as per period" in warning
