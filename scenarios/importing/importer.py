"""From the exports to a scenario's tables, with all that the user should know about them."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from cohaul.scenarios.errors import InputError, Problems
from cohaul.scenarios.history import Span, checked_spans
from cohaul.scenarios.importing import calendar
from cohaul.scenarios.importing.draft import Draft
from cohaul.scenarios.importing.exports import Export, read_export
from cohaul.scenarios.importing.joins import join_lists, part_namesakes
from cohaul.scenarios.importing.layouts import layouts_of
from cohaul.scenarios.importing.options import Options
from cohaul.scenarios.importing.selection import Account, Selection, apply_formula, refuse
from cohaul.scenarios.importing.suspects import remarks_on
from cohaul.scenarios.importing.weights import Formula, Row, settle_weights, share_out
from cohaul.scenarios.validation.size_limits import check_count

PLACE = "The orders"


class Imported(NamedTuple):
    exports: list[Export]
    tables: dict[str, list[Row]]
    seasons: list[Span]
    account: Account
    unreadable: list[str]  # the faults that --skip-unreadable passed over
    remarks: list[str]


def imported(paths: Sequence[Path], options: Options) -> Imported:
    layouts, formula = layouts_of(paths, options)
    problems = Problems()
    exports = [read_export(layout, formula, options, problems) for layout in layouts]
    orders = [export for export in exports if export.kind == "orders"]
    lists = [export for export in exports if export.kind != "orders"]
    for export in orders:
        join_lists(export, lists)
        export.remarks.extend(_weigh(export, formula))
    namesakes = [remark for export in orders for remark in part_namesakes(export, orders)]
    selection = Selection(orders, options)
    refuse([] if options.skip_unreadable else selection.faults, problems)
    selection.check_any_kept()
    draft = Draft([line for lines in selection.kept.values() for line in lines], lists)
    if not options.skip_unreadable:
        refuse(draft.faults, problems)
    seasons = _within_limits(draft.tables)
    remarks = [
        *(f"{export.place}: {remark}" for export in exports for remark in export.remarks),
        *(r for export, kept in selection.kept.items() for r in remarks_on(export, kept, formula)),
        *calendar.overlaps(selection.kept),
        *selection.remarks(),
        *namesakes,
        *draft.remarks,
        *calendar.part_weeks(draft.tables["orders"], seasons),
        *calendar.closed_days(draft.tables),
    ]
    unreadable = [
        *(f"{place}: {message}" for place, message in dict.fromkeys(selection.faults)),
        *(f"{place}: {why} It is left empty." for place, why in dict.fromkeys(draft.faults)),
    ]
    return Imported(exports, draft.tables, seasons, selection.account, unreadable, remarks)


def _weigh(export: Export, formula: Formula | None) -> Iterator[str]:
    """Give each line its own weight, in kg."""
    if formula:
        apply_formula(export, formula)
    elif "order_kg" in export.columns or "kg" not in export.columns:
        share_out(export.rows)
        yield "each order's weight is shared evenly among its lines."
    else:
        quantity = export.heading("quantity") if "quantity" in export.columns else ""
        remarks, used = settle_weights(export.rows, export.heading("kg"), quantity, export.chosen)
        export.show(used)
        yield from remarks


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
