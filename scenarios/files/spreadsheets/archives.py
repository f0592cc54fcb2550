"""Naming the zipped files that are not .xlsx workbooks, so that the remedy fits."""

import io
import zipfile
from pathlib import Path

from cohaul.scenarios.errors import InputError
from cohaul.scenarios.files.encodings import ZIP_START, decoded, read_bytes

_RESAVE = "Open it in a spreadsheet program and save it as .xlsx."
_BY_PART = {
    "content.xml": f"an OpenDocument file (.ods), which cannot be read. {_RESAVE}",
    "xl/workbook.bin": f"a binary workbook (.xlsb), which cannot be read. {_RESAVE}",
    "Index/Document.iwa": "an Apple Numbers file, which cannot be read. Export it to Excel.",
    "word/document.xml": "a Word document. Copy its tables into a workbook, and save that.",
}


def text_of(path: Path, any_size: bool = False) -> str:
    content = read_bytes(path, any_size)
    check_archive(content, str(path))
    return decoded(content, str(path))


def check_archive(content: bytes, place: str) -> None:
    """Refuse a sound archive that is no workbook. A damaged one is left to its reader."""
    if not content.startswith(ZIP_START):
        return
    try:
        parts = set(zipfile.ZipFile(io.BytesIO(content)).namelist())
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        return
    if form := next((form for part, form in _BY_PART.items() if part in parts), None):
        raise InputError(f"{place}: this is {form}")
    if not any(part == "[Content_Types].xml" or part.startswith("xl/") for part in parts):
        raise InputError(
            f"{place}: this is a zip archive. Unzip it, and name the folder or the file inside."
        )
