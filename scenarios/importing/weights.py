"""The weight of each line: its unit, the formula of --kg, and whose weight a column holds."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from itertools import pairwise
from typing import Any, NamedTuple

from cohaul.scenarios.errors import InputError, shown
from cohaul.scenarios.files.spreadsheets.headers import bracketed
from cohaul.scenarios.files.spreadsheets.numerals import is_figure, parse_number
from cohaul.scenarios.files.spreadsheets.raw_cells import Line
from cohaul.scenarios.files.spreadsheets.units.words import MEASURES, Term, dimensions, terms
from cohaul.scenarios.importing.options import flag
from cohaul.scenarios.wording import figure

Row = dict[str, Any]
SURE = 0.9  # the part of the evidence that must agree
_VOLUMES = {"fuel", "m3"}
_WEIGHT = re.compile(r"(?i)weight|\bwt\b|mass|重量")
_OF_A_LINE = re.compile(r"(?i)total|line|ext")
_OF_AN_ORDER = re.compile(r"(?i)total|order|shipment|consignment")
_OF_AN_ITEM = re.compile(r"(?i)unit|each|\bper\b|/|item|product|bottle|case|pack|piece")
_COUNT = re.compile(
    r"(?i)(?<![a-z])(qty|quantity|count|cases|pieces|pcs|units|bottles|boxes|cartons|数量)(?![a-z])"
)
_OPERATOR = re.compile(r"^[-+/]|\s[-+*/]$")
_NO_COUNT = re.compile(r"(?i)price|cost|value|\bper\b|pallet|weight|stock")


class Formula(NamedTuple):
    """The formula of --kg for a line's weight: columns and numbers, only ever multiplied."""

    columns: tuple[str, ...]
    number: float | None  # the product of its numbers. With none, a weight is in its stated unit


def parse_formula(text: str, is_heading: Callable[[str], bool]) -> Formula:
    """Parse --kg into factors. It splits at ` * ` before `*`, as a heading may be `*Quantity`."""
    for star in (r"\s[*×]\s", r"[*×]"):
        factors = [factor.strip() for factor in re.split(star, text)]
        columns = [factor for factor in factors if not is_figure(factor)]
        if not (unknown := [c for c in columns if _OPERATOR.search(c) or not is_heading(c)]):
            break
    else:
        raise InputError(
            f"--kg: no file has the heading {shown(unknown[0])}. Give columns and numbers with * "
            'between them, as in "Cases * Grams * 0.001". Nothing is added or divided.'
        )
    try:
        numbers = [parse_number(factor) for factor in factors if is_figure(factor)]
    except InputError as error:
        raise InputError(f"--kg: {error}") from None
    return Formula(tuple(columns), math.prod(numbers) if numbers else None)


