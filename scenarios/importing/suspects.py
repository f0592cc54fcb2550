"""Lines of an export that may not be deliveries, and headings that leave room for doubt."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

from cohaul.scenarios.errors import shown
from cohaul.scenarios.files.spreadsheets.headers import bracketed, squeezed
from cohaul.scenarios.importing.exports import Export
from cohaul.scenarios.importing.headings import field_of
from cohaul.scenarios.importing.options import flag
from cohaul.scenarios.importing.weights import Row, mass_unit
from cohaul.scenarios.wording import figure

_TOTAL = re.compile(r"(?i)\b(sub-?)?totals?\b|\bsum\b")
_NO_DELIVERY = re.compile("order|invoice|created|posting|^due")  # an invoice's due date is to pay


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
    """Those that the reader could tell from orders are gone by now."""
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
