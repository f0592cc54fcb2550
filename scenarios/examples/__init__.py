"""The bundled examples. To add one, put a TOML file here whose first line is a comment."""

import zipfile
from pathlib import Path
from xml.etree import ElementTree

from cohaul.scenarios.names import natural_key


def example_files() -> dict[str, Path]:
    files = [path for path in Path(__file__).parent.iterdir() if path.suffix in (".toml", ".xlsx")]
    return {path.stem: path for path in sorted(files, key=lambda path: natural_key(path.stem))}


def list_examples() -> dict[str, str]:
    """Each example's name, with a line on what it shows."""
    return {name: _description(path) for name, path in example_files().items()}


def _description(path: Path) -> str:
    if path.suffix == ".xlsx":  # its own title property, read without loading openpyxl
        with zipfile.ZipFile(path) as book:
            return ElementTree.fromstring(book.read("docProps/core.xml")).findtext("{*}title", "")
    comments = (line for line in path.read_text("utf-8").splitlines() if line.startswith("#"))
    return next(comments, "").lstrip("# ")