def _units(heading: object) -> list[Term]:
    """The unit words in a heading. A single letter counts only if it is the last word."""
    words = terms(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", str(heading)))
    return [
        word
        for word in words  # the G of `G weight` is gross, not grams
        if dimensions(word) and (len(word.word) > 1 or word == words[-1] or not word.word.isalpha())
    ]


def mass_unit(heading: object) -> str:
    """The unit of mass that a heading names anywhere: `Pounds purchased`, `Weight (kg/case)`."""
    stated = [t for t in terms(bracketed(heading)) if "mass" in dimensions(t)]
    units = [t for t in _units(bracketed(heading) if stated else heading) if not t.below]
    masses = [term.word for term in units if "mass" in dimensions(term)]
    multiples = [term.word for term in units if "scale" in dimensions(term)]
    return " ".join([*multiples, masses[0]]) if masses else ""


def is_weight(heading: object) -> bool:
    return bool(mass_unit(heading) or _WEIGHT.search(str(heading)))


def is_count(heading: object) -> bool:
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", str(heading))
    return bool(_COUNT.search(text)) and not (_NO_COUNT.search(text) or mass_unit(heading))


def check_unit(heading: str, place: str, formula: Formula | None) -> None:
    """Refuse a weight column in an ambiguous unit such as tons, per item, or not of mass."""
    mass, units = mass_unit(heading).split()[-1:], _units(heading)
    others = {d for t in units if not t.word.startswith("unit") for d in dimensions(t)}
    if mass and MEASURES[mass[0]][-1].size is None:
        fault, factor = f"is in {mass[0]}, of which there are several kinds", "KG_IN_ONE"
    elif formula:
        return
    elif mass and any(t.below and dimensions(t) & {"packs", "pallets", *_VOLUMES} for t in units):
        fault, factor = "is the weight of one item", "QUANTITY"
    elif not mass and others & {*_VOLUMES, *(() if is_weight(heading) else ("packs", "pallets"))}:
        fault, factor = "is not a weight", "KG_IN_ONE"
    else:
        return
    mended = " * ".join([*(formula.columns if formula else [heading]), factor])
    raise InputError(
        f"{place}: {shown(heading)} {fault}. Give {flag('--kg', mended)}, with "
        f"your own {'column' if factor == 'QUANTITY' else 'figure'} for {factor}."
    )


def suggested_formula(in_lines: Sequence[str], in_lists: Sequence[str]) -> str:
    """For lines that have no weight: a sentence with the likeliest --kg."""
    counts = [heading for heading in in_lines if is_count(heading)]
    sizes = [(h, bool(_OF_AN_ITEM.search(h))) for h in in_lines] + [(h, True) for h in in_lists]
    for heading, of_one in sizes:
        if is_weight(heading) and (counts or not of_one):
            formula = f"{counts[0]} * {heading}" if of_one else heading
            return f"If that is the weight, give {flag('--kg', formula)}."
    for heading, of_one in sizes:
        litres = [
            m.size for t in _units(heading) for m in MEASURES[t.word] if m.dimension == "fuel"
        ]
        if litres and litres[0] and (counts or not of_one):
            formula = " * ".join([*counts[: int(of_one)], heading, f"{litres[0]:g}"])
            return (
                f"At 1 kg a litre, the weight is {flag('--kg', formula)}. Change that number for "
                "your goods and their packing."
            )
    formula = f"{counts[0] if counts else 'QUANTITY'} * KG_IN_ONE"
    return (
        f"Or work the weight out, as in {flag('--kg', formula)}, where KG_IN_ONE is a number or a "
        "column, which may be in a list of products."
    )


def proven_total(lines: Sequence[Line], count: int, weight: int, others: Iterable[int]) -> int:
    """The column among `others` that equals column `count` times `weight`. If none, `weight`."""
    for other in others:
        found = [row for line in lines if (row := _figures(line, (count, weight, other)))]
        if any(n != 1 and kg for n, kg, _ in found) and all(
            math.isclose(n * kg, total, rel_tol=0.01) for n, kg, total in found
        ):
            return other
    return weight


def _figures(line: Line, columns: Iterable[int]) -> list[float]:
    with suppress(InputError, TypeError, ValueError, OverflowError):
        cells = map(line.cell, columns)
        return [parse_number(c, small=True) if isinstance(c, str) else float(c) for c in cells]
    return []


def settle_weights(
    rows: Sequence[Row], heading: str, quantity: str, chosen: bool
) -> tuple[list[str], str]:
    """Correct `kg` where it is the weight of the whole order, or of one item, not of the line.

    Returns remarks, and the other field used ("order", "quantity" or ""). If the user has
    `chosen` the column, nothing is corrected and only remarks are made.
    """
    weighed, remarks = [row for row in rows if isinstance(row.get("kg"), float)], []
    as_it_stands = f"{flag('--kg', heading)} ({_total(row['kg'] for row in weighed)})"
    own = heading.rpartition(".")[2] or heading  # without the name of its file
    says_so = bool(_OF_AN_ORDER.search(own))
    is_numbered = any("order" in row for row in weighed)
    if _repeated_in_orders(weighed) >= (1 if says_so else 2):
        found = f"{shown(heading)} is the same on all lines of an order"
        if says_so and not chosen and (is_numbered or len(_weights_of_orders(weighed)) > 1):
            share_out(weighed)
            return [
                f"{found}, so it counts once, shared evenly among them. If it is each line's "
                f"weight, give {as_it_stands}."
            ], "order"
        remarks.append(
            f"{found}, and is counted for each. If it is the whole order's weight, give "
            f"{flag('--column', f'{heading}=order_kg')}."
        )
    counted = [row for row in weighed if isinstance(row.get("quantity"), float)]
    same = _same_whatever_the_quantity(counted)
    is_free = not (chosen or remarks or _OF_A_LINE.search(own)) and len(counted) == len(weighed)
    if is_free and len(same) > 1 and sum(same) >= SURE * len(same):
        for row in counted:
            row["kg"] = math.copysign(row["kg"] * row["quantity"], min(row["kg"], row["quantity"]))
        return [
            f"each product has the same {shown(heading)} whatever the quantity, so that is taken "
            f"for one item, and multiplied by {shown(quantity)}. If it is the whole line's, give "
            f"{as_it_stands}."
        ], "quantity"
    in_doubt = sum(same) > (1 - SURE) * len(same) if same else not _OF_A_LINE.search(own)
    if in_doubt and any(abs(row["quantity"]) not in (0, 1) for row in counted):
        times = _total(row["kg"] * row["quantity"] for row in counted)
        remarks.append(
            f"{shown(heading)} is taken for the whole line. If it is for one item, give "
            f"{flag('--kg', f'{quantity} * {heading}')} ({times})."
        )
    return remarks, ""


def sign_returns(rows: Sequence[Row]) -> None:
    """Make kg negative where the quantity is (a return), unless most quantities are negative."""
    counted = [r for r in rows if all(isinstance(r.get(f), float) for f in ("kg", "quantity"))]
    if len(returns := [row for row in counted if row["quantity"] < 0]) <= len(counted) / 2:
        for row in returns:
            row["kg"] = -abs(row["kg"])


def _weights_of_orders(rows: Sequence[Row]) -> set[float]:
    """The distinct values of `kg` on the first lines of orders that have several lines."""
    return {lines[0]["kg"] for lines in _orders(rows) if len(lines) > 1}


def _repeated_in_orders(rows: Sequence[Row]) -> int:
    """How many multi-product orders have the same kg on every line. 0 unless nearly all do."""
    orders = [lines for lines in _orders(rows) if len({x.get("product") for x in lines}) > 1]
    alike = sum(len({line["kg"] for line in lines}) == 1 for lines in orders)
    return alike if alike >= SURE * len(orders) else 0


def share_out(rows: Sequence[Row]) -> None:
    """Where all lines of an order repeat its weight, divide that weight evenly among them."""
    for lines in _orders([row for row in rows if isinstance(row.get("kg"), float)]):
        if len({line["kg"] for line in lines}) == 1:
            for line in lines:
                line["kg"] /= len(lines)


def _orders(rows: Iterable[Row]) -> Iterable[list[Row]]:
    """Group lines into orders by date, shop and order number or, lacking that, supplier."""
    orders = defaultdict(list)
    for row in rows:
        who = row.get("order") or row.get("supplier")
        orders[row.get("date"), row.get("retailer"), row.get("retailer_number"), who].append(row)
    return orders.values()


def _same_whatever_the_quantity(rows: Iterable[Row]) -> list[bool]:
    """For successive lines of a product with different quantities: whether the kg are equal."""
    products = defaultdict(list)
    for row in rows:
        if "product" in row and row["quantity"] and row["kg"]:
            goods = row["product"], row.get("product_number"), row.get("supplier")
            products[goods].append((abs(row["quantity"]), abs(row["kg"])))
    pairs = (pair for lines in products.values() for pair in pairwise(lines))
    return [one[1] == other[1] for one, other in pairs if one[0] != other[0]]


def _total(weights: Iterable[float]) -> str:
    return f"{figure(sum(weights))} kg in all"
