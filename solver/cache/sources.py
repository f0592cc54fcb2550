"""The source files that a package's compiled code may take code or constants from.

numba's own cache misses an edit to any file but that of the function it holds.
"""

import ast
import hashlib
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path

ROOT = Path(__file__).parents[2]  # the folder that holds solver/ and scenarios/


def digest_of(files: Iterable[Path]) -> str:
    """It is the same wherever the files lie, and with any line ends."""
    each = (hashlib.sha256(file.read_bytes().replace(b"\r\n", b"\n")).digest() for file in files)
    return hashlib.sha256(b"".join(sorted(each))).hexdigest()[:16]


def sources_of(package: Path) -> set[Path]:
    """The package's files, and all of cohaul's that they import, however indirectly."""
    waiting = [(file, "") for file in package.glob("*.py")]
    seen = set(waiting)
    while waiting:
        new = set(_needed(*waiting.pop())) - seen
        seen |= new
        waiting += new
    return {file for file, _ in seen}


def _needed(file: Path, name: str) -> Iterator[tuple[Path, str]]:
    """What a name in a file may depend on. One that is only handed on needs only its home."""
    imports = _imports(file)
    handed_on = [each for each in imports if each[0] == name]
    for _, module, original in handed_on or imports:
        top, *parts = module.split(".")
        if top != "cohaul":
            continue
        if source := _file_of(*parts, original):
            yield source, ""
        elif source := _file_of(*parts):
            yield source, original


def _file_of(*module: str) -> Path | None:
    path = ROOT.joinpath(*module)
    return next((f for f in (path / "__init__.py", path.with_suffix(".py")) if f.is_file()), None)


@cache
def _imports(file: Path) -> list[tuple[str, str, str]]:
    """Each imported name, its module, and its name there. Compiled code sees only the top level."""
    found = []
    for node in ast.parse(file.read_bytes()).body:
        if isinstance(node, ast.ImportFrom):
            found += [(a.asname or a.name, node.module or "", a.name) for a in node.names]
        elif isinstance(node, ast.Import):
            found += [(a.asname or a.name, a.name, "") for a in node.names]
    return found
