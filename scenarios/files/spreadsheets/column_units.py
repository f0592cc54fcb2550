"""The unit of each column: from its heading, a cell above it, a title or a note."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping

from cohaul.scenarios.errors import shown, warn
from cohaul.scenarios.files.spreadsheets.familiar_names import BRACKETS
from cohaul.scenarios.files.spreadsheets.headers import stated_unit
from cohaul.scenarios.files.spreadsheets.raw_cells import Line
from cohaul.scenarios.files.spreadsheets.table import Table
from cohaul.scenarios.files.spreadsheets.unit_words import (
    SPANS,
    Term,
    dimensions,
    folded,
    is_known,
    is_unit,
    terms,
)
from cohaul.scenarios.files.spreadsheets.units import Conversion, Unit, conversion, unsure

_LOADS = {"pallets", "m3", "packs", "fuel"}  # in which goods are counted, besides by weight
_PHRASE = re.compile(r"(?:\bin\b|[:：]| [-–] )([^:;.,()\[\]]+?)(?=$|[:;.,(\[]| and | by | for )")


def settle_units(table: Table, above: Iterable[Line]) -> None:
    """Give the table the factor of each column that needs one, and tell of it."""
    said = {c: stated_unit(table.header.cell(c), unit.field) for c, unit in table.units.items()}
    titles: list[tuple[str, str, Collection[int]]] = []
    if named := BRACKETS.findall(folded(table.grid.title)):
        titles.append((table.grid.label, f"({', '.join(named)})", table.units))
    for line in above:
        for column, text in ((c, t) for c, t in enumerate(line.cells) if isinstance(t, str)):
            covered = _covered(table, line, column)
            if covered and is_unit(text):
                said |= {c: f"{said[c]}, {text}".strip(", ") for c in covered}
            else:
                alone = len(line.filled()) == 1 and len(covered) < 2
                scope: Collection[int] = table.units if alone or not covered else covered
                titles.append((table.place(line.number), text, scope))
    _share_among_periods(table, said)
    for column, text in said.items():
        place = table.place(table.header.number, column)
        if text:
            table.convert(column, place, text, conversion(text, table.units[column]))
    for place, text, scope in titles:
        for column, found in _conversions(table, text, scope, said):
            table.convert(column, place, text, found)


def check_note(table: Table, line: Line, columns: Iterable[int]) -> None:
    """A unit in a note comes too late to convert by, but it is not passed over."""
    said = {c: stated_unit(table.header.cell(c), unit.field) for c, unit in table.units.items()}
    for text in (text for column in columns if isinstance(text := line.cell(column), str)):
        for column, found in _conversions(table, text, table.units, said):
            if found.doubt:
                warn(table.place(line.number), found.doubt)
            elif found.fault or found.factor != table.factors.get(column, 1.0):
                fault = f"{shown(text)} states a unit. Put it in the headings that it is for."
                table.problems.add(table.place(line.number), found.fault or fault)


def _covered(table: Table, line: Line, column: int) -> list[int]:
    """The columns of figures that a cell stands over. One period's stands for those after it."""
    span = table.grid.sheet.merged_with(line.number, column)
    if column not in table.units:
        return []
    if column in table.period_columns:
        end = next((c for c in line.filled() if c > column), max(table.period_columns) + 1)
        return [c for c in table.period_columns if column <= c < end]
    return [c for c in span if c in table.units]


def _share_among_periods(table: Table, said: dict[int, str]) -> None:
    """A unit that only some of a series' columns state is that of the others too."""
    names = {table.units[c].field for c in table.period_columns if c in table.units}
    series = [column for column, unit in table.units.items() if unit.field in names]
    stated = {said[column] for column in series if is_unit(said[column])}
    if len(stated) == 1:
        said |= {column: said[column] or min(stated) for column in series}


def _conversions(
    table: Table, text: str, scope: Collection[int], said: Mapping[int, str]
) -> Iterator[tuple[int, Conversion]]:
    """What a title means for each column. Only a plain statement converts or is refused."""
    phrases = [text, *BRACKETS.findall(folded(text)), *_PHRASE.findall(folded(text))]
    stated = [term for phrase in phrases if is_unit(phrase) for term in terms(phrase)]
    stated += [term for term in terms(text) if term.below and term.word in SPANS and stated]
    hinted = [t for t in terms(text) if is_known(t) and len(t.word) > 2 and t.word[0].isalpha()]
    for column in scope:
        unit, heading = table.units[column], f"{table.header.cell(column)}, {said[column]}"
        named = {dimension for term in terms(heading) for dimension in dimensions(term)}
        bearing = [term for term in stated if _bears(term, table, column)]
        found = conversion(text, unit, bearing)
        if found == Conversion():
            doubted = [t for t in hinted if _bears(t, table, column) or _is_priced_by(t, unit)]
            as_read = Conversion(table.factors.get(column, 1.0))
            if doubted and conversion(text, unit, doubted) != as_read:
                yield column, Conversion(doubt=unsure(text, unit))
        elif found.factor == table.factors.get(column):
            continue
        elif column in table.factors or any(dimensions(term) & named for term in bearing):
            yield column, _contradiction(text, table.header.cell(column), unit)
        else:
            yield column, found


def _bears(term: Term, table: Table, column: int) -> bool:
    """Whether a word of a title says something of this column's unit."""
    unit, measured = table.units[column], dimensions(term)
    is_bare = column in table.period_columns or not table.columns  # its heading names no unit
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
