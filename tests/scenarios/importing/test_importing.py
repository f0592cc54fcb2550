"""From exports of orders to a workbook."""

import csv
import datetime as dt
import random
from collections import Counter

import openpyxl
import pytest
from typer.testing import CliRunner

import cohaul
from cohaul.cli import app
from cohaul.scenarios import InputError, load_scenario
from support import words

HEADER = "Order No,Date,Shipper,Customer,Latitude,Longitude,Product,Pallets,Kg"
LINES = [
    "1,12/01/2026,Dairy,North,53.8,-1.5,Milk,1,720",
    "2,12/01/2026,Dairy,North,53.8,-1.5,Milk,0.5,360",
    "3,16/01/2026,Mill,East,53.9,-1.4,Flour,0.25,100.5",
]
SHOPS = [
    "Shop,Opens,Closes,Closed,Unload (min)",
    'north,06:00,10:30,"Wed, Sun",20',
    "West,7:00,9:00,,5",
]


def imported(tmp_path, *files, **options):
    paths = [tmp_path / f"file{number}.csv" for number in range(len(files))]
    for path, lines in zip(paths, files, strict=True):
        path.write_text("\n".join(lines), "utf-8")
    (tmp_path / "my.xlsx").unlink(missing_ok=True)
    return cohaul.import_orders(paths, tmp_path / "my.xlsx", **options)


def orders(result):
    return [(str(o["date"]), o["retailer"], o["product"], o["kg"]) for o in result.rows["orders"]]


def filled_in(path):
    """The scenario, with a figure in each marked cell and in no other."""
    book = openpyxl.load_workbook(path)
    for sheet in book:
        for row in sheet.iter_rows(min_row=2):
            for cell in (cell for cell in row if cell.fill.fill_type):
                assert cell.value is None
                field = sheet.cell(1, cell.column).value
                cell.value = {"name": f"Our {sheet.title}", "lat": 53.7, "lon": -1.6}.get(field, 50)
    book.save(path)
    return load_scenario(path)


def test_two_exports_and_the_marked_cells_make_a_scenario(tmp_path):
    result = imported(tmp_path, [HEADER, *LINES], SHOPS)
    scenario = filled_in(tmp_path / "my.xlsx")
    assert [(o.date, o.retailer, o.product, o.kg) for o in scenario.orders] == [
        (dt.date(2026, 1, 12), "North", "Milk", 1080),
        (dt.date(2026, 1, 16), "East", "Flour", 100.5),
    ]
    north = scenario.premises["North"]
    assert (north.lat, north.opens, north.closes, north.stop_minutes) == (53.8, 6, 10.5, 20)
    assert north.closed == ("Wed", "Sun")
    assert [(p.supplier, p.kg_per_pallet) for p in scenario.products] == [
        ("Mill", 402),
        ("Dairy", 720),
    ]
    for remark in (
        "Shipper supplier",
        "Order No left out",
        '"north" is taken',
        'left out "West"',
        'the lat and lon of "Dairy" and "Mill"',
        'says nothing of "East"',
    ):
        assert remark in words(result)


def test_imported_kg_equal_the_exports_by_date_retailer_and_product(tmp_path):
    history = load_scenario("cooperative")
    owner, kg = {p.name: p.supplier for p in history.products}, Counter()
    lines = ["Vendor;Ship-to name;Item;Delivery date;Order date;Gross weight (kg)"]
    for o in history.orders:
        lines.append(
            f"{owner[o.product]};{o.retailer};{o.product};{o.date:%d.%m.%Y};1.1.2026;{o.kg:.2f}".replace(
                ".00", ",00"
            )
        )
        kg[str(o.date), o.retailer, o.product] += o.kg
    assert {row[:3]: row[3] for row in orders(imported(tmp_path, lines))} == kg


