"""Sets of files that could be joined or weighed in a wrong way. `|` ends a line."""

import pytest

from cohaul.scenarios import InputError

D, E = "2026-01-05", "2026-01-06"
HEADERS, LINES = f"OrderID,Date,Customer|1,{D},Spar", "OrderID,Product,Kg|1,Milk,10"
SALES = f"Date,Customer,Item Number,Qty|{D},Spar,100,10"
DAIRY = "Item Number,Description,Supplier,Weight (kg)|100,Milk,Dairy,1"
MILL = "Item Number,Description,Supplier,Weight (kg)|100,Flour,Mill,25"
BY_ITEM = {"kg": "Qty * Weight (kg)"}


def imported(files, texts, options):
    named = texts if isinstance(texts, dict) else dict(zip("abcd", texts, strict=False))
    return files(**{name: text.replace("|", "\n") for name, text in named.items()}).result(
        **options
    )


def orders(result):
    return sorted((o["date"].day, o["retailer"], o["kg"]) for o in result.rows["orders"])


CASES = {
    "complete orders beside headers and lines": (
        [HEADERS, LINES, f"Invoice,Date,Customer,Supplier,Kg|901,{E},Coop,Mill,2000"],
        {},
        [(5, "Spar", 10), (6, "Coop", 2000)],
    ),
    "another firm's cancelled order of that number": (
        [
            f"OrderID,Date,Customer,Status|1,{D},Spar,Cancelled",
            LINES,
            f"OrderID,Date,Customer,Product,Kg|1,{E},Coop,Flour,20",
        ],
        {},
        [(6, "Coop", 20)],
    ),
    "each firm's list in its own folder": (
        {"dairy/a": SALES, "dairy/b": DAIRY, "mill/a": SALES.replace(D, E), "mill/b": MILL},
        BY_ITEM,
        [(5, "Spar", 10), (6, "Spar", 250)],
    ),
    "an ID and a code": (
        [f"Date,Store ID,Item,Kg|{D},1,Milk,5", "Store ID,Store Code,Store Name|1,2,Spar|2,1,Coop"],
        {},
        [(5, "1 Spar", 5)],
    ),
    "an ID and a SKU": (
        [f"Date,Store,Product ID,Qty|{D},A,2,10", "ID,SKU,Name,Weight (kg)|1,2,Milk,1|2,1,Oats,25"],
        BY_ITEM,
        [(5, "A", 250)],
    ),
    "stores and their head offices": (
        [
            f"Date,Store ID,Customer ID,Item,Kg|{D},1,2,Milk,5",
            "Customer ID,Name,Lat,Lon|1,Head office,50,1",
            "Store ID,Name,Lat,Lon|1,York,54,-1",
        ],
        {},
        [(5, "1 York", 5)],
    ),
    "a number beside a loose name": (
        [
            f"Date,Store,Item Number,Item Description,Qty|{D},A,1,Milk,10|{D},A,2,Milk,10",
            "Item Number,Item Description,Weight (kg)|1,Milk 1L,1|2,Milk 2L,2|3,Milk,20",
        ],
        BY_ITEM,
        [(5, "A", 30)],
    ),
    "a return with two minus signs": (
        [f"Date,Store,Item,Qty,Weight (kg)|{D},A,Milk,2,5|{E},A,Milk,-2,-5"],
        BY_ITEM,
        [(5, "A", 10)],
    ),
    "a formula of a header's columns": (
        [f"OrderID,Date,Store,Weight (lb)|1,{D},A,100", "OrderID,Product|1,Milk|1,Oats"],
        {"kg": "Weight (lb) * 0.5"},
        [(5, "A", 25), (5, "A", 25)],
    ),
    "a header's status, day and shop beside the line's": (
        [
            f"OrderID,Delivery Date,Ship To,Order Status|1,{E},York,Sent|2,{E},Hull,Cancelled",
            "OrderID,Customer,Product,Kg,Line Status|1,Chain,Milk,60,Open|2,Chain,Milk,9,Open",
        ],
        {},
        [(6, "York", 60)],
    ),
    "headers with totals, and lines that repeat them": (
        [
            f"OrderID,Date,Store,Supplier,Total weight (kg)|1,{D},A,Dairy,100",
            f"OrderID,Date,Store,Product,Weight (kg)|1,{D},A,Milk,60|1,{D},A,Cream,40",
        ],
        {},
        [(5, "A", 40), (5, "A", 60)],
    ),
    "credit memos, estimates and a file of returns": (
        {
            "sales": f"Date,Transaction Type,Store,Item,Kg|{D},Invoice,A,Milk,20"
            f"|{E},Credit Memo,A,Milk,10|{E},Estimate,B,Milk,50",
            "Returns": f"Date,Store,Item,Kg|{E},A,Milk,3",
        },
        {},
        [(5, "A", 20)],
    ),
    "a size with its unit beside it": (
        [f"Date,Store,Item,Qty|{D},A,Milk,10", "Item,Size,Unit|Milk,500,g"],
        {"kg": "Qty * Size"},
        [(5, "A", 5)],
    ),
    "one number written in two ways": (
        [f"Date,Store No,Store,Item,Kg|{D},1,Spar,M,1|{D},1.0,Spar,M,2|{D},2,Spar,M,4"],
        {},
        [(5, "1 Spar", 3), (5, "2 Spar", 4)],
    ),
    "lists with a count, a date or a factor": (
        [
            f"Date,Store,SKU,Drops|{D},A,M1,2",
            "Store,Lat,Lon,Employee Count,Kg per drop|A,50,1,7,30",
            "SKU,Vendor,Weight (kg),Created at|M1,Dairy,1,2020-01-01",
        ],
        {"kg": "Drops * Kg per drop"},
        [(5, "A", 60)],
    ),
    "what programs write for not cancelled": (
        ["Date,Store,Item,Kg,Cancelled" + "".join(f"|{D},A,M,1,{no}" for no in ("NULL", 0.0, "f"))],
        {},
        [(5, "A", 3)],
    ),
    "line weights that are equal by chance": (
        [f"Date,Store,Item,Boxes,Line weight (kg)|{D},A,Cod,4,100|{E},A,Cod,5,100"],
        {},
        [(5, "A", 100), (6, "A", 100)],
    ),
    "full pallets": (
        [f"Date,Store,Item,Total weight|{D},A,Milk,500|{D},A,Cream,500"],
        {},
        [(5, "A", 500), (5, "A", 500)],
    ),
    "flags for one file of two": (
        [
            f"Date,Store,Item,Qty,Weight (kg),Status|{D},A,Milk,2,5,Open|{D},A,Milk,1,5,Held",
            f"Date,Store,Item,Qty,Weight (kg)|{E},A,Oats,20,300",
        ],
        {"kg": "a.Qty * a.Weight (kg)", "only": "a.Status=Open"},
        [(5, "A", 10), (6, "A", 300)],
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_the_orders_are_those_that_the_files_mean(files, name):
    texts, options, expected = CASES[name]
    assert orders(imported(files, texts, options)) == expected


@pytest.mark.parametrize(
    ("texts", "options"),
    [
        ([HEADERS, LINES, HEADERS.replace("Spar", "Coop"), LINES.replace("Milk", "Oats")], {}),
        ([SALES, DAIRY, SALES, MILL], BY_ITEM),
    ],
)
def test_lists_that_disagree_are_refused(files, texts, options):
    with pytest.raises(InputError, match="a workbook or a folder of its own"):
        imported(files, texts, options)


def test_an_items_supplier_comes_before_an_orders_shipper(files):
    texts = {
        "orders": f"OrderID,Date,Customer,ShipperID|1,{D},Spar,3",
        "details": "OrderID,ProductID,Kg|1,7,10",
        "products": "ProductID,ProductName,SupplierID|7,Tea,1",
        "suppliers": "SupplierID,CompanyName,City|1,Leaf,Ayr|3,Bean,Bly",
    }
    assert [row["name"] for row in imported(files, texts, {}).rows["suppliers"]] == ["Leaf"]


@pytest.mark.parametrize(
    ("texts", "remark"),
    [
        ([f"{HEADERS}|2,{E},Coop", LINES], "left out 1 order with no lines, from row 3"),
        ([f"Date,Store No,Store,Item,Kg|{D},1,Spar,M,1|{E},1,Spar York,M,1"], "have one number"),
        ([f"Date,Store,Item,Kg|{D},007,M,1|{E},7,M,1"], '"007" and "7" are taken to be two'),
    ],
)
def test_what_may_be_a_slip_is_remarked_on(files, texts, remark):
    assert any(remark in note for note in imported(files, texts, {}).notes)
