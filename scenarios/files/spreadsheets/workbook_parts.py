"""A workbook's zipped parts, each measured before openpyxl may build anything from it."""

import io
import zipfile
from contextlib import suppress
from typing import IO, Any
from xml.parsers import expat

from defusedxml import DTDForbidden
from defusedxml.ElementTree import ParseError, iterparse

from cohaul.scenarios.errors import InputError, shown
from cohaul.scenarios.validation.limits import check_size

MOST_ROWS, MOST_COLUMNS = 1_048_576, 16_384  # as in Excel
_MOST_PARTS = 10_000
_MOST_HELD = 2_000_000  # XML elements that openpyxl keeps, counting one for a row or a text
_MOST_IN_ROW = 10 * MOST_COLUMNS
_MOST_IN_TREES = 1_000_000  # in the parts that it reads whole, such as the styles
_LONGEST_TAG = 4_000_000  # bytes, with the text that follows it
_NAMESPACE = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
_CHUNK = 1 << 18
# Built-in formats of dates and times that openpyxl does not know. A workbook gives only their ids.
_EAST_ASIAN_DATES = {*range(27, 37), *range(50, 59)}


class Parts:
    """A workbook's zip archive for openpyxl, with size limits that hold under any XML parser."""

    filename = None

    def __init__(self, content: bytes, place: str) -> None:
        self._zip, self._place = zipfile.ZipFile(io.BytesIO(content)), place
        self._measured: set[tuple[str, str]] = set()
        self._sheets: set[str] = set()
        self._in_trees = 0
        self._opening = False
        parts = self._zip.infolist()
        check_size(place, sum(part.file_size for part in parts), unzipped=True)
        if len(parts) > _MOST_PARTS:
            raise self._too_much(f"over {_MOST_PARTS:,} parts")
        for part in parts:
            # Other methods unpack without bound, and no spreadsheet program uses them.
            if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise zipfile.BadZipFile(part.filename)
            self._refuse_entities(part)

    def workbook(self, *, saved_values: bool) -> Any:
        """Open the workbook. A sheet is not parsed until its rows are asked for."""
        from openpyxl.reader.excel import ExcelReader

        parts = self

        class Reader(ExcelReader):  # type: ignore[misc]
            def read_worksheets(self) -> None:
                parts._opening = True  # it would parse each one, only to learn its size
                super().read_worksheets()
                parts._opening = False

        reader = Reader(self._zip.fp, read_only=True, data_only=saved_values, keep_links=False)
        reader.archive, self._in_trees = self, 0
        reader.read()
        styles = enumerate(reader.wb._cell_styles)
        dated = {number for number, style in styles if style.numFmtId in _EAST_ASIAN_DATES}
        reader.wb._date_formats = {*reader.wb._date_formats, *dated}
        return reader.wb

    def namelist(self) -> list[str]:
        return self._zip.namelist()

    def content(self, name: str) -> bytes:
        with self._zip.open(name) as part:
            return part.read(self._zip.getinfo(name).file_size)  # whatever more it unpacks to

    def read(self, name: str) -> bytes:
        """Read a file of the archive that will be parsed whole, and refuse too many elements."""
        content = self.content(name)
        self._in_trees += 1 + content.count(b"<") + content.count(b"=") // 8
        if self._in_trees > _MOST_IN_TREES:
            raise self._too_much(f"over {_MOST_IN_TREES:,} styles, names and the like")
        return content

    def open(self, name: str, mode: str = "r") -> IO[bytes]:
        """Open a sheet or the shared strings for streaming, once checked against the limits."""
        if self._opening:
            return io.BytesIO(b"<worksheet/>")
        if name not in self._sheets:
            self._measure(name, "si")
        return self._zip.open(name)

    def sheet(self, name: str) -> bytes:
        self._measure(name, "row")
        self._sheets.add(name)
        return self.content(name)

    def _measure(self, name: str, piece: str) -> None:
        if (name, piece) in self._measured:
            return
        tally, unbroken = _Tally(f"{_NAMESPACE} {piece}"), 0
        parser = expat.ParserCreate(namespace_separator=" ")
        parser.StartElementHandler, parser.EndElementHandler = tally.start, tally.end
        parser.StartDoctypeDeclHandler = _forbid  # one that lies too far down for the first look
        with self._zip.open(name) as part:
            while chunk := part.read(_CHUNK):
                before = tally.elements
                parser.Parse(chunk)
                unbroken = unbroken + len(chunk) if tally.elements == before else 0
                if fault := "a far too long text" if unbroken > _LONGEST_TAG else tally.fault():
                    raise self._too_much(f"{fault} in {shown(name)}")
        self._measured.add((name, piece))

    def _refuse_entities(self, part: zipfile.ZipInfo) -> None:
        """Refuse XML that declares entities, which can expand a few bytes into gigabytes."""
        try:
            with suppress(ParseError, LookupError), self._zip.open(part) as file:  # as for images
                top = io.BytesIO(file.read(_CHUNK))
                next(iterparse(top, ["start"], forbid_dtd=True))
        except DTDForbidden:
            if not part.filename.lower().endswith(".svg"):  # a picture, which is never read
                raise self._too_much(f"XML entities or a DTD in {shown(part.filename)}") from None

    def _too_much(self, what: str) -> InputError:
        return InputError(
            f"{self._place}: it has {what}, which cannot be read safely. "
            "Copy the tables alone to a new workbook."
        )


def _forbid(*declaration: object) -> None:
    raise ValueError("A DTD is not allowed.")


class _Tally:
    """Counts the XML elements that openpyxl would hold in memory at once while it reads a file."""

    def __init__(self, piece: str) -> None:
        self._piece = piece
        self.elements = 0
        self._let_go = 0
        self._row_began: int | None = None
        self._last_row = 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self.elements += 1 + len(attributes) // 16
        if tag == self._piece:
            self._row_began = self.elements
            if (number := attributes.get("r", "")).isdecimal():
                self._last_row = max(self._last_row, int(number))

    def end(self, tag: str) -> None:
        if tag == self._piece and self._row_began is not None:
            self._let_go += self.elements - self._row_began
            self._row_began = None

    def fault(self) -> str | None:
        if self._last_row > MOST_ROWS:
            return f"over {MOST_ROWS:,} rows"
        if self._row_began is not None and self.elements - self._row_began > _MOST_IN_ROW:
            return f"a row of over {MOST_COLUMNS:,} cells"
        if self.elements - self._let_go > _MOST_HELD:
            return f"over {_MOST_HELD:,} rows, texts or marks"
        return None
