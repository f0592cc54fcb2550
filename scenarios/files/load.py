"""Opening a scenario, whatever its form."""

import io
import os
import re
import tomllib
from collections.abc import Mapping
from itertools import islice
from pathlib import Path
from typing import Any

from cohaul.scenarios.errors import InputError, shown
from cohaul.scenarios.examples import example_files
from cohaul.scenarios.files.dimacs import read_dimacs
from cohaul.scenarios.files.encodings import text_of
from cohaul.scenarios.files.spreadsheets.read_scenario import (
    read_folder,
    read_frames,
    read_workbook,
)
from cohaul.scenarios.files.spreadsheets.xlsx import WORKBOOK_SUFFIXES
from cohaul.scenarios.files.toml_limits import check_toml_limits
from cohaul.scenarios.model import Scenario
from cohaul.scenarios.names import suggestion
from cohaul.scenarios.validation.input_warnings import warn_of_input
from cohaul.scenarios.validation.validate import scenario_from_data

ScenarioSource = Scenario | str | os.PathLike[str] | Mapping[str, Any]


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
