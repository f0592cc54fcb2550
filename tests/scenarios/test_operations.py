"""Reading and writing the fields of real operations, in every form."""

import csv
import datetime as dt

import openpyxl
import pytest
from random_operations import random_operations

import cohaul
from cohaul.scenarios import (
    InputError,
    load_scenario,
    save_scenario,
    scenario_from_data,
    scenario_to_data,
    scenario_to_frames,
)
from cohaul.scenarios.editing import edited, without
from support import QUICKLY, line

YARDS = load_scenario("yards")
SHOP = {"name": "Shop", "x": 30, "y": 0}
VAN = {"name": "Van", "capacity_kg": 100}


@pytest.mark.parametrize("form", ["a.toml", "a.xlsx", "folder", "frames"])
def test_every_form_reads_back_the_same(form, tmp_path):
    by_tariff = line(vehicles=[], depot=None, tariffs=[{"name": "Post", "per_kg": 1}])
    odd = edited(YARDS, {"retailers.East.opens": 8.123, "suppliers.Mill.cost_today": 0})
    for scenario in (odd, by_tariff, *(random_operations(seed) for seed in (10, 20, 30))):
        source = scenario_to_frames(scenario) if form == "frames" else tmp_path / form
        if form != "frames":
            save_scenario(scenario, source)
        assert load_scenario(source) == scenario


@pytest.mark.parametrize(
    ("text", "hours"),
    [
        ("8.5", 8.5),
        ("08:30", 8.5),
        ("8:30:36", 8.51),
        ("30:15", 30.25),
        ("5:30 pm", 17.5),
        ("12 AM", 0),
        ("8h30", 8.5),
        ("8.30am", 8.5),
    ],
)
def test_a_time_is_read_as_hours_in_any_field_of_hours(text, hours):
    paths = "retailers.East.opens", "products.Milk.soft_hours", "vehicles.Van.shift_starts"
    scenario = edited(YARDS, dict.fromkeys(paths, text))
    read = (
        scenario.retailers[0].opens,
        scenario.products[1].soft_hours,
        scenario.vehicles[0].shift_starts,
    )
    assert read == pytest.approx((hours,) * 3)


@pytest.mark.parametrize("text", ["8:75", "8:5", "13 pm", "-1:00", "08:00-17:00", "noon"])
def test_what_is_no_time_is_refused(text):
    with pytest.raises(InputError, match="opens"):
        edited(YARDS, {"retailers.East.opens": text})
    with pytest.raises(InputError, match="is not a time"):
        line(retailers=[SHOP | {"opens": text}])


def workbook_with(tmp_path, sheet, heading, value, style=None):
    save_scenario(YARDS, path := tmp_path / "yards.xlsx")
    book = openpyxl.load_workbook(path)
    headings = [cell.value for cell in book[sheet][1]]
    column = 1 + (headings.index(heading) if heading in headings else len(headings))
    book[sheet].cell(1, column, heading)
    cell = book[sheet].cell(2, column, value)
    cell.number_format = style or cell.number_format
    book.save(path)
    return path


@pytest.mark.parametrize(
    ("value", "style", "hours"),
    [
        (dt.time(8, 20), None, 8 + 1 / 3),
        (0.354166666666667, "h:mm AM/PM", 8.5),
        (1, "hh:mm", 24),
        (1.25, "[h]:mm", 30),
        (dt.timedelta(hours=9), None, 9),
    ],
)
def test_excel_times(tmp_path, value, style, hours):
    scenario = load_scenario(workbook_with(tmp_path, "vehicles", "max_hours", value, style))
    assert scenario.vehicles[0].max_hours == pytest.approx(hours)


def test_a_number_in_a_cell_that_is_formatted_as_a_time_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"column opens.*formatted as a time"):
        load_scenario(workbook_with(tmp_path, "retailers", "opens", 9, "hh:mm"))


@pytest.mark.parametrize(
    ("opens", "read"), [(8.3, "08:18"), (9.05, "09:03"), (830, "830:00"), (0.354, "00:21")]
)
def test_a_time_that_was_probably_meant_otherwise_draws_a_warning(tmp_path, caplog, opens, read):
    load_scenario(workbook_with(tmp_path, "retailers", "opens", opens))
    assert f"(East), opens: {opens} is read as hours, so as {read}" in caplog.text


def test_notes_under_a_heading_that_is_near_a_newer_field_still_open(tmp_path, caplog):
    save_scenario(line(), tmp_path)
    (tmp_path / "suppliers.csv").write_text("name,x,y,Cost centre\nFarm,10,0,A12\n")
    assert load_scenario(tmp_path) == line()
    assert 'ignoring the column "Cost centre". Did you mean "cost_today"?' in caplog.text


