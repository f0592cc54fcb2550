"""A look at a scenario's tables before they are read, to learn such things as a period's length."""

import re
from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import Any, NamedTuple

from cohaul.scenarios.clock import weekday_number
from cohaul.scenarios.errors import warn
from cohaul.scenarios.fields import FIELDS, SERIES, Field, required
from cohaul.scenarios.files.spreadsheets.headers import Columns, match_header, stated_unit
from cohaul.scenarios.files.spreadsheets.period_labels import period_label
from cohaul.scenarios.files.spreadsheets.raw_cells import TOP_LINES, Grid, Line
from cohaul.scenarios.files.spreadsheets.read_table import find_header, top_lines
from cohaul.scenarios.files.spreadsheets.units.conversions import unit_of
from cohaul.scenarios.files.spreadsheets.units.words import SPANS, terms
from cohaul.scenarios.names import tidy

COLUMNS = FIELDS | {"demand": FIELDS["demand"] | {"period": Field("text", "", "")}}
_MOST_CELLS = 50_000
_WEEKS = re.compile(r"(?i)periods ?[(\[]weeks[)\]]|week|(week|w)[ _-]*1( ?\(.*\))?")
_KEYS = re.compile(r"(?i)periods\b.*|retailer|product")
_DAYS = re.compile(r"(?i)periods ?[(\[]days[)\]]|days?|weekday|(day|d)[ _-]*1( ?\(.*\))?")
_PER_SPAN = re.compile(r"(?i)(?:\bper |/ ?)(?:week|wk|month)\b")


class Preview(NamedTuple):
    above: list[Line]
    header: Line
    found: Columns
    body: list[Line]  # with any totals and notes, and cut short in a very large table

    def column(self, column: int) -> list[Any]:
        """The filled cells of a column."""
        return [cell for line in self.body if (cell := line.cell(column)) is not None]

    def cells(self, field: str) -> list[Any]:
        return self.column(self.found.fields[field]) if field in self.found.fields else []

    def texts(self, field: str) -> set[str]:
        return {tidy(str(cell)) for cell in self.cells(field)}


def first_lines(table: str, grids: dict[str, Grid]) -> list[Line]:
    """A table's lines, or the first of a very large one, without using up its grid."""
    if table not in grids:
        return []
    top, grid = top_lines(grids[table])
    width = max((len(line.cells) for line in top), default=1)
    lines, grids[table] = top_lines(grid, max(TOP_LINES, _MOST_CELLS // width))
    return lines


def preview(table: str, grids: dict[str, Grid]) -> Preview:
    """A table's header and first lines. The preview is empty if the table is absent."""
    lines = first_lines(table, grids) or [Line(0, [])]
    fields: Mapping[str, Field] = COLUMNS[table]
    needed, series = required(table), SERIES.get(table, "")
    header, above = find_header(lines[:TOP_LINES], fields, needed, series)
    body = [line for line in lines if line.number > header.number]
    return Preview(above, header, match_header(header, fields, series, needed), body)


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
    """Yield `day`, `week` or `month` for each title or heading with a unit like `kg per week`."""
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
