"""From the unit that a file states to a field's own: a factor, a warning or a fault."""

import math
from collections.abc import Iterable
from decimal import Decimal
from functools import lru_cache
from typing import Any, NamedTuple

from cohaul.scenarios.errors import shown
from cohaul.scenarios.fields import ANY_UNIT, Field
from cohaul.scenarios.files.spreadsheets.units.words import (
    MEASURES,
    SPANS,
    Term,
    dimensions,
    is_known,
    terms,
)

Slot = tuple[str, bool]  # a dimension, and whether it comes after "per"

# For each span that a field is counted by, the others that come to the same.
_SAME_SPAN = {
    "": ("day", "period", "season", "route", "drop"),
    "period": ("day",),
    "week": ("period",),
    "month": ("period",),
    "route": ("day", "period"),
}


class Unit(NamedTuple):
    """The unit in which the model holds a field, such as money per km."""

    field: str
    text: str
    sizes: dict[Slot, float]
    span: str  # what it is counted by, such as the period, if anything
    is_ratio: bool


class Conversion(NamedTuple):
    factor: float = 1.0
    warning: str = ""  # why the figures, which are taken as they are, may mean something else
    fault: str = ""  # why they cannot be read


@lru_cache(maxsize=1024)
def unit_of(name: str, field: Field) -> Unit | None:
    """A field's own unit. None if it is not a figure, or may be in any unit."""
    kind, text, _ = field
    if kind not in ("number", "hours", "series", "degrees", "ratio") or text == ANY_UNIT:
        return None
    own = terms(text)
    sizes = {(m.dimension, t.below): m.size or 1.0 for t in own for m in MEASURES.get(t.word, ())}
    if text.startswith("per ") or name.endswith("_cost"):
        sizes["money", False], text = 1.0, f"money {text}".strip()
    if kind == "series" and " per " not in text:
        own, text = (*own, Term("period", True)), f"{text} per period"
    span = next((SPANS[term.word] for term in own if term.below and term.word in SPANS), "")
    return Unit(name, text or "a plain figure", sizes, span, kind == "ratio")


def conversion(said: str, unit: Unit, stated: Iterable[Term] | None = None) -> Conversion:
    """The conversion from the unit text `said`, or only its terms `stated`, to `unit`."""
    stated = terms(said) if stated is None else tuple(stated)
    factor, fits = _factor([t for t in stated if t.word not in SPANS and is_known(t)], unit)
    spans = [_span_fits(term, unit) for term in stated if term.word in SPANS]
    understood = all(map(is_known, stated)) and None not in spans
    if fits and False not in spans and understood:
        return Conversion(factor)
    if unit.is_ratio or (fits and False not in spans and factor == 1):
        return Conversion(warning=unsure(said, unit))
    remedy = "Convert the figures, and state that unit or none."
    if False in spans and unit.span == "period":
        remedy += ' If a period is that long, write "per period".'
    return Conversion(
        fault=f"the unit {shown(said)} is not that of {unit.field}, which is {unit.text}, and "
        f"cannot be converted without doubt. {remedy}"
    )


def unsure(said: str, unit: Unit) -> str:
    return (
        f"{shown(said)} is not taken as a unit, so {unit.field} is read as {unit.text}. "
        "If that is wrong, convert the figures."
    )


def converted(said: str, unit: Unit, factor: float) -> str:
    """A message that says by what factor a field was converted, and to which unit."""
    change = f"{unit.field} is multiplied by {factor:.7g}, to give {unit.text}"
    return f"because of {shown(said)}, {change}."


def scaled(value: Any, factor: float) -> Any:
    """A figure or a list times a factor, rounded so that 28 pence are exactly 0.28."""
    if isinstance(value, list | tuple):
        return [scaled(item, factor) for item in value]
    is_figure = isinstance(value, int | float | Decimal) and not isinstance(value, bool)
    if not is_figure or (isinstance(value, int) and value.bit_length() > 200):
        return value
    return float(f"{float(value) * factor:.15g}")


def _factor(stated: list[Term], unit: Unit) -> tuple[float, bool]:
    """The factor from the `stated` unit words to `unit`, and whether that conversion is valid."""
    multiples, ratios = [], dict[Slot, float]()
    for term in stated:
        if (multiple := _multiple(term)) is not None:
            multiples.append(1 / multiple if term.below else multiple)
        elif found := _placed(term, unit):
            slot, ratio = found
            if ratios.setdefault(slot, ratio) != ratio:
                return 1.0, False
        elif not _is_implied(term, unit):
            return 1.0, False
    factor = math.prod([*multiples, *ratios.values()], start=1.0)
    return factor, factor == 1 or not unit.is_ratio


def _multiple(term: Term) -> float | None:
    if term.word[0] == "*":
        return float(term.word[1:])
    return MEASURES[term.word][0].size if "scale" in dimensions(term) else None


def _placed(term: Term, unit: Unit) -> tuple[Slot, float] | None:
    """The part of `unit` that a unit word matches, and the factor to convert it; or None."""
    for below in (term.below, True):  # "per" may be implied
        for dimension, size in MEASURES[term.word]:
            if (own := unit.sizes.get((dimension, below))) and size:
                ambiguous = term.word == "m" and (below != term.below or len(unit.sizes) > 1)
                return None if ambiguous else ((dimension, below), (size / own) ** (1 - 2 * below))
    return None


def _is_implied(term: Term, unit: Unit) -> bool:
    """Whether a term adds nothing, as `%` for a ratio or `units` for a count."""
    if unit.is_ratio:
        return "percent" in dimensions(term)
    return not unit.sizes and term.word in ("unit", "units")


def _span_fits(term: Term, unit: Unit) -> bool | None:
    """Whether a span such as "per week" suits the field. None if that cannot be known."""
    span = SPANS[term.word]
    if ("time", True) in unit.sizes or (("time", False) in unit.sizes and not term.below):
        return False
    if unit.field == "periods" or span in (*unit.text.split(), *_SAME_SPAN.get(unit.span, ())):
        return True
    if unit.span == "season" or not unit.sizes:
        return False if span == "year" else None
    return False if span in ("day", "week", "month", "year") else None
