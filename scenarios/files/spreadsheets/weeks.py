"""Periods that a file says are weeks, so that a figure per week is one per period."""

import re
from collections.abc import Mapping

from cohaul.scenarios.fields import Field
from cohaul.scenarios.files.spreadsheets.raw_cells import Line

_WEEKS = re.compile(r"(?i)periods ?[(\[]weeks[)\]]|week|(week|w)[ _-]*1( ?\(.*\))?")
_KEYS = re.compile(r"(?i)periods\b.*|retailer|product")


def counts_weeks(top: list[Line]) -> bool:
    """Whether settings say `periods (weeks)`, or demand has a column `week` or `Week 1`."""
    texts = ([cell for cell in line.cells if isinstance(cell, str)] for line in top)
    return any(any(map(_WEEKS.fullmatch, t)) and any(map(_KEYS.fullmatch, t)) for t in texts)


def by_the_week(fields: Mapping[str, Field]) -> dict[str, Field]:
    return {name: field._replace(unit=_weekly(field)) for name, field in fields.items()}


def _weekly(field: Field) -> str:
    if field.kind == "series":
        return f"{field.unit} per week"
    return field.unit.replace("period", "week")
