"""Totals are skipped, and whatever is only called Total is not."""

import pytest

from cohaul.scenarios import InputError
from cohaul.scenarios.errors import Problems
from cohaul.scenarios.fields import FIELDS
from cohaul.scenarios.files.spreadsheets.raw_cells import csv_grid
from cohaul.scenarios.files.spreadsheets.read_table import read_table

FLEET = "name,capacity_kg,cost_per_km,count\nVan,500,1,3\nLorry,700,1.5,2\n"
SHOPS = "name,x,y\nShop,10,10\nKiosk,20,20\n"
GOODS = "name,supplier,holding_cost\nEggs,Farm,1\nHam,Farm,1\n"
SHOP = "retailer,product,1,2\nShop,Eggs,1,2\nShop,Ham,3,4\n"
KIOSK = "Kiosk,Eggs,5,6\n"
ORDERS = "Order,date,retailer,product,kg\nA1,2026-01-05,Shop,Eggs,10\nA2,2026-01-05,Kiosk,Ham,20\n"


@pytest.mark.parametrize(
    "total",
    [
        "Total,1200,,5",
        "TOTAL:,2900,,5",
        "Grand Total,1200,2.5,5",
        "Totals,,,5",
        "Total,2900,,",
        "Summe,1200,1.25,5",
        "合计,1200,,5",
        "Total fleet,2900,,5",
        "Fleet total,1200,2.5,5",
        "All trucks,1200,,5",
        ",1200,,5",
    ],
)
def test_a_total_is_no_truck(read, caplog, total):
    assert [v.name for v in read(vehicles=FLEET + total).vehicles] == ["Lorry", "Van"]
    assert "skipping row 4, as it is a total" in caplog.text


def test_a_total_may_come_first(read):
    assert len(read(vehicles=FLEET.replace("\n", "\nTotal,1200,,5\n", 1)).vehicles) == 2


def test_a_sums_formula_marks_a_total(read_book):
    def change(book):
        book["vehicles"].append(["Our fleet", "=SUM(B2:B3)"])

    assert len(read_book(change, vehicles=FLEET).vehicles) == 2


@pytest.mark.parametrize(
    "demand",
    [
        SHOP + KIOSK + "Grand Total,,9,12",
        SHOP + KIOSK + ",Total,9,12",
        SHOP + KIOSK + ",,9,12",
        SHOP + KIOSK + "Total,All,9,12",
        SHOP + "Shop Total,,4,6\n" + KIOSK + "Kiosk Total,,5,6\nGrand Total,,9,12",
        SHOP + "Shop,Total,4,6\n" + KIOSK + "Kiosk,Total,5,6",
        SHOP + ",Subtotal,4,6\n" + KIOSK + ",Subtotal,5,6",
        SHOP + KIOSK + "Total,Eggs,6,8\nTotal,Ham,3,4",
    ],
)
def test_a_pivot_tables_totals(read, demand):
    found = read(retailers=SHOPS, products=GOODS, demand=demand)
    assert [row.mean_kg for row in found.demand] == [(5, 6), (1, 2), (3, 4)]


@pytest.mark.parametrize(
    "total",
    [
        "Total,,,,30",
        ",Grand Total,,,30",
        ",2026-01-05 Total,,,30",
        ",2026-01-05,Total,,30",
        ",2026-01-05,Total,Total,30",
        ",,,,30",
    ],
)
def test_totals_among_orders(read, total):
    orders = f"{ORDERS}{total}\nA3,2026-01-06,Shop,Eggs,5"
    found = read(retailers=SHOPS, products=GOODS, demand=None, orders=orders)
    assert sum(order.kg for order in found.orders) == 35


@pytest.mark.parametrize("name", ["Total", "Total Foods", "Shop Total", "Sum", "All Saints"])
def test_a_real_shop_is_kept_though_it_adds_up(read, name):
    demand = f"retailer,product,1,2\nShop,Eggs,1,2\nKiosk,Eggs,3,4\n{name},Eggs,4,6"
    found = read(retailers=f"{SHOPS}{name},30,30", demand=demand)
    assert {row.retailer: row.mean_kg for row in found.demand}[name] == (4, 6)


def test_a_real_supplier_and_product_are_kept(read, caplog):
    found = read(
        suppliers="name,x,y,entry_cost\nFarm,1,1,5\nTotal,1,1,",
        products=GOODS + "Total,Total,2",
        demand=SHOP + ",Total,4,6",
    )
    assert (found.supplier_names, found.demand[2].mean_kg) == (("Farm", "Total"), (4, 6))
    assert "total" not in caplog.text


