"""Lines of an export, and the lists that they refer to."""

import random
from collections import Counter

import pytest

from cohaul.scenarios import InputError, generate, load_scenario, scenario_to_data
from cohaul.scenarios.files.spreadsheets.familiar_names import HEADINGS
from cohaul.scenarios.importing.headings import field_of

SALES = """Invoice/Item Number,Date,Store Number,Item Number,Bottles Sold
    I-1,2026-01-05,1,101,10
    I-2,2026-01-05,2,101,20
    I-3,2026-01-09,2,7,5"""
STORES = """Store,Name,City,latitude,longitude
    1,Corner Shop,Ayr,41.5,-93.5
    2,Corner Shop,Bly,41.7,-93.6
    3,Idle Shop,Cam,nowhere,-93.7"""
ITEMS = """Item Number,Item Description,Vendor,Vendor Name,Bottle Volume (ml)
    101,Oat Gin,1,Alder Stills,750
    007,Rye Vodka,2,Birch Stills,1000"""
VENDORS = """Vendor Name,City,latitude,longitude
    Alder Stills,Ayr,42,-91
    Birch Stills,Ayr,43,-94"""
KG = "Bottles Sold * Bottle Volume (ml) * 0.0016"


def orders(result):
    return [(o["retailer"], o["product"], o["kg"]) for o in result.rows["orders"]]


def places(result, table):
    return {row["name"]: (row.get("lat"), row.get("lon")) for row in result.rows[table]}


def owners(result):
    return {row["name"]: row["supplier"] for row in result.rows["products"]}


def test_numbers_get_their_name_place_supplier_and_size_from_lists(files):
    result = files(vendors=VENDORS, sales=SALES, stores=STORES, items=ITEMS).result(kg=KG)
    assert orders(result) == [
        ("1 Corner Shop", "101 Oat Gin", 12),
        ("2 Corner Shop", "101 Oat Gin", 24),
        ("2 Corner Shop", "007 Rye Vodka", 8),
    ]
    assert places(result, "retailers") == {
        "1 Corner Shop": (41.5, -93.5),
        "2 Corner Shop": (41.7, -93.6),
    }
    assert places(result, "suppliers") == {"Alder Stills": (42, -91), "Birch Stills": (43, -94)}
    assert owners(result) == {"101 Oat Gin": "Alder Stills", "007 Rye Vodka": "Birch Stills"}
    assert [gap.sheet for gap in result.gaps] == ["settings", "depot", "vehicles"]


def test_a_list_of_items_alone_gives_each_its_supplier(files):
    lines = "Date,Store,Item Number,Weight (kg)\n2026-01-05,North,101,120\n2026-01-06,South,7,80"
    assert set(owners(files(a=lines, b=ITEMS).result()).values()) == {
        "Alder Stills",
        "Birch Stills",
    }


def test_lists_headed_id_and_name_are_told_apart_by_their_titles(files):
    lines = "Date,Customer ID,Supplier ID,Product ID,Qty\n2026-01-05,1,1,1,3"
    shops, farms = "ID,Name,Lat,Lon\n1,North,50,1", "ID,Name,Lat,Lon\n1,Dairy,51,2"
    goods = "ID,Name,Weight (g)\n1,Milk,500"
    result = files(a=lines, customers=shops, suppliers=farms, products=goods).result(
        kg="Qty * Weight (g)"
    )
    assert orders(result) == [("1 North", "1 Milk", 1.5)]
    assert places(result, "suppliers") == {"Dairy": (51, 2)}
    with pytest.raises(InputError, match=r'--column "b\.ID=retailer"'):
        files(a=lines, b=shops).result(kg="Qty")
    result = files(a=lines, b=shops).result(kg="Qty", columns={"b.ID": "retailer"})
    assert places(result, "retailers") == {"1 North": (50, 1)}


def test_shops_of_one_name_and_two_numbers_stay_two_unless_the_numbers_are_two_firms(files):
    header = "Date,Customer No,Customer,Supplier,Kg"
    dairy, mill = "2026-01-05,12,Spar,Dairy,1", "2026-01-05,507,Spar,Mill,2"
    together = files(a="\n".join([header, dairy, mill]))
    assert [*places(together.result(), "retailers")] == ["12 Spar", "507 Spar"]
    assert [*places(together.result(columns={"Customer No": "ignore"}), "retailers")] == ["Spar"]
    apart = files(a=f"{header}\n{dairy}", b=f"{header}\n{mill}").result()
    assert [*places(apart, "retailers")] == ["Spar"]


def test_lines_take_their_date_and_shop_from_their_orders_headers(files):
    headers = """OrderID,CustomerID,ShippedDate,Status
        10,ALFA,2026-01-05,Shipped
        11,BRAV,2026-01-06,Cancelled"""
    lines = "OrderID,Product,Supplier,Kg\n10,Milk,Dairy,5\n10,Bran,Mill,7\n11,Milk,Dairy,9"
    shops = "CustomerID,Name,Lat,Lon\nALFA,North,50,1"
    result = files(a=headers, b=lines, c=shops).result()
    assert orders(result) == [("ALFA North", "Bran", 7), ("ALFA North", "Milk", 5)]
    with pytest.raises(InputError, match=r'a\.csv: has no row for "12"'):
        files(a=headers, b=lines + "\n12,Milk,Dairy,1").result()


