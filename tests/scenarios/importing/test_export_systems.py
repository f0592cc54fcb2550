"""Invented orders, laid out as four business systems export them."""

import json

from support import words


def weights(result):
    return {(o["date"].day, o["retailer"], o["product"]): o["kg"] for o in result.rows["orders"]}


def test_shopify_gives_an_orders_details_once_and_keeps_weights_with_the_products(files):
    importer = files(
        orders_export_1="""\
        Name,Financial Status,Created at,Lineitem quantity,Lineitem name,Lineitem sku,Shipping Company,Cancelled at,Vendor
        #1001,paid,2026-03-02 10:00:00 +0100,4,Milk - 1 l,M1,North,,Dairy
        #1001,,2026-03-02 10:00:00 +0100,2,Flour - 5 kg,F5,,,Mill
        #1002,refunded,2026-03-03 11:00:00 +0100,9,Milk - 1 l,M1,East,2026-03-03 12:00:00 +0100,Dairy
        #1002,,2026-03-03 11:00:00 +0100,9,Flour - 5 kg,F5,,,Mill""",  # noqa: E501
        products_export_1="""Handle,Title,Vendor,Variant SKU,Variant Grams,Variant Weight Unit
        milk,Milk,Dairy,M1,1050,kg
        flour,Flour,Mill,F5,5000,kg""",
    )
    refusal = " ".join(importer.command().stderr.split())
    assert '"Shipping Company"' in refusal
    assert '--kg "Lineitem quantity * Variant Grams"' in refusal
    result = importer.result(
        columns={"Shipping Company": "retailer"}, kg="Lineitem quantity * Variant Grams"
    )
    assert weights(result) == {(2, "North", "Milk - 1 l"): 4.2, (2, "North", "Flour - 5 kg"): 10}


def test_odoo_heads_an_orders_lines_with_a_path(files):
    importer = files(
        sale_order="""\
        Order Reference,Delivery Date,Customer,Status,Order Lines/Product,Order Lines/Quantity,Order Lines/Product/Weight
        S01,2026-03-02 09:00:00,North,Sales Order,[M1] Milk,4.0,1.05
        ,,,,[F5] Flour,2.0,5.0
        S02,2026-03-03 09:00:00,East,Quotation,[M1] Milk,9.0,1.05
        ,,,,[F5] Flour,9.0,5.0"""  # noqa: E501
    )
    formula = "Order Lines/Quantity * Order Lines/Product/Weight"
    assert f'--kg "{formula}"' in " ".join(importer.command().stderr.split())
    assert weights(importer.result(kg=formula)) == {
        (2, "North", "[M1] Milk"): 4.2,
        (2, "North", "[F5] Flour"): 10,
    }


def test_business_central_gives_the_weight_of_one_unit(files):
    result = files(
        lines="""\
        Document No.,Sell-to Customer No.,Type,No.,Description,Quantity,Unit of Measure Code,Shipment Date,Gross Weight,Net Weight
        1020,C10,Item,M1,Milk,4,PCS,3/2/2026,1.05,1
        1020,C10,Item,F5,Flour,2,PCS,3/2/2026,5.1,5
        1021,C20,Item,M1,Milk,10,PCS,3/13/2026,1.05,1
        1021,C20,Item,F5,Flour,1,PCS,3/13/2026,5.1,5
        1021,C20,,,Leave at the back door,0,,3/13/2026,0,0""",  # noqa: E501
        Customers="No.,Name,Location Code,Phone No.\nC10,North,BLUE,1\nC20,East,BLUE,2",
    ).result()
    assert weights(result) == {
        (2, "C10 North", "Milk"): 4.2,
        (2, "C10 North", "Flour"): 10.2,
        (13, "C20 East", "Milk"): 10.5,
        (13, "C20 East", "Flour"): 5.1,
    }


def test_xero_has_no_weights_and_its_due_date_is_for_paying(files):
    importer = files(
        invoices="""\
        *ContactName,*InvoiceNumber,*InvoiceDate,*DueDate,InventoryItemCode,*Description,*Quantity
        North,INV-1,13/03/2026,13/04/2026,M1,Milk,4""",
        weights="Item code,Weight (kg)\nM1,1.05",
    )
    assert '--kg "*Quantity * Weight (kg)"' in " ".join(importer.command().stderr.split())
    options = {"columns": {"ContactName": "retailer"}, "kg": "*Quantity * Weight (kg)"}
    assert '--column "*InvoiceDate=date"' in words(importer.result(**options))
    flags = '--column ContactName=retailer --column "*InvoiceDate=date"'
    assert json.loads(importer.command(f'{flags} --kg "{options["kg"]}"').stdout)["kg"] == 4.2
