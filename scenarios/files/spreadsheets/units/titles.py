"""What a title or a note says of the units of a table's columns."""

import re
from collections.abc import Collection, Iterator, Mapping

from cohaul.scenarios.errors import shown
from cohaul.scenarios.fields import CLOCKS
from cohaul.scenarios.files.spreadsheets.familiar_names import BRACKETS
from cohaul.scenarios.files.spreadsheets.table import Table
from cohaul.scenarios.files.spreadsheets.units.conversions import (
    Conversion,
    Unit,
    conversion,
    unsure,
)
from cohaul.scenarios.files.spreadsheets.units.words import (
    SPANS,
    Term,
    dimensions,
    folded,
    is_known,
    is_unit,
    terms,
)

_LOADS = {"pallets", "m3", "packs", "fuel"}  # in which goods are counted, besides by weight
_LETTER = re.compile(r"(?i)\W*[cghkls]\W*")  # more often a label than a unit, as in "Plan (C)"
_HINT = re.compile(r"(?!(case|second|unit)$)[a-z]{3,}")  # words that may be a unit in a sentence
_PHRASE = re.compile(r"(?:\bin\b|[:：]| [-–] )([^:;.,()\[\]]+?)(?=$|[:;.,(\[]| and | by | for )")


def title_conversions(
    table: Table, text: str, scope: Collection[int], said: Mapping[int, str]
) -> Iterator[tuple[int, Conversion]]:
    """What a title means for each column. Only a plain statement converts or is refused."""
    phrases = [text, *BRACKETS.findall(folded(text)), *_PHRASE.findall(folded(text))]
    phrases = [phrase for phrase in phrases if not _LETTER.fullmatch(phrase)]
    stated = [term for phrase in phrases if is_unit(phrase) for term in terms(phrase)]
    stated += [term for term in terms(text) if term.below and term.word in SPANS and stated]
    hinted = [t for t in terms(text) if is_known(t) and _HINT.fullmatch(t.word)]
    for column in scope:
        unit, heading = table.units[column], f"{table.header.cell(column)}, {said[column]}"
        named = {dimension for term in terms(heading) for dimension in dimensions(term)}
        is_clock = any(unit.field in fields for fields in CLOCKS.values())
        bearing = [term for term in stated if _bears(term, table, column) and not is_clock]
        found = conversion(text, unit, bearing)
        if found == Conversion():
            possible = [t for t in hinted if _bears(t, table, column) or _is_priced_by(t, unit)]
            as_read = Conversion(table.factors.get(column, 1.0))
            if possible and conversion(text, unit, possible) != as_read:
                yield column, Conversion(warning=unsure(text, unit))
        elif found.factor == table.factors.get(column):
            continue
        elif column in table.factors or any(dimensions(term) & named for term in bearing):
            yield column, _contradiction(text, table.header.cell(column), unit)
        else:
            yield column, found


def _bears(term: Term, table: Table, column: int) -> bool:
    """Whether a word of a title says something of this column's unit."""
    unit, measured = table.units[column], dimensions(term)
    is_bare = column in table.period_columns  # its heading names no unit
    if term.word in SPANS:
        calendar = SPANS[term.word] in ("week", "month", "year")
        return term.below and calendar and unit.span == "period" and not table.has_periods
    if not unit.sizes or "percent" in measured:
        return False
    if any((dimension, term.below) in unit.sizes for dimension in measured):
        return True
    if term.word[0] == "*" or "scale" in measured:
        return is_bare or any(d in ("mass", "money") and not below for d, below in unit.sizes)
    elsewhere = {dimension for other in table.units.values() for dimension, _ in other.sizes}
    is_load = bool(measured & _LOADS) and ("mass", False) in unit.sizes
    return (is_bare or is_load) and not term.below and not measured & elsewhere


def _is_priced_by(term: Term, unit: Unit) -> bool:
    return any((dimension, True) in unit.sizes for dimension in dimensions(term))


def _contradiction(text: str, heading: object, unit: Unit) -> Conversion:
    return Conversion(
        fault=f"{shown(text)} states another unit than the heading {shown(heading)} does. If it is "
        f'right, put it there, as in "{unit.field} (unit)". If not, remove it.'
    )