@pytest.mark.parametrize(
    ("lines", "remark"),
    [
        (
            ["4,13/01/2026,Dairy,NORTH ,53.8,-1.5,Milk,1,720"],
            '"NORTH" and "north" are taken to be the retailer',
        ),
        (
            ["4,13/01/2026,Dairy,North,53.8,-1.5,Milk,-1,-720"],
            "Left out 1 return (negative lines) of 720 kg",
        ),
        (["4,13/01/2026,Mill,North,53.8,-1.5,Milk,1,720"], '"Milk" is now "Milk (Mill)"'),
        (["4,13/01/2026,Dairy,Mill,53.8,-1.5,Milk,1,720"], '"Mill" is now "Mill (shop)"'),
        (["4,13/01/2026,A+B,North,53.8,-1.5,Eggs,1,720"], '"A+B" is now "A&B"'),
        (
            ["4,13/01/2026,Dairy,North,51.1,-1.5,Milk,1,720"],
            "North has more than one lat: 53.8 and 51.1",
        ),
        (
            ["4,13/01/2026,Dairy,North,53.8,-1.5,Milk,1,20"],
            "A pallet of Milk weighs from 20 to 720 kg",
        ),
        (
            ["4,14/01/2026,Dairy,North,53.8,-1.5,Milk,1,720"],
            "1 order falls on a day when the shop is closed",
        ),
        (["4,08/01/2026,Dairy,North,53.8,-1.5,Milk,1,720"], "Season 1 may be a part week"),
        (["4,27/01/2026,Dairy,North,53.8,-1.5,Milk,1,720"], "Season 3 may be a part week"),
        (["4,30/01/2026,Dairy,North,53.8,-1.5,Milk,1,720"], "no orders in season 2"),
    ],
)
def test_nothing_is_guessed_at_in_silence(tmp_path, lines, remark):
    assert remark not in words(imported(tmp_path, [HEADER, *LINES], SHOPS))
    assert remark in words(imported(tmp_path, [HEADER, *LINES, *lines], SHOPS))
    assert filled_in(tmp_path / "my.xlsx").orders


@pytest.mark.parametrize(
    ("title", "heading", "cells"),
    [
        ([], "Weight (t)", ["0.5", "0.25"]),
        ([], "Weight in tonnes", ["0.5", "0.25"]),
        (["Weights in tonnes"], "Weight", ["0.5", "0.25"]),
        ([], "Weight,Unit", ["0.5,t", "250,kg"]),
        ([], "Qty,UoM,Gross weight (kg)", ["2,t,500", "2,t,250"]),
        ([], "Qty,Unit,Kg", ["5,cases,500", "2,cases,250"]),
    ],
)
def test_units_are_converted_and_a_total_is_skipped(tmp_path, title, heading, cells):
    lines = [f"2026-01-0{day},North,Milk,{cell}" for day, cell in zip((5, 6), cells, strict=True)]
    total = ["Total,,,0.75"] * (cells[0] == "0.5")
    result = imported(tmp_path, [*title, f"Date,Customer,Item,{heading}", *lines, *total])
    assert [kg for *_, kg in orders(result)] == [500, 250]
    assert "taken to be in kg" not in words(result)


@pytest.mark.parametrize(
    ("heading", "cells", "kg", "remark"),
    [
        ("Weight,Unit", ["5,t", "5,kg"], [5000, 5], "Unit unit"),
        ("Qty,UoM,Weight", ["2,t,2000", "1,t,9"], [2000, 9], "UoM left out"),
        ("Kg,Status", ["100,Delivered", "200,Cancelled"], [100], '1 line marked "Cancelled"'),
        ("Total weight,Line weight", ["9,4", "9,5"], [4, 5], 'and not "Total weight"'),
        ("Kg", ["100", "(12)"], [100], "1 return"),
        ("Kg", ["100", "12-"], [100], "1 return"),
    ],
)
def test_the_right_weight_is_taken(tmp_path, heading, cells, kg, remark):
    lines = [f"2026-01-0{day},North,Milk,{cell}" for day, cell in zip((5, 6), cells, strict=True)]
    result = imported(tmp_path, [f"Date,Customer,Item,{heading}", *lines])
    assert [row[-1] for row in orders(result)] == kg
    assert remark in words(result)


def test_lines_that_may_count_twice_are_pointed_out(tmp_path):
    total = "4,12/01/2026,Dairy,North,53.8,-1.5,Order total,1,999"
    text = words(imported(tmp_path, [HEADER, *LINES, total, LINES[2]]))
    assert 'the 999 kg under "Order total" are counted as orders' in text
    assert "1 of its lines repeat another" in text


@pytest.mark.parametrize(
    ("second", "merge", "fault"),
    [
        (dt.date(2026, 5, 2), "D2:D3", "row 3, column Kg: is merged"),
        ("13/01/2026", None, "swapped"),
    ],
)
def test_what_a_spreadsheet_has_spoilt_is_refused(tmp_path, second, merge, fault):
    book = openpyxl.Workbook()
    book.active.append(["Date", "Shop", "Item", "Kg"])
    for day in (dt.date(2026, 5, 1), second):
        book.active.append([day, "North", "Milk", 300])
    if merge:
        book.active.merge_cells(merge)
    book.save(tmp_path / "export.xlsx")
    with pytest.raises(InputError, match=fault):
        cohaul.import_orders(tmp_path / "export.xlsx", tmp_path / "my.xlsx")


