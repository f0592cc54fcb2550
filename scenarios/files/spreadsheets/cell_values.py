"""A field's value from a cell, or from text as it is typed on a command line."""

import re
from collections.abc import Collection
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from cohaul.scenarios.clock import clock_hours
from cohaul.scenarios.errors import InputError, shown
from cohaul.scenarios.fields import Kind
from cohaul.scenarios.files.spreadsheets.numerals import parse_number
from cohaul.scenarios.files.spreadsheets.raw_cells import Flaw, Percentage
from cohaul.scenarios.names import split_names, tidy

_TRUE = ("true", "yes", "y", "on", "1", "1.0", "wahr", "vrai", "verdadero", "ja", "oui", "是")
_FALSE = ("false", "no", "n", "off", "0", "0.0", "falsch", "faux", "falso", "nein", "non", "否")
NOBODY = "[]"  # a list of no names, since an empty cell means everyone
NUMERIC = ("number", "hours", "ratio", "degrees", "series")


def cell_value(
    cell: Any, kind: Kind, heading: object, mark: str | None, suppliers: Collection[str] = ()
) -> Any:
    """Parse a cell as a value of this kind. See `parse_number` for errors and decimal `mark`."""
    if cell is None:
        return None
    if kind == "number" and isinstance(cell, str):  # most cells of a large file
        return parse_number(cell, mark)
    if isinstance(cell, Flaw):
        raise InputError(cell.message)
    if isinstance(cell, Percentage) and kind != "ratio":
        raise InputError(
            f"{shown(cell * 100)}% is a percentage, but this field is not. Mend its format."
        )
    if kind == "hours" and (hours := _hours(cell)) is not None:
        return hours
    is_number = isinstance(cell, int | float | Decimal) and not isinstance(cell, bool)
    if is_number and kind in NUMERIC:
        value = cell
    elif is_number or isinstance(cell, str):
        value = parse_value(shown(cell) if is_number else cell, kind, mark, suppliers)
    elif (kind == "flag" and isinstance(cell, bool)) or (
        kind in ("series", "names", "list") and isinstance(cell, list | tuple)
    ):
        return cell
    else:
        wanted = "a number" if kind in NUMERIC else "text"
        raise InputError(f"{shown(cell)} is not {wanted}. Format the cell as such and retype it.")
    signed = isinstance(cell, Percentage) or (isinstance(cell, str) and cell.endswith(("%", "％")))
    return _of_hundred(value) if kind == "ratio" and "%" in str(heading) and not signed else value


def is_time(cell: object) -> bool:
    """Whether a cell reads as on a clock, and so is in hours whatever its column's unit."""
    return isinstance(cell, datetime) or clock_hours(cell) is not None


def _hours(cell: object) -> float | None:
    """A cell's time of day in hours, or None if it holds no time."""
    if not isinstance(cell, datetime):
        return clock_hours(cell)
    if cell.date() in (date(1900, 1, 1), date(1904, 1, 2)):  # as spreadsheets store 24:00 and later
        return 24 + (clock_hours(cell.time()) or 0.0)
    raise InputError(
        f"{shown(cell)} is a date, or a number in a cell that is formatted as a time. "
        "Retype it as in 08:30."
    )


def _of_hundred(value: Any) -> float:
    """The fraction that a bare figure means under a heading that says %."""
    if 0 < value <= 1:
        raise InputError(
            f"{shown(value)} is ambiguous under a % heading. "
            f"Write {shown(value)}% or {shown(value * 100)}%."
        )
    return float(Decimal(str(value)) / 100)


def parse_value(
    text: str, kind: Kind, mark: str | None = "", suppliers: Collection[str] = ()
) -> object:
    """Parse text as a value of this kind, or raise InputError. `mark` is the decimal mark."""
    if kind == "text":
        return tidy(text)
    text = text.strip()
    if kind == "choice":
        return re.sub(r"[ -]+", "_", text.casefold())
    if kind == "names":
        return _names(text, suppliers)
    if kind == "list":
        return re.sub(r"""[\[\]"']""", "", text) if text.startswith("[") else text
    if kind == "hours" and (hours := clock_hours(text)) is not None:
        return hours
    if kind == "hours" and ":" in text:
        raise InputError(f"{shown(text)} is not a time. Write one such as 08:30, or hours as 8.5.")
    if kind == "flag":
        if text.casefold() not in _TRUE + _FALSE:
            raise InputError(f"{shown(text)} is neither true nor false. Write one of those.")
        return text.casefold() in _TRUE
    if kind == "series" and text.startswith("[") and text.endswith("]") and ";" not in text:
        return [parse_number(figure) for figure in text[1:-1].split(",")]
    if kind == "series" and ";" in text:
        return [parse_number(figure, mark) for figure in text.strip("[]").split(";")]
    if kind == "degrees":
        text = text.removesuffix("°")
    return parse_number(text, mark, small=kind in ("ratio", "degrees"), percent=kind == "ratio")


def _names(text: str, known: Collection[str]) -> list[str]:
    names = split_names(text, known)
    if all(name in known for name in names):
        return names
    if text.startswith("[") and text.endswith("]"):
        text = text[1:-1]
    if re.fullmatch(r"""(["']).*\1""", text):
        text = re.sub(r"""["']\s*,\s*["']""", "+", text[1:-1])
    return split_names(text.replace(";", "+"), known)
