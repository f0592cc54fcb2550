"""The one place where a user's file becomes bytes, and bytes become text."""

import codecs
import io
import re
import zipfile
from pathlib import Path

from cohaul.scenarios.errors import InputError, shown, warn
from cohaul.scenarios.validation.limits import MOST_MEGABYTES, check_size

ZIP_START = b"PK\x03\x04"
OLD_OFFICE_START = b"\xd0\xcf\x11\xe0"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
    ("\ufeff".encode("gb18030"), "gb18030"),
)
_RESAVE = 'Save it again as UTF-8 (in Excel, "CSV UTF-8").'
# In Windows-1252, a few accented letters or curly quotes stand beside plain letters or digits.
_ACCENTS = rb"[\xc0-\xff\x8a\x8c\x8e\x9a\x9c\x9e\x91-\x94\xa0\xab\xbb]{2,3}"
_SPACED_SIGN = rb"\xa0[\x80\xa3\xbb]|[\x80\xa3\xab]\xa0"
_WESTERN = re.compile(rb"(?s)[A-Za-z]%b.|.%b[a-z]|.(?:%b)." % (_ACCENTS, _ACCENTS, _SPACED_SIGN))
_AS_XLSX = "Open it in a spreadsheet program and save it as .xlsx."
_BY_PART = {
    "content.xml": f"an OpenDocument file (.ods), which cannot be read. {_AS_XLSX}",
    "xl/workbook.bin": f"a binary workbook (.xlsb), which cannot be read. {_AS_XLSX}",
    "Index/Document.iwa": "an Apple Numbers file, which cannot be read. Export it to Excel.",
    "word/document.xml": "a Word document. Copy its tables into a workbook, and save that.",
}


def read_bytes(path: Path, any_size: bool = False) -> bytes:
    try:
        with path.open("rb") as file:
            content = file.read(-1 if any_size else MOST_MEGABYTES * 1_000_000 + 1)
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file. Check the name and folder.") from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"{path}: cannot be read ({reason}). Name a file you can open.") from None
    if not any_size:
        check_size(str(path), len(content))
    return content


def read_text(path: Path) -> str:
    return decoded(read_bytes(path), str(path))


def decoded(content: bytes, place: str) -> str:
    """The text, without its byte-order mark or end-of-file mark, and with plain line ends."""
    if content.startswith((ZIP_START, OLD_OFFICE_START)):
        raise InputError(f"{place}: this is a workbook or an archive, not text. Save it as .xlsx.")
    encoding = _declared_encoding(content)
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            line = content.count(b"\n", 0, error.start) + 1
            raise InputError(
                f"{place}, line {line}: damaged, or not all in {encoding.upper()}. {_RESAVE}"
            ) from None
        text = _legacy_text(content, place)
    text = text.lstrip("\ufeff").rstrip("\x1a\x00")
    if "\x00" in text:
        raise InputError(f"{place}: this file is damaged, or is not text. {_RESAVE}")
    return re.sub(r"\r\r?\n|\r", "\n", text)


def _declared_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    start = content[:400]
    if start[1::2].count(0) > len(start) / 6:
        return "utf-16-le"
    return "utf-16-be" if start[::2].count(0) > len(start) / 6 else None


def _legacy_text(content: bytes, place: str) -> str:
    """Decode text that is not Unicode as Windows-1252 or GB18030, and warn of the guess."""
    lenient = content.decode("utf-8", "replace")
    letters = sum(len(run[0]) for run in re.finditer("[\xa0-\u024f\u4e00-\u9fff]+", lenient))
    if letters >= lenient.count("\ufffd"):
        line = lenient.count("\n", 0, lenient.index("\ufffd")) + 1
        raise InputError(f"{place}, line {line}: damaged, or not all in UTF-8. {_RESAVE}")
    # Chinese takes two such bytes to a character, so it leaves runs that no Western word has.
    padded = b" " + content + b" "
    runs = list(re.finditer(rb"[\x80-\xff]{2,}", padded[:1_000_000]))
    chinese = any(not _WESTERN.fullmatch(padded, r.start() - 1, r.end() + 1) for r in runs)
    for encoding in ("GB18030", "Windows-1252") if chinese else ("Windows-1252", "GB18030"):
        try:
            text = content.decode(encoding)
        except UnicodeDecodeError:
            continue
        if (sample := re.search(r"\w{0,12}[^\x00-\x7f]\w{0,12}", text)) and "\x00" not in text:
            warn(
                place,
                f"not UTF-8, so it is read as {encoding}, with {shown(sample[0])} in it. "
                "If that looks wrong, save it as UTF-8.",
            )
        return text
    raise InputError(f"{place}: this file is damaged, or its encoding is unknown. {_RESAVE}")


def text_of(path: Path, any_size: bool = False) -> str:
    content = read_bytes(path, any_size)
    check_archive(content, str(path))
    return decoded(content, str(path))


def check_archive(content: bytes, place: str) -> None:
    """Refuse a zip archive that opens but is not an .xlsx workbook."""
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