def test_overlapping_exports_are_pointed_out(tmp_path):
    result = imported(tmp_path, [HEADER, *LINES], [HEADER, LINES[2]])
    assert "1 of its lines are also in an earlier file" in words(result)


def test_unknown_headings_are_named_and_can_be_told(tmp_path):
    lines = ["When,Drop,Farm,Amount", "05/01/2026,North,Dairy,12"]
    with pytest.raises(InputError, match=r'"When", "Drop", "Amount".*--column'):
        imported(tmp_path, lines)
    command = ["import", str(tmp_path / "file0.csv"), "--out", str(tmp_path / "my.xlsx")]
    command += ["--column", "when=date", "--column", "Drop=retailer", "--column", "Amount=kg"]
    assert "ambiguous" in CliRunner().invoke(app, command).stderr
    done = CliRunner().invoke(app, [*command, "--month-first"])
    assert '"Amount" names no unit' in done.stdout
    (order,) = filled_in(tmp_path / "my.xlsx").orders
    assert (order.date, order.product) == (dt.date(2026, 5, 1), "Dairy goods")
    assert "may hold your work" in CliRunner().invoke(app, command).stderr


@pytest.mark.parametrize(
    ("lines", "fault"),
    [
        ([HEADER, LINES[0].replace("720", "")], "row 2, column Kg: is empty"),
        ([HEADER, *LINES, "4,13/01/2026,Smith, Inc.,North,53.8,-1.5,Milk,1,720"], "row 5"),
        ([HEADER.replace("Pallets", "kg"), *LINES], 'both "kg" and "Kg" could be the kg'),
        ([HEADER.replace("Kg", "Qty"), *LINES], "no column is known to hold the kg"),
        ([HEADER], "no orders in these files"),
    ],
)
def test_faults_are_named_and_nothing_is_written(tmp_path, lines, fault):
    with pytest.raises(InputError, match=fault):
        imported(tmp_path, lines)
    assert not (tmp_path / "my.xlsx").exists()


def test_a_workbook_with_orders_and_a_list_of_products(tmp_path):
    book = openpyxl.Workbook()
    for row in (
        ["Sales"],
        [],
        ["Date", "Store", "SKU", "Weight (kg)"],
        [dt.datetime(2026, 1, 5, 9), "=A1", "007", 5],
    ):
        book.active.append(row)
    book.active["B4"].data_type = "s"
    for row in (["Item", "Vendor", "Needs"], ["007", "Dairy", "fridge"]):
        (book["Items"] if "Items" in book else book.create_sheet("Items")).append(row)
    book.save(tmp_path / "export.xlsx")
    cohaul.import_orders(tmp_path / "export.xlsx", tmp_path / "my.xlsx")
    scenario = filled_in(tmp_path / "my.xlsx")
    assert [(p.name, p.supplier, p.needs) for p in scenario.products] == [
        ("007", "Dairy", ("fridge",))
    ]
    assert scenario.retailers[0].name == "=A1"


def test_damaged_exports_give_nothing_but_clear_errors(tmp_path):
    rng, outcomes = random.Random(0), Counter()
    odd = [
        "",
        "-",
        "nan",
        "1e400",
        "1e300",
        "=1+1",
        "31/02/2026",
        "0001-01-01",
        "9999-12-31",
        "\x00",
        "é" * 300,
        "1,234",
        "Total",
        '"',
        "25:99",
        "-0",
        "Date",
    ]
    for _ in range(150):
        files = [list(csv.reader([HEADER, *LINES])), list(csv.reader(SHOPS))]
        for _ in range(rng.randint(1, 3)):
            row = rng.choice(rng.choice(files))
            row[(at := rng.randrange(len(row))) : at + rng.choice((1, 1, 1, 0, 2))] = [
                rng.choice(odd)
            ]
        try:
            result = imported(tmp_path, *([";".join(row) for row in rows] for rows in files))
            outcomes["read"] += bool(str(result) and result.to_data())
        except InputError as error:
            outcomes["refused"] += str(error).endswith((".", "?"))
    assert outcomes.total() == 150
    assert min(outcomes["read"], outcomes["refused"]) > 10
