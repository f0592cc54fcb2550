"""Lines of an export that may not be deliveries, and headings that leave room for doubt."""

import re
from collections import Counter
from collections.abc import Iterator

from cohaul.scenarios.errors import shown
from cohaul.scenarios.importing.exports import Export
from cohaul.scenarios.importing.headings import field_of, unit_in_heading
from cohaul.scenarios.wording import figure

_TOTAL = re.compile(r"(?i)\b(sub-?)?totals?\b|\bsum\b")


def remarks_on(export: Export) -> list[str]:
    remarks = (*_headings(export), *_totals(export), *_repeats(export))
    return [f"{export.place}: {remark}" for remark in remarks if export.kind == "orders"]


def _headings(export: Export) -> Iterator[str]:
    taken = {field: heading for heading, field in export.headings}
    for heading, field in export.headings:
        in_kg = export.converted or unit_in_heading(heading) or "kil" in heading.casefold()
        if field == "kg" and not in_kg:
            yield f"{shown(heading)} names no unit, and is taken to be in kg."
        if field == "date" and any(word in heading.casefold() for word in ("order", "invoice")):
            yield f"{shown(heading)} is taken to be the day of delivery."
        if field is None and (rival := field_of(heading)) in ("kg", "retailer") and rival in taken:
            yield (
                f"{shown(taken[rival])} is taken for the {rival}, and not {shown(heading)}. If "
                f'that is wrong, give --column "{heading}={rival}".'
            )


def _totals(export: Export) -> Iterator[str]:
    """Those that the reader could tell from orders are gone by now."""
    kg = Counter[str]()
    for field in ("retailer", "supplier", "product"):
        names = {name for name in {r.get(field, "") for r in export.rows} if _TOTAL.search(name)}
        for row in (row for row in export.rows if names and row.get(field) in names):
            kg[row[field]] += row.get("kg", 0)
    for name, total in kg.items():
        yield (
            f"the {figure(total)} kg under {shown(name)} are counted as orders. If those lines "
            "are totals, delete them and import afresh."
        )


def _repeats(export: Export) -> Iterator[str]:
    if export.repeats:
        yield (
            f"{export.repeats:,} of its lines repeat another in every column, and are counted "
            "again. If they were exported twice, delete them and import afresh."
        )
