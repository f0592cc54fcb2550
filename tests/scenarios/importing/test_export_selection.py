"""Which lines of an export are kept, and the account of the others."""

import datetime as dt
import json

import pytest

from cohaul.scenarios import InputError
from cohaul.scenarios.files import encodings
from cohaul.scenarios.importing.selection import is_void
from support import words

MIXED = """Date,Customer,Supplier,Weight (kg),Status,Region
    2026-06-01,North,Dairy,1,Delivered,East
    2026-06-08,North,Dairy,100,Credit approved,East
    2026-06-09,North,Dairy,200,Delivered - no returns,East
    2026-06-09,East,Mill,300,Delivered,West
    2026-06-10,East,Mill,400,Refused,West
    2026-06-10,East,Mill,-30,Delivered,West
    2026-06-10,East,Mill,0,Delivered,West
    2026-06-11,East,Mill,See note 12,Delivered,West
    soon,East,Mill,7,Delivered,West
    2026-06-11,Smith, Inc.,Mill,9,Delivered,West
    2026-06-12,South,Farm,50,Delivered,South
    2026-06-15,South,Mill,2,Delivered,West
    Total,,,1039,,"""


def test_every_line_and_kg_is_accounted_for(files):
    flags = "--from 2026-06-08 --until 2026-06-12 --only Region=east --only Region=West"
    data = json.loads(files(a=MIXED).command(f"{flags} --skip-unreadable").stdout)
    assert data["read"] == {"lines": 13, "kg": 1030}
    assert {x["reason"]: (x["lines"], x["kg"]) for x in data["left_out"]} == {
        "before 2026-06-08": (1, 1),
        "after 2026-06-12": (1, 2),
        "another Region": (1, 50),
        'marked "Refused"': (1, 400),
        "returns": (1, -30),
        "0 kg": (1, 0),
        "cannot be read": (3, 7),
        "totals, notes and headers": (1, 0),
    }
    assert data["kept"] == {"lines": 3, "kg": 600}
    assert data["kg"] == 600
    assert [fault.split("row ")[1][:2] for fault in data["unreadable"]] == ["9,", "10", "11"]


def test_one_bad_line_stops_it_and_the_flag_is_named(files):
    with pytest.raises(InputError, match=r'(?s)"See note 12" is not a.*--skip-unreadable'):
        files(a=MIXED).result()
    text = words(files(a=MIXED).result(skip_unreadable=True))
    assert "left out: cannot be read 3 7" in text
    assert '"See note 12" is not a number' in text


def test_a_line_that_is_not_wanted_need_not_be_readable(files):
    text = MIXED.replace("Smith, Inc.", "Smith")
    assert files(a=text).result(only={"supplier": ["Dairy", "Farm"]}).to_data()["kg"] == 351
    assert files(a=text).result(only="Status=Refused").to_data()["kg"] == 400


@pytest.mark.parametrize(
    ("options", "fault"),
    [
        (
            {"only": ["Supplier=Dairy", "Supplier=Mil"]},
            'no line has that value. Did you mean "Mill"',
        ),
        ({"only": "Regoin=East"}, 'no file has that heading. Did you mean "Region"'),
        ({"only": "East"}, "needs a column and a value"),
        ({"from_": "8/6/2026"}, "--from .* is not a date"),
        ({"from_": dt.date(2026, 6, 9), "until": "2026-06-08"}, "is after --until"),
        ({"from_": "2027-01-01"}, r"no orders in these files. Left out: 10 lines \(before"),
        ({"timezone": "paris"}, 'Did you mean "Europe/Paris"'),
        ({"timezone": "../../etc"}, "is not a zone"),
    ],
)
def test_a_slip_in_a_flag_is_named(files, options, fault):
    with pytest.raises(InputError, match=fault):
        files(a=MIXED).result(skip_unreadable=True, **options)


def test_filters_apply_before_the_limits(files, monkeypatch):
    lines = [f"2026-01-05,North,Firm {n},1" for n in range(70)] + ["2020-01-06,North,Firm 1,1"]
    importer = files(a="\n".join(["Date,Store,Vendor,Kg", *lines]))
    with pytest.raises(InputError, match=r"limit of 60 suppliers.*--only"):
        importer.result()
    monkeypatch.setattr(encodings, "MOST_MEGABYTES", 0)
    assert importer.result(only="Vendor=Firm 1", from_="2026-01-01").to_data()["kg"] == 1


@pytest.mark.parametrize(
    ("statuses", "void"),
    [
        ("Cancelled, voided, Refused, Credit note, Credit, Not delivered, Returned, Failed", True),
        ("Delivered, Credit approved, Delivered - no returns, Partially returned", False),
        ("Not cancelled, Paid by credit card, Returnable crates", False),
        ("Delivered (empties returned), Sale or return, Draft beer", False),
    ],
)
def test_which_statuses_are_no_delivery(statuses, void):
    assert {is_void(status) for status in statuses.split(", ")} == {void}


@pytest.mark.parametrize(
    ("cell", "zone", "day"),
    [
        ("2026-06-07T22:00:00Z", None, 7),
        ("2026-06-07T22:00:00Z", "Europe/Paris", 8),
        ("2026-06-07T21:59:59.5Z", "Europe/Paris", 7),
        ("2026-06-08 00:00:00+00", "America/Chicago", 7),
        ("2026-06-08 02:00:00 +0530", "UTC", 7),
        ("7 Jun 2026 7:30 PM -05:00", "UTC", 8),
        ("2026-06-07 23:00", "Asia/Tokyo", 7),
    ],
)
def test_a_time_falls_on_its_day_in_the_shops_zone(files, cell, zone, day):
    result = files(a=f"Date,Store,Vendor,Kg\n{cell},North,Dairy,1").result(timezone=zone)
    assert result.rows["orders"][0]["date"] == dt.date(2026, 6, day)
    assert any("--timezone" in note for note in result.notes) == (zone in (None, "Asia/Tokyo"))


def test_an_orders_first_line_is_filled_down_but_a_missing_date_is_not(files):
    text = """Delivery date,Customer,Supplier,Product,Weight (kg)
        2026-06-08,North,Dairy,Milk,100
        ,,,Butter,40
        2026-06-09,East,Mill,Flour,300
        ,,,Bran,60"""
    result = files(a=text).result()
    assert [(o["date"].day, o["retailer"], o["kg"]) for o in result.rows["orders"]] == [
        (8, "North", 40),
        (8, "North", 100),
        (9, "East", 60),
        (9, "East", 300),
    ]
    assert "filled down" in result.notes[0]
    with pytest.raises(InputError, match="row 6, column Delivery date: is empty"):
        files(a=text + "\n,West,Mill,Bran,1").result()
