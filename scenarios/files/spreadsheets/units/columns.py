"""The unit of each column: from its heading, a cell above it, a title or a note."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping

from cohaul.scenarios.errors import shown, warn
from cohaul.scenarios.fields import CLOCKS
from cohaul.scenarios.files.spreadsheets.familiar_names import BRACKETS
from cohaul.scenarios.files.spreadsheets.headers import stated_unit
from cohaul.scenarios.files.spreadsheets.raw_cells import Line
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
from cohaul.scenarios.wording import listed

_SPELLINGS = {
    "pounds": "£ gbp p pence pound pounds",
    "euros": "€ eur euro euros",
    "dollars": "$ usd aud cad nzd dollar dollars",
    "yuan or yen": "¥ cny rmb jpy yuan 元 万元",
    "rupees": "₹ inr",
    **{code: code.lower() for code in ("CHF", "SEK", "NOK", "DKK", "PLN", "ZAR")},
}
_CURRENCY = {word: name for name, words in _SPELLINGS.items() for word in words.split()}
_LOADS = {"pallets", "m3", "packs", "fuel"}  # in which goods are counted, besides by weight
_LETTER = re.compile(r"(?i)\W*[cghkls]\W*")  # more often a label than a unit, as in "Plan (C)"
_HINT = re.compile(r"(?!(case|second|unit)$)[a-z]{3,}")  # words that may be a unit in a sentence
_PHRASE = re.compile(r"(?:\bin\b|[:：]| [-–] )([^:;.,()\[\]]+?)(?=$|[:;.,(\[]| and | by | for )")


def settle_units(table: Table, above: Iterable[Line]) -> None:
    """Find each column's unit, and set and report the factor of any that needs converting."""
    said = {c: stated_unit(table.header.cell(c), unit.field) for c, unit in table.units.items()}
    titles: list[tuple[str, str, Collection[int]]] = []
    if named := BRACKETS.findall(folded(table.grid.title)):
        titles.append((table.grid.label, f"({', '.join(named)})", table.units))
    for line in above:
        for column, text in _remarks(line):
            covered = _covered(table, line, column)
            if _is_own_unit(table, text, covered):
                said |= {c: f"{said[c]}, {text}".strip(", ") for c in covered}
            else:
                titles.append((table.place(line.number), text, _scope(table, line, column)))
    _share_among_periods(table, said)
    for column, text in said.items():
        place = table.place(table.header.number, column)
        if table.units[column].is_ratio and any("percent" in dimensions(t) for t in terms(text)):
            heading = str(table.header.cells[column])  # which `cell_value` looks at for the sign
            table.header.cells[column] = heading if "%" in heading else f"{heading} (%)"
        if text:
            table.convert(column, place, text, conversion(text, table.units[column]))
    for place, text, scope in titles:
        for column, found in title_conversions(table, text, scope, said):
            table.convert(column, place, text, found)


def check_note(table: Table, line: Line, columns: Iterable[int]) -> None:
    """Report a note below the header whose unit differs from the one used to read the columns."""
    said = {c: stated_unit(table.header.cell(c), unit.field) for c, unit in table.units.items()}
    for text in (text for column in columns if isinstance(text := line.cell(column), str)):
        for column, found in title_conversions(table, text, table.units, said):
            if found.warning:
                warn(table.place(line.number), found.warning)
            elif found.fault or found.factor != table.factors.get(column, 1.0):
                fault = f"{shown(text)} states a unit. Put it in the headings that it is for."
                table.problems.add(table.place(line.number), found.fault or fault)


def _remarks(line: Line) -> list[tuple[int, str]]:
    """A line's text cells with their columns, less a `Unit` label and letters like M, T, W."""
    texts = [(column, text) for column, text in enumerate(line.cells) if isinstance(text, str)]
    if len(texts) < 2:
        return texts
    letters = any(len(text) == 1 and text.isalpha() and not is_unit(text) for _, text in texts)
    labels = ("unit", "units")
    return [(c, t) for c, t in texts if folded(t) not in labels and not (letters and len(t) == 1)]


def _is_own_unit(table: Table, text: str, covered: list[int]) -> bool:
    """Whether a text above the header is only a unit, and stands over a single field's columns."""
    names_periods = any(term.word in SPANS and not term.below for term in terms(text))
    return len({table.units[c].field for c in covered}) == 1 and is_unit(text) and not names_periods


def _scope(table: Table, line: Line, column: int) -> Collection[int]:
    """The columns that a title applies to: all, or those up to the next title in its line."""
    span = table.grid.sheet.merged_with(line.number, column)
    if column not in table.units or (len(span) == 1 and len(line.filled()) == 1):
        return table.units
    end = next((c for c in line.filled() if c > column), max(table.units) + 1)
    return [c for c in table.units if column <= c < (span.stop if len(span) > 1 else end)]


def _covered(table: Table, line: Line, column: int) -> list[int]:
    """The numeric columns to which a cell above the header applies."""
    span = table.grid.sheet.merged_with(line.number, column)
    if column not in table.units:
        return []
    if column in table.period_columns:  # it covers later periods, up to the next filled cell
        end = next((c for c in line.filled() if c > column), max(table.period_columns) + 1)
        return [c for c in table.period_columns if column <= c < end]
    return [c for c in span if c in table.units]


def _share_among_periods(table: Table, said: dict[int, str]) -> None:
    """Give all of a series' columns the unit that only some of them state."""
    names = {table.units[c].field for c in table.period_columns if c in table.units}
    series = [column for column, unit in table.units.items() if unit.field in names]
    stated = {said[column] for column in series if is_unit(said[column])}
    if len(stated) == 1:
        said |= {column: said[column] or min(stated) for column in series}


def warn_of_currencies(tables: Iterable[Table], label: object, place: str) -> None:
    """Warn if the headings and `label`, the scenario's `currency`, name several currencies."""
    headings = [
        stated_unit(table.header.cell(column), unit.field)
        for table in tables
        for column, unit in table.units.items()
        if ("money", False) in unit.sizes
    ]
    words = {t.word for text in (label, *headings) for t in terms(str(text)) if not t.below}
    if len(found := sorted({_CURRENCY[word] for word in words & _CURRENCY.keys()})) > 1:
        warn(place, f"money is stated in {listed(found)}, but is read as one currency. Use one.")


def title_conversions(
    table: Table, text: str, scope: Collection[int], said: Mapping[int, str]
) -> Iterator[tuple[int, Conversion]]:
    """Yield (column, conversion) for the units in a title. An unclear unit yields a warning."""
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
