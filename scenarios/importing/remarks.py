"""Remarks on an import: odd dates, lines that may not be deliveries, and unclear headings."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from datetime import timedelta

from cohaul.scenarios.clock import DAY_NAMES, WEEKDAYS
from cohaul.scenarios.errors import shown
from cohaul.scenarios.files.spreadsheets.headers import bracketed, squeezed
from cohaul.scenarios.history import Span
from cohaul.scenarios.importing.draft import some
from cohaul.scenarios.importing.exports import Export
from cohaul.scenarios.importing.headings import field_of
from cohaul.scenarios.importing.options import flag
from cohaul.scenarios.importing.weights import Row, mass_unit
from cohaul.scenarios.values import as_days
from cohaul.scenarios.wording import figure, noun_for

DAY = timedelta(1)
_TOTAL = re.compile(r"(?i)\b(sub-?)?totals?\b|\bsum\b")
_NO_DELIVERY = re.compile("order|invoice|created|posting|^due")  # an invoice's due date is to pay


def part_weeks(orders: Sequence[Row], seasons: Sequence[Span]) -> Iterator[str]:
    """Yield remarks on weeks with no orders, and on a first or last week that seems partial."""
    days = {order["date"] for order in orders}
    first, last, weekdays = min(days), max(days), {day.weekday() for day in days}
    usual = (min(weekdays), max(weekdays)) if len(seasons) > 1 else (0, 4)
    for season, day, verb, short, remedy in (
        (seasons[0], first, "begin", first.weekday() > usual[0], f"--from {seasons[0].last + DAY}"),
        (seasons[-1], last, "end", last.weekday() < usual[1], f"--until {seasons[-1].first - DAY}"),
    ):
        if short:
            advice = f" If so, give {remedy}." if len(seasons) > 1 else ""
            yield (
                f"Season {season.number} may be a part week: the orders {verb} on "
                f"{DAY_NAMES[day.weekday()].title()} {day}.{advice}"
            )
    busy = {(day - seasons[0].first).days // 7 + 1 for day in days}
    if idle := [season.number for season in seasons if season.number not in busy]:
        yield f"There are no orders in {noun_for(len(idle), 'season')} {some(idle)}."


def closed_days(tables: Mapping[str, Sequence[Row]]) -> Iterator[str]:
    shut = {shop["name"]: _closed(shop) for shop in tables["retailers"]}
    missed = [o for o in tables["orders"] if WEEKDAYS[o["date"].weekday()] in shut[o["retailer"]]]
    if missed:
        yield (
            f"{len(missed):,} order{'s fall' if len(missed) > 1 else ' falls'} on a day when the "
            f"shop is closed, the first at {missed[0]['retailer']} on {missed[0]['date']}. Such a "
            "week has no plan until you mend the date or closed, or raise shelf_periods."
        )


def _closed(shop: Row) -> Sequence[object]:
    """A shop's closed days, or none if unreadable: the scenario's validation reports that."""
    try:
        return as_days(shop.get("closed", ()))
    except ValueError:
        return ()


def overlaps(kept: Mapping[Export, Sequence[Row]]) -> Iterator[str]:
    """Yield a remark for each file that repeats an earlier file's orders, which count twice."""
    earlier: set[tuple[object, ...]] = set()
    for export in kept if len(kept) > 1 else ():
        lines = Counter(
            tuple(row.get(field) for field in ("date", "retailer", "supplier", "product", "kg"))
            for row in kept[export]
        )
        if twice := sum(lines[line] for line in earlier & lines.keys()):
            yield (
                f"{export.place}: {twice:,} of its lines are also in an earlier file, and are "
                "counted again. If the exports overlap, cut one and import afresh."
            )
        earlier |= lines.keys()


def remarks_on(export: Export, kept: Sequence[Row]) -> list[str]:
    remarks = (*_headings(export), *_totals(kept), *_repeats(kept))
    return [f"{export.place}: {remark}" for remark in remarks]


def _headings(export: Export) -> Iterator[str]:
    formula = export.formula
    taken = {field: heading for heading, field in export.headings}
    in_doubt = ["retailer"] if formula else ["retailer", "kg"]
    if "date" in taken and _NO_DELIVERY.search(squeezed(taken["date"])):
        yield f"{shown(taken['date'])} is taken to be the day of delivery."
        in_doubt.append("date")
    if "kg" in export.columns and not export.converted:
        heading = export.heading("kg")
        if not (mass_unit(heading) or (bracketed(heading) and not formula)):
            yield f"{shown(heading)} names no unit, and is taken to be in kg."
    for heading, field in export.headings:
        if field is None and (rival := field_of(heading)) in in_doubt and rival in taken:
            yield (
                f"{shown(taken[rival])} is taken for the {rival}, and not {shown(heading)}. If "
                f"that is wrong, give {flag('--column', f'{export.prefix}{heading}={rival}')}."
            )


def _totals(lines: Sequence[Row]) -> Iterator[str]:
    """Yield a remark for each name like `Total` whose lines are still counted as orders."""
    kg = Counter[str]()
    for field in ("retailer", "supplier", "product"):
        names = {name for name in {r.get(field) for r in lines} if _TOTAL.search(str(name))}
        for row in (row for row in lines if names and row.get(field) in names):
            kg[row[field]] += row.get("kg", 0)
    for name, total in kg.items():
        yield (
            f"the {figure(total)} kg under {shown(name)} are counted as orders. If those lines "
            "are totals, delete them and import afresh."
        )


def _repeats(lines: Sequence[Row]) -> Iterator[str]:
    if repeats := len(lines) - len({line["cells"] for line in lines}):
        yield (
            f"{repeats:,} of its lines repeat another in every column, and are counted "
            "again. If they were exported twice, delete them and import afresh."
        )