def test_a_shop_with_only_a_name_is_kept(read):
    found = read(
        shop="Total",
        depot="name\nDepot",
        suppliers="name\nFarm",
        retailers="name\nShop",
        distances="from,to,km\nDepot,Farm,1\nDepot,Shop,2\nShop,Farm,3",
    )
    assert (found.retailers[0].name, len(found.distances)) == ("Total", 3)


def test_a_priced_truck_that_adds_up_nothing_is_kept_with_a_warning(read, caplog):
    assert len(read(vehicles=FLEET + "Total,900,2,1").vehicles) == 3
    assert '"Total" is read as a name' in caplog.text


@pytest.mark.parametrize("row", ["Total Foods,,7,7", "Total Foods,Eggs,1,2", "Total,Eggs,7,7"])
def test_a_faulty_row_is_not_taken_for_a_total(read, row):
    with pytest.raises(InputError, match="row 4"):
        read(products=GOODS, demand=SHOP + row)


@pytest.mark.parametrize(
    "rows",
    [
        "date,retailer,product,kg\n1,A,Eggs,5\n1,B,Eggs,5\n1,Total,Eggs,10\n2,Total,Eggs,7",
        "no,date,retailer,product,kg\nS1,1,A,Eggs,5\nS2,1,B,Eggs,5\nS3,1,Total,Eggs,10",
    ],
)
def test_an_export_keeps_a_shop_called_total_with_no_list_of_shops(tmp_path, rows):
    (tmp_path / "a.csv").write_text(rows)
    table = read_table(
        csv_grid(tmp_path / "a.csv", bool), FIELDS["orders"], FIELDS["orders"], Problems()
    )
    assert len(list(table.lines)) == rows.count("\n")


@pytest.mark.parametrize("name", ["Total", "Grand Total", "Sum", "Average", "合计"])
def test_a_known_name_is_kept_where_mean_kg_is_empty_beside_the_periods(read, name):
    found = read(
        retailers=f"{SHOPS}{name},30,30",
        products=f"{GOODS}{name},Farm,2",
        demand=f"retailer,product,mean_kg,1,2\nShop,Eggs,,1,2\nShop,{name},,1,2\n"
        f"{name},Eggs,,10,20\n{name},,,12,24",
    )
    assert sum(sum(row.mean_kg) for row in found.demand) == 36


def test_a_subtotal_is_skipped_where_mean_kg_is_empty_beside_the_periods(read):
    demand = "retailer,product,mean_kg,1,2,cv\nShop,Eggs,,1,2,0.1\nShop,Total,,1,2,0.3"
    assert len(read(demand=demand).demand) == 1


@pytest.mark.parametrize("name", ["Total", "Average", "Source: ERP"])
def test_a_shop_with_distances_needs_no_coordinates(read, name):
    roads = f"from,to,km\nDepot,Farm,1\nDepot,Shop,1\nFarm,Shop,1\nDepot,{name},1\nFarm,{name},1\n"
    found = read(retailers=f"name,x,y\nShop,2,2\n{name},,", distances=f"{roads}Shop,{name},1")
    assert len(found.retailers) == 2


@pytest.mark.parametrize(
    ("row", "count"),
    [
        ("Average,600,1.25,2.5,", 2),
        ("Average,600,,,", 2),
        ("Average,600,2,1,", 3),
        ("Total,1200,2.5,5,light", 3),
    ],
)
def test_a_truck_or_a_summary_of_trucks(read, row, count):
    assert len(read(vehicles=FLEET.replace("\n", ",fuel_model\n", 1) + row).vehicles) == count


def test_a_truck_may_share_a_figure_with_the_only_one_above(read):
    fleet = "name,capacity_kg,fixed_cost,max_hours\nLorry,900,40,9\nTotal,300,25,9"
    assert len(read(vehicles=fleet).vehicles) == 2


def test_a_total_may_include_a_first_truck_called_average(read):
    fleet = FLEET.replace("\n", "\nAverage,650,2,1\n", 1) + "Total,1850,4.5,6"
    assert [v.name for v in read(vehicles=fleet).vehicles] == ["Average", "Lorry", "Van"]


def test_a_row_is_kept_on_request(read, caplog):
    fleet = FLEET.replace("\n", ",keep_row\n", 1) + "Total,1200,,5,yes\nSum,2400,,10,"
    assert [v.name for v in read(vehicles=fleet).vehicles] == ["Lorry", "Total", "Van"]
    assert "row 5, as it is a total. To keep a row, write yes in a column keep_row" in caplog.text
    assert "ignoring" not in caplog.text
