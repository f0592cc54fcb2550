"""Refusing a TOML file that is over a limit before it is parsed, which is far slower."""

import re
from collections import Counter
from collections.abc import Iterator

from cohaul.scenarios.errors import InputError, shown
from cohaul.scenarios.fields import FIELDS, ONE_ROW
from cohaul.scenarios.validation.size_limits import MOST, check_count

_SMALL = 200_000  # characters. Such a file parses at once, and validation then says more
_MOST_ITEMS = 10_000  # of things that no scenario has many of
_LIMITED = {"demand": "demand pairs"} | {t: t for t in ("suppliers", "retailers", "orders")}

_TEXT = (
    r'"""(?:[^"\\]++|\\.|"(?!""))*+"{3,5}|' r"'''(?:[^']++|'(?!''))*+'{3,5}|"
    r""""(?:[^"\\\n]++|\\.)*+"|'[^'\n]*+'"""
)  # fmt: skip
_TEXT_OR_COMMENT = re.compile(rf"{_TEXT}|#[^\n]*+", re.DOTALL)
_TO_BRACKET = re.compile(
    rf"""((?:[^][{{}}"'#]++|{_TEXT}|#[^\n]*+)*+)([][{{}}]|["']|\Z)""", re.DOTALL
)
_WORD = r"""(?:[\w-]++|"[^"\n]*+"|'[^'\n]*+')"""
# The parser's memory grows with the square of a dotted key's length.
_LONG_KEY = re.compile(rf"\.(?:[ \t]*+{_WORD}[ \t]*+\.){{100}}")
_LAST_KEY = re.compile(r"""([\w-]+)["']?[ \t]*=[ \t]*\Z""")
_PERIODS = re.compile(r"^[ \t]*+periods[ \t]*+=[ \t]*+(\d{1,9})\b", re.MULTILINE)


def check_toml_limits(text: str, place: str) -> None:
    if _LONG_KEY.search(text):
        raise InputError(f"{place}: a key has over 100 dotted parts. Give each field by its name.")
    if len(text) <= _SMALL:
        return
    rows: Counter[str] = Counter()
    for table in _rows(text, place):
        table = table if table in FIELDS and table not in ONE_ROW else ""
        rows[table] += 1
        if table in _LIMITED and rows[table] > MOST[_LIMITED[table]]:
            check_count(f"{place}, {table}", _LIMITED[table], rows[table])
        if not table and rows[table] > _MOST_ITEMS:
            raise InputError(
                f"{place}: over {_MOST_ITEMS:,} brackets belong to no table of rows. "
                "Check the tables' names."
            )


def _rows(text: str, place: str) -> Iterator[str]:
    """The table's name for each row, whether that is written `[[name]]` or `name = [{ }]`.

    Any other bracket gives "", unless it is the list of one of a row's fields.
    """
    opened: list[str] = []
    key, under_header = "", False
    for found in _TO_BRACKET.finditer(text):
        before, bracket = found.groups()
        if not bracket or bracket in "\"'" or (bracket in "]}" and not opened):
            return  # the end, or a fault that the parser will name
        if bracket in "[{":
            if not opened:
                named = _LAST_KEY.search(before[-200:])
                if not under_header:
                    _check_periods(before, place)
                key = "" if not named else "a field" if under_header else named[1]
                under_header |= not named
            opened.append(bracket)
            continue
        shape = "".join(opened[:4])
        if bracket == "]" and before.count(",") > _MOST_ITEMS:
            _check_list(before, place)
        opened.pop()
        if not key:
            if before.strip():
                yield before.strip().strip("\"'") if shape == "[[" else ""
        elif shape == "[{":
            yield key
        elif shape not in ("[", "[{["):
            yield ""


def _check_periods(settings: str, place: str) -> None:
    if (found := _PERIODS.search(settings)) and not re.search("\"\"\"|'''", settings):
        check_count(f"{place}, periods", "periods", int(found[1]))


def _check_list(items: str, place: str) -> None:
    in_text = sum(text[0].count(",") for text in _TEXT_OR_COMMENT.finditer(items))
    if items.count(",") - in_text > _MOST_ITEMS:
        raise InputError(
            f"{place}: the list that starts {shown(items[:100].strip())} is far too long. "
            f"A series has a figure for each period, and the limit is {MOST['periods']} periods."
        )
