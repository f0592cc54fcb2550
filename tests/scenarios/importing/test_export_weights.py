"""The weight of an export's lines."""

import json
import re

import pytest

from cohaul.scenarios import InputError

START = "Date,Customer,Supplier,Product"
PER_CASE = f"""{START},Quantity,Weight (kg)
    2026-06-08,North,Dairy,Milk,40,12
    2026-06-09,North,Dairy,Milk,10,12
    2026-06-09,East,Mill,Flour,20,25
    2026-06-10,East,Mill,Flour,4,25"""
REPEATED = f"""Order,{START},Total weight (kg)
    A1,2026-06-08,North,Dairy,Milk,500
    A1,2026-06-08,North,Dairy,Butter,500
    A1,2026-06-08,North,Dairy,Cream,500
    A2,2026-06-09,East,Mill,Flour,300
    A2,2026-06-09,East,Mill,Bran,300"""


def export(headings, *cells):
    lines = (f"2026-06-{8 + n:02},North,Dairy,Goods {n},{x}" for n, x in enumerate(cells))
    return "\n".join([f"{START},{headings}", *lines])


def kg(result):
    return pytest.approx(result.to_data()["kg"], abs=0.005)


def kg_with_the_printed_flag(importer, text):
    flag = re.search(r"""--(kg|column) ("[^"]*"|'[^']*')(?!.*--(kg|column))""", text)[0]
    return pytest.approx(json.loads(importer.command(flag).stdout)["kg"], abs=0.005)


@pytest.mark.parametrize(
    ("heading", "total"),
    [
        ("Pounds purchased", 136.08),
        ("LbsShipped", 136.08),
        ("Tonnes delivered", 300_000),
        ("Tonnes (delivered)", 300_000),
        ("Metric tons sold", 300_000),
        ("Sold in g", 0.3),
        ("G weight", 300),
        ("Cases (kg)", 300),
    ],
)
def test_a_unit_counts_wherever_it_stands_in_the_heading(files, heading, total):
    importer = files(orders=export(heading, 100, 200))
    assert kg(importer.result(columns={heading: "kg"})) == total
    assert kg(importer.result(kg=heading)) == total


@pytest.mark.parametrize(
    "heading", ["Litres", "Volume Sold (Liters)", "Cases", "m3", "Tons shipped", "Kg per case"]
)
def test_what_is_no_weight_of_a_line_is_refused_with_the_flag(files, heading):
    with pytest.raises(InputError, match=re.escape(f'--kg "{heading} * ')):
        files(orders=export(heading, 100)).result(columns={heading: "kg"})


@pytest.mark.parametrize(
    ("text", "total"),
    [
        (export("Quantity,Weight (kg),Total weight (kg)", "40,12,480", "20,25,500"), 980),
        (export("Quantity,Weight,Weight unit", "4,500,KG", "2,1000,LB", "1,2000,G"), 955.59),
        (export("Quantity,Weight,Unit", "4,500,KG", "1,2,t"), 2500),
        (export("Weight", "500 kg", "300 kg"), 800),
        (export("Weight", '"1,200.5 kg"', "2t", "10 lbs", "(3 kg)"), 3205.04),
        (export("Quantity,Total weight (kg)", "4,100", "1,50", "-1,25"), 150),
        (PER_CASE.replace("10,12", "10,3").replace("4,25", "4,5"), 45),
    ],
)
def test_the_lines_weight(files, text, total):
    result = files(orders=text).result()
    assert kg(result) == total


@pytest.mark.parametrize(
    ("text", "taken", "otherwise"),
    [
        (PER_CASE, 1200, 74),
        (PER_CASE.replace("Weight (kg)", "Weight (t)"), 1_200_000, 74_000),
        (export("Qty,Weight (kg)", "40,12", "20,25"), 37, 980),
        (export("Qty ($ items),Weight (kg)", "40,12", "20,25"), 37, 980),
        (REPEATED, 800, 2100),
        (REPEATED.replace("Total weight", "Weight"), 2100, 800),
    ],
)
def test_of_two_readings_one_is_taken_and_the_flag_for_the_other_is_printed(
    files, text, taken, otherwise
):
    result = (importer := files(orders=text)).result()
    assert kg(result) == taken
    (remark,) = [note for note in result.notes if "If it is" in note]
    assert kg_with_the_printed_flag(importer, remark) == otherwise


def test_weights_that_follow_the_quantity_get_no_remark(files):
    text = PER_CASE.replace("10,12", "10,3").replace("4,25", "4,5")
    assert not [note for note in files(orders=text).result().notes if "--kg" in note]


@pytest.mark.parametrize(
    ("formula", "total"),
    [
        ("*Quantity * Size (ml) * 0.0016", 14.4),
        ("quantity*size(ml)*0,001*1.6", 14.4),
        ("*Quantity * Weight (lb)", 54.43),
        ("*Quantity * Weight (lb) * 0.5", 60),
        ("2.5", 2.5),
    ],
)
def test_a_formula_is_a_product_of_columns_and_numbers(files, formula, total):
    importer = files(orders=export("*Quantity,Size (ml),Weight (lb)", "12,750,10"))
    assert kg(importer.result(kg=formula)) == total


@pytest.mark.parametrize(
    "formula",
    ["Qty + 1", "Qty / 1000", "Qty ** 2", "-Qty", "", "Qty *", "__import__('os')", "Qty * 1,000"],
)
def test_nothing_else_is_a_formula(files, formula):
    with pytest.raises(InputError, match="--kg: "):
        files(orders=export("Qty", 12)).result(kg=formula)


def test_with_no_weight_every_heading_is_listed_and_a_formula_offered(files):
    spare = [f"Extra {letter}" for letter in "ABCDEFGHIJKLM"]
    headings = ",".join([*spare, "Bottles Sold", "Volume Sold (Liters)"])
    importer = files(orders=export(headings, "x," * 13 + "12,9", "x," * 13 + "6,4.5"))
    refusal = " ".join(importer.command().stderr.split())
    assert all(f'"{heading}"' in refusal for heading in headings.split(","))
    assert kg_with_the_printed_flag(importer, refusal) == 13.5
