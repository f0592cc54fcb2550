"""Opening a scenario, whatever its form. A TOML file over a limit is refused unparsed."""

import io
import os
import re
import tomllib
from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import islice
from pathlib import Path
from typing import Any

from cohaul.scenarios.errors import InputError, shown, suggestion
from cohaul.scenarios.examples import example_files
from cohaul.scenarios.fields import FIELDS, ONE_ROW
from cohaul.scenarios.files.dimacs import read_dimacs
from cohaul.scenarios.files.encodings import text_of
from cohaul.scenarios.files.spreadsheets.read_scenario import (
    read_folder,
    read_frames,
    read_workbook,
)
from cohaul.scenarios.files.spreadsheets.xlsx import WORKBOOK_SUFFIXES
from cohaul.scenarios.model import Scenario
from cohaul.scenarios.validation.input_warnings import warn_of_input
from cohaul.scenarios.validation.limits import MOST, check_count
from cohaul.scenarios.validation.validate import scenario_from_data

ScenarioSource = Scenario | str | os.PathLike[str] | Mapping[str, Any]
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


def load_scenario(source: ScenarioSource) -> Scenario:
    """Read and validate a scenario.

    source: a TOML file, an .xlsx workbook, a folder of CSV, a DIMACS .dat file, a bundled
        example's name, DataFrames by table name, or a Scenario, which is returned as it is.
    """
    if isinstance(source, Scenario):
        return source
    scenario = _read(source)
    warn_of_input(scenario)
    return scenario


def _read(source: object) -> Scenario:
    if isinstance(source, Mapping):
        has_frames = any(hasattr(table, "columns") for table in source.values())
        return read_frames(source) if has_frames else scenario_from_data(source)
    if not isinstance(source, str | os.PathLike) or source == "":
        raise InputError(
            f"{shown(source)} is not a scenario. "
            "Give a path, an example's name, or a mapping from table names to DataFrames."
        )
    path = _located(os.fspath(source))
    suffix = path.suffix.lower()
    if path.is_dir():
        return read_folder(path)
    if suffix in WORKBOOK_SUFFIXES:
        return read_workbook(path)
    if suffix in (".csv", ".tsv"):
        raise InputError(f"{path}: a CSV file is one table. Name the folder that has them all.")
    return read_dimacs(path) if suffix == ".dat" else _read_toml(path)


def _located(source: str) -> Path:
    """The path of a file or an example. A user's own scenario wins over an example."""
    path, examples = Path(os.path.expanduser(source)), example_files()  # noqa: PTH111
    if source in examples and not path.is_file() and not any(path.glob("[Ss]ettings.*")):
        return examples[source]
    if not os.path.lexists(path):
        remedy = "Check the name and folder." if path.suffix else suggestion(source, examples)
        raise InputError(f"{source}: there is no such file, folder or example. {remedy}")
    return path


def _read_toml(path: Path) -> Scenario:
    text = text_of(path)
    check_toml_limits(text, str(path))
    try:
        data = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(_toml_fault(path, text, error)) from None
    return scenario_from_data({"name": path.stem} | data, str(path))


def _toml_fault(path: Path, text: str, error: Exception) -> str:
    found = re.fullmatch(r"(.*) \(at (line (\d+), column \d+)\)", str(error), re.DOTALL)
    if not found:
        return f"{path}: not valid TOML ({error}). Check that each bracket and quote is closed."
    line = next(islice(io.StringIO(text), int(found[3]) - 1, None), "").strip()
    return (
        f"{path}, {found[2]}: not valid TOML ({found[1]}) in {shown(line)}. Give each field once, "
        "with text in straight quotes and numbers bare, as in 0.95 or 1200."
    )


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
    """Yield the table's name for each row in TOML text, so rows can be counted before parsing.

    A row is `[[name]]` or an item of `name = [{ }]`. Stray brackets yield "".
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
