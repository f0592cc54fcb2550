"""From the exports to a scenario's tables, with all that the user should know about them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from cohaul.scenarios.errors import InputError, Problems
from cohaul.scenarios.history import Span, checked_spans
from cohaul.scenarios.importing.draft import DraftScenario
from cohaul.scenarios.importing.exports import Export, read_export
from cohaul.scenarios.importing.joins import join_lists, orders_without_lines, part_namesakes
from cohaul.scenarios.importing.layouts import FACTOR, layouts_of
from cohaul.scenarios.importing.options import ImportOptions
from cohaul.scenarios.importing.remarks import closed_days, overlaps, part_weeks, remarks_on
from cohaul.scenarios.importing.selection import LineCounts, Selection, apply_formula, refuse
from cohaul.scenarios.importing.weights import Row, settle_weights, share_out, sign_returns
from cohaul.scenarios.validation.limits import check_count
from cohaul.scenarios.wording import plural

PLACE = "The orders"


class Imported(NamedTuple):
    exports: list[Export]
    tables: dict[str, list[Row]]
    seasons: list[Span]
    account: LineCounts
    unreadable: list[str]  # the faults that --skip-unreadable passed over
    remarks: list[str]


def imported(paths: Sequence[Path], options: ImportOptions) -> Imported:
    problems = Problems()
    exports = [read_export(layout, options, problems) for layout in layouts_of(paths, options)]
    for export in exports:
        if export.kind == "orders":
            join_lists(export, exports)
    exports = [part for export in exports for part in _with_lone_headers(export, exports)]
    orders = [export for export in exports if export.kind == "orders"]
    lists = [export for export in exports if export.kind != "orders"]
    for export in orders:
        export.remarks.extend(_weigh(export, lists))
    namesakes = [remark for export in orders for remark in part_namesakes(export, orders)]
    selection = Selection(orders, options)
    refuse([] if options.skip_unreadable else selection.faults, problems)
    selection.check_any_kept()
    draft = DraftScenario([line for lines in selection.kept.values() for line in lines], lists)
    if not options.skip_unreadable:
        refuse(draft.faults, problems)
    seasons = _within_limits(draft.tables)
    remarks = [
        *(f"{export.place}: {remark}" for export in exports for remark in export.remarks),
        *(r for export, kept in selection.kept.items() for r in remarks_on(export, kept)),
        *overlaps(selection.kept),
        *selection.remarks(),
        *namesakes,
        *draft.remarks,
        *part_weeks(draft.tables["orders"], seasons),
        *closed_days(draft.tables),
    ]
    unreadable = [
        *(f"{place}: {message}" for place, message in dict.fromkeys(selection.faults)),
        *(f"{place}: {why} It is left empty." for place, why in dict.fromkeys(draft.faults)),
    ]
    return Imported(exports, draft.tables, seasons, selection.account, unreadable, remarks)


def _with_lone_headers(export: Export, exports: Sequence[Export]) -> Iterator[Export]:
    """Yield the export. Order headers with no lines become orders too, if they have enough data."""
    orders = [other for other in exports if other.kind == "orders"]
    lone = orders_without_lines(export, orders) if export.kind == "order headers" else []
    if lone and {"date", "retailer", "supplier", "kg"} <= export.columns.keys():
        if len(lone) < len(export.rows):
            yield export
        complete = replace(export, kind="orders", about=(), rows=lone, remarks=[])
        join_lists(complete, [other for other in exports if other.kind != "order headers"])
        yield complete
        return
    if lone:
        export.remarks.append(
            f"left out {plural(len(lone), 'order')} with no lines, from row {lone[0]['line']} on."
        )
    yield export


def _weigh(export: Export, lists: Sequence[Export]) -> Iterator[str]:
    """Set each order line's `kg` to the weight of that line alone, and yield remarks on how."""
    is_of_orders = "order_kg" in export.columns or "kg" not in export.columns
    if export.formula:
        apply_formula(export, export.formula)
        factors = [FACTOR + name for name in export.formula.columns]
        of_headers = {name for x in lists if x.kind == "order headers" for name in x.columns}
        is_of_orders = "order_kg" in export.columns or (
            bool(factors) and set(factors) <= of_headers - export.columns.keys()
        )
    elif not is_of_orders:
        quantity = export.flagged("quantity") if "quantity" in export.columns else ""
        remarks, used = settle_weights(export.rows, export.flagged("kg"), quantity, export.chosen)
        export.show(used)
        yield from remarks
    if is_of_orders:
        share_out(export.rows)
        yield "each order's weight is shared evenly among its lines."
    sign_returns(export.rows)


def _within_limits(tables: dict[str, list[Row]]) -> list[Span]:
    orders = tables["orders"]
    try:
        for name in ("suppliers", "retailers", "orders"):
            check_count(PLACE, name, len(tables[name]))
        check_count(PLACE, "demand pairs", len({(o["retailer"], o["product"]) for o in orders}))
        return checked_spans(PLACE, orders[0]["date"], orders[-1]["date"])
    except InputError as error:
        raise InputError(
            f'{error} To keep a part of the lines, give --only "COLUMN=VALUE", --from or --until.'
        ) from None
