import zipfile
from datetime import datetime

import openpyxl
import pandas as pd
import pytest

from cohaul.scenarios import InputError, load_scenario, save_scenario
from support import case


@pytest.fixture
def path(tmp_path):
    save_scenario(case("worked"), tmp_path / "a.xlsx")
    return tmp_path / "a.xlsx"


def edit(path, sheet, style="General", **cells):
    book = openpyxl.load_workbook(path)
    for address, value in cells.items():
        book[sheet][address] = value
        book[sheet][address].number_format = style
    book.save(path)


def rewrite(path, old, new):
    with zipfile.ZipFile(path) as book:
        parts = {name: book.read(name).replace(b"<v />", b"<v></v>") for name in book.namelist()}
    assert any(old in part for part in parts.values())
    with zipfile.ZipFile(path, "w") as book:
        for name, part in parts.items():
            book.writestr(name, part.replace(old, new))


def test_a_formula_needs_a_saved_value(path):
    edit(path, "vehicles", C2="=50*2")
    unsaved = "sheet vehicles, row 2, column rent_per_hour: is a formula with no saved value"
    with pytest.raises(InputError, match=unsaved):
        load_scenario(path)
    rewrite(path, b"</f><v></v>", b"</f><v>0</v>")  # the stand-in that some libraries save
    with pytest.raises(InputError, match=unsaved):
        load_scenario(path)
    rewrite(path, b"</f><v>0</v>", b"</f><v>100</v>")
    assert load_scenario(path) == case("worked")


def test_cells_are_read_as_they_are_shown(path):
    edit(path, "vehicles", "000", A2=7, B2="1,500.0")
    edit(path, "products", "0%", D3=0.1)
    edit(path, "products", D1="cv (%)")
    edit(path, "demand", "dd/mm/yyyy", D1=datetime(2026, 1, 2), E1=datetime(2026, 1, 1))
    scenario = load_scenario(path)
    assert (scenario.vehicles[0].name, scenario.vehicles[0].capacity_kg) == ("007", 1500)
    assert (scenario.products[1].cv, scenario.demand[2].mean_kg) == (0.1, (400, 300))


def test_a_merged_cell_holds_for_all_its_rows(path):
    book = openpyxl.load_workbook(path)
    book["demand"]["F2"] = 5000
    book["demand"].merge_cells("F2:F3")
    book["demand"].merge_cells("A2:A3")
    book.save(path)
    assert [row.storage_kg for row in load_scenario(path).demand] == [5000, 5000, None]


def test_a_sheet_of_notes_gets_one_warning(path, caplog):
    book = openpyxl.load_workbook(path)
    book.create_sheet("Notes", 0)["A1"] = "=1+1"
    book["demand"].title = "Demand "
    book.save(path)
    assert load_scenario(path) == case("worked")
    assert len(caplog.records) == 1


def test_what_pandas_reads_from_a_workbook_is_a_scenario(path):
    assert load_scenario(pd.read_excel(path, sheet_name=None)) == case("worked")


@pytest.mark.parametrize(
    ("style", "value", "message"),
    [
        ("General", "#DIV/0!", "spreadsheet error #DIV/0!"),
        ("General", True, "true is not a number"),
        ("0%", 0.5, "50% is a percentage"),
        ("d-mmm", datetime(2026, 5, 1), "is not a number"),
    ],
)
def test_a_cell_of_the_wrong_kind_is_refused(path, style, value, message):
    edit(path, "vehicles", style, C2=value)
    with pytest.raises(InputError, match=message):
        load_scenario(path)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", r"old \.xls"),
        (b"PK\x03\x04", "damaged"),
        (b"", "damaged"),
    ],
)
def test_an_old_or_damaged_file_is_named(path, content, message):
    path.write_bytes(content)
    with pytest.raises(InputError, match=message):
        load_scenario(path)


def test_a_workbook_that_unzips_too_large_is_refused(path):
    with zipfile.ZipFile(path, "a") as book:
        book.writestr("filler", b"")
        book.getinfo("filler").file_size = 200_000_001
    with pytest.raises(InputError, match="200 MB unzipped"):
        load_scenario(path)


@pytest.mark.parametrize("format_id", [*range(27, 37), *range(50, 59)])
def test_a_built_in_east_asian_format_is_a_date_or_a_time(read_book, format_id):
    def change(book):
        for cell in (book["retailers"]["D2"], book["orders"]["A2"]):
            cell.number_format = "0"
            cell._style.numFmtId = format_id

    found = read_book(
        change,
        retailers=f"name,x,y,opens\nShop,2,2,{8 / 24}",
        demand="",
        orders="date,retailer,product,kg\n46027,Shop,Eggs,5",
        settings="periods,1\nspeed_kmh,50",
    )
    assert (found.retailers[0].opens, str(found.orders[0].date)) == (8, "2026-01-05")
