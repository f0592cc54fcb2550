"""Periods that are weeks or months, so that a figure per week or month is one per period."""

import re
from collections.abc import Iterator, Mapping
from itertools import pairwise

from cohaul.scenarios.clock import weekday_number
from cohaul.scenarios.errors import warn
from cohaul.scenarios.fields import FIELDS, SERIES, Field
from cohaul.scenarios.files.spreadsheets.headers import stated_unit
from cohaul.scenarios.files.spreadsheets.period_labels import period_label
from cohaul.scenarios.files.spreadsheets.preview import Preview, first_lines, preview
from cohaul.scenarios.files.spreadsheets.raw_cells import TOP_LINES, Grid, Line
from cohaul.scenarios.files.spreadsheets.units.conversions import unit_of
from cohaul.scenarios.files.spreadsheets.units.words import SPANS, terms

_WEEKS = re.compile(r"(?i)periods ?[(\[]weeks[)\]]|week|(week|w)[ _-]*1( ?\(.*\))?")
_KEYS = re.compile(r"(?i)periods\b.*|retailer|product")
_DAYS = re.compile(r"(?i)periods ?[(\[]days[)\]]|days?|weekday|(day|d)[ _-]*1( ?\(.*\))?")
_PER_SPAN = re.compile(r"(?i)(?:\bper |/ ?)(?:week|wk|month)\b")


def period_span(grids: dict[str, Grid], place: str, has_orders: bool) -> str | None:
    """The length of a period, `week` or `month`, if stated or implied by units; else None."""
    settings = first_lines("settings", grids)[:TOP_LINES]
    if _counts_weeks(settings) or _counts_weeks(first_lines("demand", grids)[:TOP_LINES]):
        return "week"
    seen = {table: preview(table, grids) for table in SERIES}
    spans = {span for table in SERIES for span in _stated_spans(table, seen[table])}
    if spans not in ({"week"}, {"month"}) or has_orders or _has_days(settings, seen["demand"]):
        return None
    [span] = spans
    warn(place, f"figures per {span} are read as per period, so a period is taken to be a {span}.")
    return span


def by_span(fields: Mapping[str, Field], span: str) -> dict[str, Field]:
    return {name: field._replace(unit=_unit(field, span)) for name, field in fields.items()}


def _unit(field: Field, span: str) -> str:
    if field.kind == "series":
        return f"{field.unit} per {span}"
    return field.unit.replace("period", span).replace("route", f"route or {span}")


def _counts_weeks(top: list[Line]) -> bool:
    """Whether settings say `periods (weeks)`, or demand has a column `week` or `Week 1`."""
    texts = ([cell for cell in line.cells if isinstance(cell, str)] for line in top)
    return any(any(map(_WEEKS.fullmatch, t)) and any(map(_KEYS.fullmatch, t)) for t in texts)


def _stated_spans(table: str, seen: Preview) -> Iterator[str]:
    """Yield `day`, `week` or `month` for each title or heading that gives figures per one."""
    names = {column: name for name, column in seen.found.fields.items() if name in FIELDS[table]}
    said = [
        stated_unit(seen.header.cells[column], name)
        for column, name in (names | dict.fromkeys(seen.found.periods, SERIES[table])).items()
        if (unit := unit_of(name, FIELDS[table][name])) and unit.span == "period"
    ]
    said += _PER_SPAN.findall(" ".join(str(cell) for line in seen.above for cell in line.cells))
    spans = (SPANS.get(term.word) for text in said for term in terms(text) if term.below)
    return (span for span in spans if span in ("day", "week", "month"))


def _has_days(settings: list[Line], demand: Preview) -> bool:
    """Whether the periods look like days: weekdays, or dates less than a week apart."""
    texts = [c for line in (*settings, demand.header) for c in line.cells if isinstance(c, str)]
    texts += demand.texts("period")
    if any(_DAYS.fullmatch(text) or weekday_number(text) is not None for text in texts):
        return True
    labels = [
        *demand.found.periods.values(),
        *filter(None, map(period_label, demand.cells("period"))),
    ]
    if any(label.kind in ("weekday", "day") for label in labels):
        return True
    dated = [label.readings for label in labels if label.kind == "date"]
    readings = [sorted(set(days)) for days in zip(*dated, strict=True) if None not in days]
    return any((b - a).days < 7 for days in readings for a, b in pairwise(days))
