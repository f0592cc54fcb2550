"""What the dates of imported orders call for a remark on."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from datetime import timedelta

from cohaul.scenarios.clock import DAY_NAMES, WEEKDAYS
from cohaul.scenarios.history import Span
from cohaul.scenarios.importing.draft import some
from cohaul.scenarios.importing.exports import Export
from cohaul.scenarios.importing.weights import Row
from cohaul.scenarios.values import as_days

DAY = timedelta(1)


def part_weeks(orders: Sequence[Row], seasons: Sequence[Span]) -> Iterator[str]:
    """A first or last week is cut short if it lacks a weekday on which the others have orders."""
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
        yield f"There are no orders in season{'s' * (len(idle) > 1)} {some(idle)}."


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
    """A cell that cannot be read is left for the scenario's own checks."""
    try:
        return as_days(shop.get("closed", ()))
    except ValueError:
        return ()


def overlaps(kept: Mapping[Export, Sequence[Row]]) -> Iterator[str]:
    """Two exports of overlapping dates would count their common orders twice."""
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
