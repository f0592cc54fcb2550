"""From the exports to a scenario's tables, with all that the user should know about them."""

from collections.abc import Sequence

from cohaul.scenarios.history import Span, checked_spans
from cohaul.scenarios.importing import calendar
from cohaul.scenarios.importing.draft import Draft
from cohaul.scenarios.importing.exports import Export, Row
from cohaul.scenarios.importing.suspects import remarks_on
from cohaul.scenarios.validation.size_limits import check_count

PLACE = "The orders"


def drafted(exports: Sequence[Export]) -> tuple[dict[str, list[Row]], list[Span], list[str]]:
    """The tables, their seasons, and the remarks."""
    draft = Draft(exports)
    tables, orders = draft.tables, draft.tables["orders"]
    for name in ("suppliers", "retailers", "orders"):
        check_count(PLACE, name, len(tables[name]))
    check_count(PLACE, "demand pairs", len({(o["retailer"], o["product"]) for o in orders}))
    seasons = checked_spans(PLACE, orders[0]["date"], orders[-1]["date"])
    remarks = [
        *(remark for export in exports for remark in remarks_on(export)),
        *calendar.overlaps(exports),
        *draft.remarks,
        *calendar.part_weeks(orders, seasons),
        *calendar.closed_days(tables),
    ]
    return tables, seasons, remarks
