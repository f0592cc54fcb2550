"""Numbers as people type them: decimal commas, thousands separators and percentages."""

import math
import re
from collections.abc import Iterable
from decimal import Decimal

from cohaul.scenarios.errors import InputError, shown

_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_PLAIN = _FULL_WIDTH | str.maketrans("\u2212\u2013\u2019\u00a0\u202f\u2009", "--'   ")
_ORDINARY = re.compile(r"[0-9]{1,15}(\.[0-9]+)?")
_MONEY = "[$€£¥￥₹]"
_NUMERAL = re.compile(
    rf"([-+]?)(?:{_MONEY} ?)?([-+]?)([0-9.,][0-9.,' ]{{0,400}}?)([eE][-+]?[0-9]{{1,3}})?"
    rf" ?(?:(%)|{_MONEY})?"
)
# The digits of a number, for each decimal mark. Groups are of three, or of two as in India.
_DIGITS = {
    mark: re.compile(
        rf"(?=.*\d)(\d*|[1-9]\d{{0,2}}(?:(?:[{group}' ]\d{{3}})+|(?:{group}\d\d)+{group}\d{{3}}))"
        rf"(?:[{mark}](\d*))?"
    )
    for mark, group in ((".", ","), (",", r"\."))
}


def _readings(text: str) -> tuple[dict[str, Decimal], bool]:
    """Parse text under each decimal mark that fits, and tell whether it is a percentage."""
    found = _NUMERAL.fullmatch(text.translate(_PLAIN).strip())
    if not found or (found[1] and found[2]):
        return {}, False
    readings = {}
    for mark, pattern in _DIGITS.items():
        if digits := pattern.fullmatch(found[3]):
            whole = re.sub(r"\D", "", digits[1])
            readings[mark] = Decimal(
                f"{found[1] or found[2]}0{whole}.{digits[2] or 0}{found[4] or ''}"
            )
    return readings, bool(found[5])


def is_figure(cell: object) -> bool:
    return bool(_readings(cell)[0]) if isinstance(cell, str) else isinstance(cell, int | float)


def decimal_marks(cells: Iterable[object]) -> set[str]:
    """The decimal marks that these cells prove to be in use, as 0.5 does and 1.234 does not."""
    marks: set[str] = set()
    for cell in cells:
        if not isinstance(cell, str) or cell.isdigit():
            continue
        if marks == {"."} and "," not in cell and cell.count(".") < 2:
            continue
        if len(readings := _readings(cell)[0]) == 1:
            marks.update(readings)
    return marks


def parse_number(
    text: str, mark: str | None = "", *, small: bool = False, percent: bool = False
) -> float:
    """Parse a number, or raise an InputError to which the caller must add the location.

    `mark` is the decimal mark, for figures like 1.234 and 1,234. With "", only a point is taken
    as one; with None, both figures are refused. If `small`, both are read as decimals.
    """
    if _ORDINARY.fullmatch(text) and (mark in ("", ".") or "." not in text):
        return float(text)
    readings, is_percent = _readings(text)
    if not readings:
        if text.strip().lstrip("+-").lower() in ("inf", "infinity", "∞", "nan"):
            raise InputError(
                f"{shown(text)} is not a finite number. Give a figure; no limit is an empty field."
            )
        raise InputError(f"{shown(text)} is not a number. Write a bare figure such as 12.5.")
    if is_percent and not percent:
        raise InputError(f"{shown(text)} is a percentage, but an amount belongs here.")
    low, high = min(readings.values(), key=abs), max(readings.values(), key=abs)
    if low == high or small or is_percent:
        value = low
    elif mark or (mark == "" and readings["."] == low):
        value = readings[mark or "."]
    else:
        decimal = f"{low}0" if len(f"{low}".partition(".")[2]) == 3 else f"{low}"
        raise InputError(
            f"{shown(text)} is ambiguous: its mark may set off thousands or decimals. "
            f"Write {high:.0f} or {decimal}."
        )
    number = float(value / 100 if is_percent else value)
    if not math.isfinite(number):
        raise InputError(f"{shown(text)} is not a finite number. Give a smaller figure.")
    return number
