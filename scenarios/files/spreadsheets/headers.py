"""Matching a header to fields, whatever its case and spacing."""

import difflib
import re
from collections.abc import Collection, Mapping
from functools import lru_cache
from typing import NamedTuple

from cohaul.scenarios.fields import NEWER_NAMES, Field
from cohaul.scenarios.files.spreadsheets.familiar_names import (
    BRACKETS,
    LAST_RESORT,
    UNLIKELY,
    familiar_field,
    familiar_rank,
    stem_and_unit,
)
from cohaul.scenarios.files.spreadsheets.numerals import is_figure
from cohaul.scenarios.files.spreadsheets.period_labels import Label, period_label
from cohaul.scenarios.files.spreadsheets.raw_cells import Line
from cohaul.scenarios.files.spreadsheets.units.words import MEASURES, folded

_ALIASES = {
    "latitude": "lat",
    "distancekm": "km",
    **dict.fromkeys(("longitude", "lng", "long"), "lon"),
    **dict.fromkeys(("day", "date", "weekday", "week"), "period"),
}
# The spelling of each unit that a field's name may end in.
_ENDINGS: dict[tuple[str, float | None], str] = {
    ("mass", 1): "kg",
    ("length", 1): "km",
    ("time", 1): "hour",
    ("time", 1 / 60): "minute",
    ("pallets", 1): "pallet",
    ("m3", 1): "m3",
}


class Columns(NamedTuple):
    """What a header's cells mean. Columns count from 0."""

    fields: dict[str, int]
    periods: dict[int, Label]
    notes: dict[int, str | None]  # each with the field that it is like, if any
    misspelt: list[str]  # the fields that were probably meant
    faults: list[tuple[int, str]]
    familiar: list[str]  # the fields that go by another name


def match_header(
    header: Line, fields: Mapping[str, Field], series: str, needed: Collection[str]
) -> Columns:
    """Match headings to fields. `series` may have a column for each period, as `supply_kg 3`."""
    found, unknown = Columns({}, {}, {}, [], [], []), []
    for column in header.filled():
        heading = header.cells[column]
        name = matching(heading, fields)
        if series and (label := period_heading(heading, series, series in needed)):
            found.periods[column] = label
        elif name is None:
            unknown.append(column)
        elif found.fields.setdefault(name, column) != column:
            found.faults.append((column, f"{name} has two columns. Remove one."))
    present = [*found.fields, *([series, "period"] if found.periods else [])]
    for name in sorted(fields.keys() - present, key=lambda name: (name == "name", name)):
        other = _familiar_column(header, unknown, name, fields[name], name in needed)
        if other is not None:
            found.fields[name] = other
            found.familiar.append(name)
            present.append(name)
            unknown.remove(other)
    for column in unknown:
        meant = near_miss(header.cells[column], fields, present)
        if other_name := familiar_field(header.cells[column], fields):
            found.notes[column] = None if other_name in present else other_name
        elif meant and meant not in NEWER_NAMES:
            found.misspelt.append(meant)
            remedy = f'Did you mean "{meant}"? If it holds notes, call it "notes".'
            found.faults.append((column, f"there is no such column. {remedy}"))
        else:
            found.notes[column] = meant
    return found


def headings_in(line: Line, names: Collection[str]) -> int:
    return len({matching(line.cells[column], names) for column in line.filled()[:200]} - {None})


def squeezed(heading: object) -> str:
    """A heading reduced to its letters and digits, in lower case, for loose comparison."""
    return re.sub(r"[\W_]", "", folded(heading))


def without_unit(heading: object) -> str:
    return BRACKETS.sub("", folded(heading)).strip()


def bracketed(heading: object) -> str:
    return " ".join(BRACKETS.findall(folded(heading)))


def matching(heading: object, names: Collection[str]) -> str | None:
    """The name that a heading spells: `Capacity (kg)` spells capacity_kg."""
    if not isinstance(heading, str):
        return None
    spellings = _spellings(heading[:200])
    return next((name for name in names if name.replace("_", "") in spellings), None)


def near_miss(heading: object, names: Collection[str], present: Collection[str]) -> str | None:
    """The name that a heading probably misspells, or None. `present` names already have columns."""
    typed = squeezed(without_unit(heading))
    words = set(_words(without_unit(heading)))

    def likeness(name: str) -> float:
        spelled, parts = name.replace("_", ""), name.split("_")
        if sorted(typed) == sorted(spelled):
            return 1.0
        ratio = difflib.SequenceMatcher(None, typed[:80], spelled).ratio()
        if name in present:  # so it takes a closer match
            return ratio if ratio >= 0.85 else 0.0
        shares_stem = len(parts) > 1 and parts[0] in words and len(words) <= len(parts)
        return max(ratio, 0.75) if shares_stem or name in words else ratio

    best = max(names, key=likeness)
    return best if likeness(best) >= 0.75 else None


def stated_unit(heading: object, name: str) -> str:
    """The unit that a heading of the field `name` states, in brackets or in its last words."""
    if not isinstance(heading, str):
        return ""
    brackets = [text for text in BRACKETS.findall(folded(heading)) if not period_label(text)]
    outside = "" if matching(without_unit(heading), [name]) else stem_and_unit(heading)[1]
    if brackets and outside and name.endswith("_".join(_words(outside))):
        outside = ""
    return ", ".join(filter(None, [outside, *brackets]))


def _familiar_column(
    header: Line, columns: list[int], name: str, field: Field, is_needed: bool
) -> int | None:
    """The column headed by a synonym of the field. Two rival columns of figures give None."""
    if name == "name" and any(map(is_figure, header.cells)):
        return None  # a row such as "Depot, 0, 0"
    ranks = {
        c: r for c in columns if (r := familiar_rank(header.cells[c], name, field)) is not None
    }
    first = {column: rank for column, rank in ranks.items() if rank % UNLIKELY < LAST_RESORT}
    if not is_needed or any(rank < UNLIKELY for rank in first.values()):
        ranks = first
    rivals = sum(rank < UNLIKELY for rank in ranks.values())
    if not ranks or (rivals > 1 and field.kind not in ("text", "date")):
        return None
    return min(ranks, key=ranks.__getitem__)


def period_heading(heading: object, series: str, bare: bool) -> Label | None:
    if not isinstance(heading, str):
        return period_label(heading) if bare else None
    stem = series.removesuffix("_kg")
    text, prefixed = re.subn(rf"^{stem}[ _]*(kg)?[ _.:]*", "", without_unit(heading))
    label = period_label(text) or period_label(stem_and_unit(text)[0])
    label = label if prefixed or bare else None
    return label and label._replace(text=heading)


@lru_cache(maxsize=4096)
def _spellings(heading: str) -> frozenset[str]:
    base = squeezed(without_unit(heading))
    measures = [MEASURES[word][0] for word in _words(bracketed(heading)) if word in MEASURES]
    units = [_ENDINGS[measure] for measure in measures[:1] if measure in _ENDINGS]
    spellings = {squeezed(heading), base, *(base + u + end for u in units for end in ("", "s"))}
    return frozenset(spellings | {_ALIASES.get(spelling, spelling) for spelling in spellings})


def _words(text: str) -> list[str]:
    return re.findall(r"m3|[^\W\d_]+|\d+", text)
