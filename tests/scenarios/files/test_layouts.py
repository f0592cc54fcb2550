"""Tables that are laid out for the eye, and that go by other names."""

import zipfile
from datetime import time

import pytest

from cohaul.scenarios import InputError, load_scenario
from cohaul.scenarios.roads import Roads

THREE = "periods,3\nspeed_kmh,50\n"
GOODS = "name,supplier,holding_cost\nEggs,Farm,1\nHam,Farm,1\n"
ROW = "\nShop,Eggs,1,2"


@pytest.mark.parametrize(
    "demand",
    [
        "retailer,product,mean_kg,\n,,Mon,Tue" + ROW,
        "retailer,product,Demand (kg),\n,,1,2" + ROW,
        ",,Mon,Tue\nretailer,product,kg,kg" + ROW,
        ",,Mon,Tue\nretailer,product,," + ROW,
        "retailer,product,Mon,Tue\n,,5 Jan,6 Jan" + ROW,
        "retailer,product,Mon 5 Jan,Tue 6 Jan" + ROW,
        "retailer,product,Wed 31 Dec,Thu 1 Jan" + ROW,
        "retailer,product,Mon 05/01,Tue 06/01" + ROW,
        "retailer,product,Jan 1st,31-Dec\nShop,Eggs,2,1",
        "Sum of kg,,Date\nCustomer,Item,1,2,Grand Total\nShop,Eggs,1,2,3",
        "retailer,product,1,2" + ROW + "\n\nSource: ERP, 5 Jan 2026",
        "retailer,product,1,2" + ROW + "\nTaken from last year's books\n* provisional",
    ],
)
def test_a_pivot_table_reads_as_the_clean_file(read, demand):
    assert read(demand=demand).demand[0].mean_kg == (1, 2)


def test_labels_dashes_and_blanks(read, caplog):
    found = read(products=GOODS, demand="retailer,product,1,2\nShop,Eggs,-,2\n,Ham,3,")
    assert [(d.retailer, d.mean_kg) for d in found.demand] == [("Shop", (0, 2)), ("Shop", (3, 0))]
    assert len(caplog.records) == 3


def test_a_note_is_no_shop(read):
    assert len(read(retailers="name,x,y\nShop,2,2\n\nFrom the atlas").retailers) == 1


def test_a_row_that_lacks_its_figures_is_no_note(read):
    with pytest.raises(InputError, match="row 3"):
        read(vehicles="name,capacity_kg\nVan,1\nBig lorry")


@pytest.mark.parametrize(
    ("days", "gap"),
    [
        ("2026-01-09,2026-01-12,2026-01-13", "2026-01-09 and 2026-01-12 are 3 days apart"),
        ("Thu 8 Jan,Fri 9 Jan,Mon 12 Jan", "Fri 9 Jan and Mon 12 Jan are 3 days apart"),
        ("Mon,Wed,Fri", "Mon and Wed are 2 days apart"),
        ("2026-01-05,2026-01-12,2026-01-19", ""),
        ("2026-01-01,2026-02-01,2026-03-01", ""),
        ("Sat,Sun,Mon", ""),
    ],
)
def test_days_that_are_left_out_draw_a_warning(read, caplog, days, gap):
    found = read(settings=THREE, demand=f"retailer,product,{days}\nShop,Eggs,1,2,3")
    assert found.demand[0].mean_kg == (1, 2, 3)
    assert gap in caplog.text if gap else not caplog.text


def test_days_with_no_year_must_fit_a_calendar_and_the_first_day(read):
    with pytest.raises(InputError, match="fit no calendar"):
        read(demand="retailer,product,Mon 5 Jan,Wed 6 Jan" + ROW)
    settings = "periods,2\nspeed_kmh,50\nfirst_day,Thu"
    assert read(settings=settings, demand="retailer,product,5 Jan,6 Jan" + ROW).demand
    with pytest.raises(InputError, match="Mon 5 Jan is a Monday"):
        read(settings=settings, demand="retailer,product,Mon 5 Jan,Tue 6 Jan" + ROW)


def test_familiar_names(read, caplog):
    found = read(
        retailers=None,
        vehicles=None,
        Customers="Customer name,x,y\nShop,2,2",
        Fleet="Truck,Payload (kg)\nVan,100",
        products="Vendor,Item,holding_cost\nFarm,Eggs,1",
        demand="Store,SKU,Demand\nShop,Eggs,5",
    )
    assert (found.retailers[0].name, found.vehicles[0].capacity_kg) == ("Shop", 100)
    assert (found.products[0].supplier, found.demand[0].mean_kg) == ("Farm", (5, 5))
    assert "reading it as the table retailers" in caplog.text