@pytest.mark.parametrize(
    ("items", "fault"),
    [
        (ITEMS.replace("007", "8"), 'items.csv: has no row for "7"'),
        (ITEMS.replace("1000", ""), r"items.csv, row 3, column Bottle Volume \(ml\): is empty"),
        (ITEMS + "\n007,Rye Vodka,2,Birch Stills,50", 'differs between the rows for "7"'),
    ],
)
def test_a_line_whose_size_is_not_known_is_not_guessed_at(files, items, fault):
    importer = files(sales=SALES, items=items)
    with pytest.raises(InputError, match=fault):
        importer.result(kg=KG)
    data = importer.result(kg=KG, skip_unreadable=True).to_data()
    assert (data["kg"], data["left_out"][0]["lines"]) == (36, 1)


def test_a_filter_may_be_on_a_list_and_names_the_file_where_two_have_the_column(files):
    importer = files(sales=SALES, stores=STORES, items=ITEMS, vendors=VENDORS)
    assert importer.result(kg=KG, only={"Vendor Name": "birch stills"}).to_data()["kg"] == 8
    assert importer.result(kg=KG, only="stores.City=Ayr").to_data()["kg"] == 12
    with pytest.raises(InputError, match=r'as in "vendors\.City"'):
        importer.result(kg=KG, only="City=Ayr")


def test_orders_with_unknown_headings_are_not_taken_for_a_list(files):
    good = "Date,Customer,Product,Kg\n2026-01-05,North,Milk,1"
    with pytest.raises(InputError, match=r"b\.csv, row 1: .* hold the retailer"):
        files(a=good, b="Date,Drop,Product,Supplier,Kg\n2026-01-05,North,Milk,Dairy,1").result()


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Store Location", "POINT (-93.61 41.70)"),
        ("Location", '"41.70,-93.61"'),
        ("Coordinates", '"1 Elm St (41.70, -93.61)"'),
        ("Lon/Lat", "-93.61 41.70"),
    ],
)
def test_a_point_is_a_place(files, heading, cell):
    result = files(a=f"Date,Store,{heading},Vendor,Kg\n2026-01-05,North,{cell},Alder,1").result()
    assert places(result, "retailers") == {"North": (41.7, -93.61)}


@pytest.mark.parametrize(
    ("one", "other", "count"),
    [("Dairy Ltd", "Dairy Ltd.", 1), ("Dairy Ltd", "Ｄａｉｒｙ Ltd", 1), ("No 1.5", "No 15", 2)],
)
def test_names_that_differ_only_in_stops_or_width_are_one(files, one, other, count):
    lines = (f"2026-01-05,North,{name},1" for name in (one, one, other))
    result = files(a="\n".join(["Date,Store,Vendor,Kg", *lines])).result()
    assert len(result.rows["suppliers"]) == count
    assert any("is taken to be the supplier" in note for note in result.notes) == (count == 1)


def test_an_exact_heading_wins(files):
    text = "Date,Vendor,Drop_Point,DropPoint,Kg\n2026-01-05,Alder,North,South,20"
    for heading, shop in (("Drop_Point", "North"), ("DropPoint", "South")):
        assert orders(files(a=text).result(columns={heading: "retailer"}))[0][0] == shop


@pytest.mark.parametrize("field", ["date", "retailer", "product", "kg"])
def test_the_importer_and_the_workbook_reader_know_the_same_headings(field):
    import pandas as pd

    data = scenario_to_data(generate(2, 2, 7, seed=0, history=1))
    tables = {name: pd.DataFrame(rows) for name, rows in data.items() if isinstance(rows, list)}
    tables |= {"settings": {"speed_kmh": 50}, "depot": data["depot"]}
    expected = load_scenario(tables).orders
    for heading in (heading for heading in HEADINGS[field] if heading != "tonnes"):
        assert field_of(heading) == field
        renamed = tables["orders"].rename(columns={field: heading})
        assert load_scenario(tables | {"orders": renamed}).orders == expected, heading


def test_a_generated_history_comes_back_whole_from_its_numbered_tables(files):
    history, draws = generate(4, 20, 7, seed=3, history=3), random.Random(0)
    shop = {r.name: 100 + n for n, r in enumerate(history.retailers)}
    item = {p.name: 100 + n for n, p in enumerate(history.products)}
    grams = {name: draws.choice((250, 750, 1500)) for name in item}
    sales, expected = ["Date;Store No;SKU;Qty"], Counter()
    for order in history.orders:
        count = draws.randint(1, 99)
        sales.append(f"{order.date:%d.%m.%Y};{shop[order.retailer]};{item[order.product]};{count}")
        names = f"{shop[order.retailer]} Shop", f"{item[order.product]} Goods"
        expected[order.date, *names] += count * grams[order.product]
    items = (f"{item[p.name]},Goods,{p.supplier},{grams[p.name]}" for p in history.products)
    result = files(
        sales="\n".join(sales),
        stores="\n".join(["Store No,Store Name", *(f"{n},Shop" for n in shop.values())]),
        items="\n".join(["SKU,Description,Vendor,Grams", *items]),
    ).result(kg="Qty * Grams")
    found = {(o["date"], o["retailer"], o["product"]): o["kg"] for o in result.rows["orders"]}
    assert found == pytest.approx({key: total / 1000 for key, total in expected.items()})
    ordered = {order.product for order in history.orders}
    assert owners(result) == {
        f"{item[p.name]} Goods": p.supplier for p in history.products if p.name in ordered
    }
