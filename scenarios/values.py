"""A field's value from text, as it is typed in a cell or on a command line."""

import re
from collections.abc import Collection

from cohaul.scenarios.errors import InputError, shown
from cohaul.scenarios.fields import Kind
from cohaul.scenarios.names import split_names
from cohaul.scenarios.numerals import parse_number

_TRUE = ("true", "yes", "y", "on", "1", "1.0", "wahr", "vrai", "verdadero", "ja", "oui", "是")
_FALSE = ("false", "no", "n", "off", "0", "0.0", "falsch", "faux", "falso", "nein", "non", "否")
NOBODY = "[]"  # a list of no names, since an empty cell means everyone


def parse_value(
    text: str, kind: Kind, mark: str | None = "", suppliers: Collection[str] = ()
) -> object:
    """Raises an InputError that still needs its place. `mark` is as in `parse_number`."""
    if kind == "text":
        return text
    text = text.strip()
    if kind == "choice":
        return re.sub(r"[ -]+", "_", text.casefold())
    if kind == "names":
        return _names(text, suppliers)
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
    names = split_names(re.sub(r"""["']\s*,\s*["']|;""", "+", text), known)
    return [name if name in known else name.strip("\"'") for name in names]
