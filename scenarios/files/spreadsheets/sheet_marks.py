"""What a sheet's layout and formats add to its values: merges, hiding, sums and units."""

import re
from functools import lru_cache
from typing import Any

from cohaul.scenarios.files.spreadsheets.raw_cells import Measured, Percentage, Sheet
from cohaul.scenarios.files.spreadsheets.units.words import MEASURES, Measure, is_unit, terms

_HIDDEN = rb"""<(?:\w+:)?%b\s[^>]*?\b(?:hidden=["'](?:1|true)|%b=["']0)["'][^>]*>"""
_MERGE = re.compile(rb"""mergeCell ref=["']([A-Z]+)(\d+):([A-Z]+)(\d+)""")
_LITERAL = re.compile(r'"([^"]*)"|\\(.)|[_*].|\[[^\]]*\]')


def read_layout(xml: bytes, sheet: Sheet) -> dict[int, list[tuple[range, int]]]:
    """Note what is hidden, and give the merges by first row: their columns and their last row."""
    from openpyxl.utils import column_index_from_string as column_number

    for tag in re.findall(_HIDDEN % (b"row", b"ht"), xml):
        sheet.hidden_rows.add(_attribute(tag, b"r"))
    for tag in re.findall(_HIDDEN % (b"col", b"width"), xml):
        sheet.hidden_columns.append(range(_attribute(tag, b"min") - 1, _attribute(tag, b"max")))
    merges: dict[int, list[tuple[range, int]]] = {}
    for left, first, right, last in _MERGE.findall(xml):
        columns = range(column_number(left.decode()) - 1, column_number(right.decode()))
        merges.setdefault(int(first), []).append((columns, int(last)))
    return merges


def adds_up_column(cell: Any) -> bool:
    """Whether a formula is a sum of its own column, or a table's total."""
    own = rf"\$?{cell.column_letter}\$?\d+"
    return bool(re.match(rf"=(SUBTOTAL\(|SUM\({own}:{own}\)$)", str(cell.value)))


def as_shown(value: Any, style: str) -> Any:
    """A figure as its number format shows it: as a percentage, with a unit, or as a code."""
    pattern, words = _parts(style)
    if "%" in pattern:
        return Percentage(value)
    if words == "%":
        return Percentage(f"{value / 100:.15g}")
    if words:
        measured = Measured(value)
        measured.unit = words
        return measured
    if re.fullmatch("00+", style) and isinstance(value, int):
        return str(value).zfill(len(style))  # a code such as 007
    return value


@lru_cache(maxsize=256)
def _parts(style: str) -> tuple[str, str]:
    """A format without its literal text, and the unit that this text states, if any."""
    positive = style.partition(";")[0]
    pattern = _LITERAL.sub("", positive)
    words = "".join(quoted or escaped for quoted, escaped in _LITERAL.findall(positive)).strip()
    rescaled = re.search(r"[0#],+(?![0#,])", pattern)  # it shows thousands, but holds the figure
    only_currency = all(MEASURES.get(t.word) == [Measure("money", 1)] for t in terms(words))
    return pattern, words if is_unit(words) and not (rescaled or only_currency) else ""


def _attribute(tag: bytes, name: bytes) -> int:
    found = re.search(rb"""\s%b=["'](\d+)""" % name, tag)
    return int(found[1]) if found else 0