def test_the_proper_name_wins(read):
    vehicles = "name,capacity_kg,fixed_cost,Cost per day,Payload\nVan,100,1,2,3"
    found = read(Customers="name\nOther", vehicles=vehicles)
    assert (found.retailers[0].name, found.vehicles[0].fixed_cost) == ("Shop", 1)


def test_a_misspelt_heading_gets_one_message(read):
    with pytest.raises(InputError) as error:
        read(vehicles="name,capacity_kg,cost_pr_km\nVan,1,1")
    assert len(str(error.value).splitlines()) == 1


@pytest.mark.parametrize("settings", ["speed_kmh\n40", "Title\nname,speed_kmh\nMine,40"])
def test_settings_across_need_no_periods(read, settings):
    orders = "date,retailer,product,kg\n2026-01-05,Shop,Eggs,1"
    assert read(settings=settings, demand=None, orders=orders).speed_kmh == 40


def test_a_merged_cell_holds_for_all_its_columns(read_book):
    def merge(book):
        book["products"].merge_cells("D2:E3")
        book["demand"].merge_cells("A1:D1")
        book["demand"].merge_cells("C3:D3")
        book["demand"].merge_cells("A5:D5")

    found = read_book(
        merge,
        products="name,supplier,holding_cost,soft_hours,hard_hours\nEggs,Farm,1,2.3\nHam,Farm,1",
        demand="Our sales\nretailer,product,1,2\nShop,Eggs,7\n\nFrom the books",
    )
    assert [(p.soft_hours, p.hard_hours) for p in found.products] == [(2.3, 2.3)] * 2
    assert found.demand[0].mean_kg == (7, 7)


def test_a_header_of_merged_cells(read_book):
    def merge(book):
        for cells in ("A1:A2", "B1:B2", "C1:D1"):
            book["demand"].merge_cells(cells)

    found = read_book(merge, demand="retailer,product,Tonnes\n,,Mon,Tue" + ROW)
    assert found.demand[0].mean_kg == (1000, 2000)


def test_what_is_hidden_is_read_with_a_warning(read_book, caplog):
    def hide(book):
        book["vehicles"].row_dimensions[3].hidden = True
        book["settings"].row_dimensions[3].hidden = True
        book["products"].column_dimensions["C"].hidden = True
        book["demand"].sheet_state = "hidden"

    assert len(read_book(hide, vehicles="name,capacity_kg\nVan,1\nOld van,1").vehicles) == 2
    told = "{}: hidden, but read all the same: {}."
    assert told.format("vehicles", "row 3") in caplog.text
    assert told.format("settings", "row 3") in caplog.text
    assert told.format("products", 'the column "holding_cost"') in caplog.text
    assert told.format("demand", "the sheet") in caplog.text


def test_a_matrix_with_merged_and_hidden_cells(read_book, caplog):
    def change(book):
        book["distances"].merge_cells("C2:D2")
        book["distances"].row_dimensions[3].hidden = True

    found = read_book(change, distances="km,Depot,Farm,Shop\nDepot,0,5\nFarm,5,0,7")
    assert Roads(found).leg("Depot", "Shop").km == 5
    assert "distances: hidden, but read all the same: row 3." in caplog.text


def test_a_time_and_a_line_break_in_cells(read_book):
    def change(book):
        book["vehicles"]["C2"] = time(8, 30)

    van = read_book(change, vehicles="name,capacity_kg,max_hours\nBig_x000D_ van,1").vehicles[0]
    assert (van.name, van.max_hours) == ("Big van", 8.5)


@pytest.mark.parametrize(
    ("name", "part", "message"),
    [
        ("a.ods", "content.xml", "an OpenDocument file"),
        ("a.xlsx", "content.xml", "an OpenDocument file"),
        ("a.xlsb", "xl/workbook.bin", "a binary workbook"),
        ("a.zip", "my/demand.csv", "a zip archive. Unzip it"),
    ],
)
def test_another_kind_of_archive_is_named(tmp_path, name, part, message):
    with zipfile.ZipFile(tmp_path / name, "w") as archive:
        archive.writestr(part, "")
    with pytest.raises(InputError, match=message):
        load_scenario(tmp_path / name)