@pytest.mark.parametrize(
    ("value", "days"),
    [
        ("sunday; Wed", ("Wed", "Sun")),
        ("Sat-Mon", ("Mon", "Sat", "Sun")),
        ('["Sun", 1]', (1, "Sun")),
        (1.0, (1,)),
        ("Sat/Sun", ("Sat", "Sun")),
        ("Fri to Sat & Mondays", ("Mon", "Fri", "Sat")),
    ],
)
def test_closed_days(value, days):
    assert edited(YARDS, {"retailers.East.closed": value}).retailers[0].closed == days


def test_equipment_is_matched_whatever_its_case_and_a_misspelling_is_pointed_out(caplog):
    assert edited(YARDS, {"vehicles.Van.has": "Tail-lift, FRIDGE"}).vehicles[0].has == (
        "fridge",
        "tail-lift",
    )
    load_scenario(scenario_to_data(edited(YARDS, {"products.Milk.needs": "frigde"})))
    assert 'no vehicle or tariff has "frigde". Did you mean "fridge"?' in caplog.text


@pytest.mark.parametrize(
    ("has", "needs", "cost"),
    [("Tail lift", "tail-lift", 60), ("taillift", "Tail_lift", 60), ("18", "-18", 180)],
)
def test_equipment_is_matched_whatever_joins_its_words(has, needs, cost):
    cheap = VAN | {"cost_per_km": 1, "has": [has]}
    dear = VAN | {"name": "Lift", "cost_per_km": 3, "has": [needs]}
    scenario = line(vehicles=[cheap, dear], retailers=[SHOP | {"needs": [needs]}])
    assert cohaul.solve(scenario, **QUICKLY).total_cost == pytest.approx(cost)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"retailers": [SHOP | {"opens": 22, "closes": 6}]}, "06:00 is before opens.*write 30:00"),
        ({"retailers": [SHOP | {"opens": 830, "closes": 11}]}, "opens: 830 h is after closes"),
        ({"retailers": [SHOP | {"closed": ["Sun"]}]}, "needs the setting first_day"),
        ({"retailers": [SHOP | {"closed": [2]}]}, "there is no period 2"),
        ({"retailers": [SHOP | {"closed": [0]}]}, "Count periods from 1"),
        ({"retailers": [SHOP | {"closed": True}]}, "not a list of periods or weekdays"),
        ({"first_day": "Someday"}, "first_day"),
        ({"depot": None}, 'depot is missing.*"Van" has no owner'),
        ({"vehicles": []}, "Give at least one vehicle, or else a tariff"),
        ({"vehicles": [VAN | {"owner": "Fram"}]}, 'Did you mean "Farm"'),
        ({"vehicles": [VAN | {"capacity_pallets": 3}]}, r"\(Eggs\), kg_per_pallet: is missing"),
        ({"vehicles": [VAN | {"capacity_m3": 3}]}, r"\(Eggs\), m3_per_tonne: is missing"),
        ({"vehicles": [VAN | {"capacity_m3": 3, "capacity_pallets": 3}]}, "one of the two"),
        ({"tariffs": [{"name": "Post", "per_pallet": 3}]}, "kg_per_pallet.*tariff has per_pallet"),
        ({"tariffs": [{"name": "Van"}]}, '"Van" is repeated'),
    ],
)
def test_faults_are_named(changes, words):
    with pytest.raises(InputError, match=words):
        line(**changes)


def test_trucks_and_tariffs_follow_their_supplier():
    assert without(YARDS, ["Dairy"]).vehicles == ()
    assert without(YARDS, ["Mill"]).tariffs == ()
    renamed = edited(YARDS, {"suppliers.Dairy.name": "Creamery"})
    assert renamed.owners == {"Van": "Creamery"}


def folder_with_days(tmp_path, first_day, headings):
    save_scenario(line(periods=3, first_day=first_day), tmp_path)
    with (tmp_path / "demand.csv").open("w", newline="") as file:
        csv.writer(file).writerows([["retailer", "product", *headings], ["Shop", "Eggs", 1, 2, 3]])
    return tmp_path


def test_weekday_headings_count_from_first_day(tmp_path):
    scenario = load_scenario(folder_with_days(tmp_path, "Sun", ["Mon", "Tue", "Sun"]))
    assert scenario.demand[0].mean_kg == (3, 1, 2)


@pytest.mark.parametrize(
    ("headings", "words"),
    [
        (["Mon", "Wed", "Fri"], "do not run on from first_day"),
        (["2026-03-02", "2026-03-03", "2026-03-05"], "2026-03-05 is a Thursday.*period 3 is Wed"),
    ],
)
def test_days_that_are_not_the_periods_weekdays_are_refused(tmp_path, headings, words):
    with pytest.raises(InputError, match=words):
        load_scenario(folder_with_days(tmp_path, "Mon", headings))


def test_sixty_suppliers_are_read():
    suppliers = [{"name": name, "x": 0, "y": 0} for name in ("Farm", *map(str, range(59)))]
    data = scenario_to_data(line())
    assert len(scenario_from_data(data | {"suppliers": suppliers}).suppliers) == 60
