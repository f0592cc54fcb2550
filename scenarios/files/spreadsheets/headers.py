"""Matching a header to fields, whatever its case and spacing, and checking its units."""

import difflib
import re
import unicodedata
from collections.abc import Collection, Mapping
from functools import lru_cache
from typing import NamedTuple

from cohaul.scenarios.errors import shown
from cohaul.scenarios.fields import ANY_UNIT, NEWER_NAMES, Field
from cohaul.scenarios.files.spreadsheets.period_labels import Label, period_label
from cohaul.scenarios.files.spreadsheets.raw_cells import Line

_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_ALIASES = {
    "latitude": "lat",
    "distancekm": "km",
    **dict.fromkeys(("longitude", "lng", "long"), "lon"),
    **dict.fromkeys(("day", "date", "weekday", "week"), "period"),
}
# Words that name a unit. A heading may use only the units of its own field.
_UNITS = {
    word: words[0]
    for words in map(
        str.split,
        (
            "kg kgs kilo kilos kilogram kilograms 千克 公斤",
            "tonne tonnes t ton tons 吨",
            "km kms kilometre kilometres kilometer kilometers 公里",
            "hour hours h hr hrs 小时",
            "minutes minute mins min 分钟",
            "litre litres liter liters l",
            "pallet pallets",
            "m3 cbm",
            "other g gram grams lb lbs oz 斤 m metre metres meter meters mi mile miles mph ft s sec"
            " seconds gal gallon gallons cases cent cents pence rad radians"
            " k 000 000s 100 1000 thousand thousands million millions 万 万元",
        ),
    )
    for word in words
}
_YEARS = re.compile(r"\b(year|years|annual|yr)\b")
_DAYS = re.compile(r"\b(day|days|week|weeks)\b")


class Columns(NamedTuple):
    """What a header's cells mean. Columns count from 0."""

    fields: dict[str, int]
    periods: dict[int, Label]
    notes: dict[int, str | None]  # each with the field that it is like, if any
    misspelt: list[str]  # the fields that were probably meant
    faults: list[tuple[int, str]]


def match_header(header: Line, fields: Mapping[str, Field], series: str, bare: bool) -> Columns:
    """`series` may have a column for each period: `supply_kg 3` or, if `bare`, 3, Wed or a date."""
    found, unknown = Columns({}, {}, {}, [], []), []
    for column in header.filled():
        heading = header.cells[column]
        name = matching(heading, fields)
        if series and (label := _period_heading(heading, series, bare)):
            found.periods[column], name = label, series
        elif name is None:
            unknown.append(column)
            continue
        elif found.fields.setdefault(name, column) != column:
            found.faults.append((column, f"{name} has two columns. Remove one."))
        if fault := unit_fault(heading, name, fields):
            found.faults.append((column, fault))
    present = [*found.fields, *([series, "period"] if found.periods else [])]
    for column in unknown:
        meant = near_miss(header.cells[column], fields, present)
        if meant and meant not in NEWER_NAMES:
            found.misspelt.append(meant)
            remedy = f'Did you mean "{meant}"? If it holds notes, call it "notes".'
            found.faults.append((column, f"there is no such column. {remedy}"))
        else:
            found.notes[column] = meant
    return found


def headings_in(line: Line, names: Collection[str]) -> int:
    return len({matching(line.cells[column], names) for column in line.filled()[:200]} - {None})


def squeezed(heading: object) -> str:
    """Only the letters and digits, in lower case."""
    return re.sub(r"[\W_]", "", _folded(heading))


def without_unit(heading: object) -> str:
    return _BRACKETS.sub("", _folded(heading)).strip()


def bracketed(heading: object) -> str:
    return " ".join(_BRACKETS.findall(_folded(heading)))


def matching(heading: object, names: Collection[str]) -> str | None:
    """The name that a heading spells: `Capacity (kg)` spells capacity_kg."""
    if not isinstance(heading, str):
        return None
    spellings = _spellings(heading[:200])
    return next((name for name in names if name.replace("_", "") in spellings), None)


def near_miss(heading: object, names: Collection[str], present: Collection[str]) -> str | None:
    """The name that a heading probably means. It must be very near one that is present already."""
    typed = squeezed(without_unit(heading))
    words = set(_words(without_unit(heading)))

    def likeness(name: str) -> float:
        spelled, parts = name.replace("_", ""), name.split("_")
        if sorted(typed) == sorted(spelled):
            return 1.0
        ratio = difflib.SequenceMatcher(None, typed[:80], spelled).ratio()
        if name in present:
            return ratio if ratio >= 0.85 else 0.0
        shares_stem = len(parts) > 1 and parts[0] in words and len(words) <= len(parts)
        return max(ratio, 0.75) if shares_stem or name in words else ratio

    best = max(names, key=likeness)
    return best if likeness(best) >= 0.75 else None


def unit_fault(heading: object, name: str, fields: Mapping[str, Field]) -> str | None:
    """What is wrong with the unit in a heading's brackets. Nothing is ever converted."""
    kind, unit, _ = fields[name]
    if kind not in ("number", "hours", "series", "degrees") or unit == ANY_UNIT:
        return None
    stated = bracketed(heading)
    own = {_UNITS.get(word) for word in _words(unit)}
    foreign = {_UNITS[word] for word in _words(stated) if word in _UNITS} - own
    other_time = _YEARS.search(stated) or (own & {"hour", "minutes"} and _DAYS.search(stated))
    if not (foreign or other_time or "%" in stated):
        return None
    return (
        f"the unit {shown(stated)} is not that of {name}, which is {unit or 'a plain figure'}. "
        "Convert the figures and mend the heading."
    )


def _period_heading(heading: object, series: str, bare: bool) -> Label | None:
    if not isinstance(heading, str):
        return period_label(heading) if bare else None
    stem = series.removesuffix("_kg")
    text, prefixed = re.subn(rf"^{stem}[ _]*(kg)?[ _.:]*", "", without_unit(heading))
    label = period_label(text) if prefixed or bare else None
    return label and label._replace(text=heading)


@lru_cache(maxsize=4096)
def _spellings(heading: str) -> frozenset[str]:
    base = squeezed(without_unit(heading))
    units = [_UNITS[word] for word in _words(bracketed(heading)) if word in _UNITS]
    spellings = {squeezed(heading), base, *(base + u + end for u in units[:1] for end in ("", "s"))}
    return frozenset(spellings | {_ALIASES.get(spelling, spelling) for spelling in spellings})


def _folded(heading: object) -> str:
    return unicodedata.normalize("NFKC", str(heading)[:200]).casefold()


def _words(text: str) -> list[str]:
    return re.findall(r"m3|[^\W\d_]+|\d+", text)
