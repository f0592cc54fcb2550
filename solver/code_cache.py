"""The folder that keeps compiled code between runs, and the digest of sources that names it.

Cached code is run when it is loaded, so nobody else may write there. The digest covers all that a
package imports, since numba's own cache misses an edit to any file but the function's own.
"""

import ast
import hashlib
import logging
import os
import stat
import sys
import tempfile
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path

ROOT = Path(__file__).parents[1]  # the folder that holds solver/ and scenarios/


def digest_of(files: Iterable[Path]) -> str:
    """A hash of the files' contents that ignores their paths, their order and their line ends."""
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
    """Yield the (file, name) imports that `name` in `file` may depend on, within cohaul."""
    imports = _imports(file)
    handed_on = [each for each in imports if each[0] == name]
    for _, module, original in handed_on or imports:  # a re-export needs only its own module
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
    """List a file's top-level imports, as (alias, module, original name)."""
    found = []
    for node in ast.parse(file.read_bytes()).body:  # compiled code sees no other imports
        if isinstance(node, ast.ImportFrom):
            found += [(a.asname or a.name, node.module or "", a.name) for a in node.names]
        elif isinstance(node, ast.Import):
            found += [(a.asname or a.name, a.name, "") for a in node.names]
    return found


logger = logging.getLogger("cohaul")


def private_folder(name: str) -> Path | None:
    """A folder of this name, in the first place that is private and writable."""
    for given in _roots():
        try:
            given.mkdir(mode=0o700, parents=True, exist_ok=True)
            root = given.resolve()
            folder = root / name
            if not _is_exposed(root, 0o022):
                folder.mkdir(mode=0o700, exist_ok=True)
                if not _is_exposed(folder, 0o077):
                    tempfile.TemporaryFile(dir=folder).close()
                    return folder
            _warn_of(root)
        except OSError:
            continue
    return None


def _is_exposed(folder: Path, forbidden_modes: int) -> bool:
    """Whether someone else could change the folder, or put another in its place."""
    if sys.platform == "win32":
        return False  # modes say nothing there, and the usual places are the user's own
    own = folder.lstat()
    above = (parent.stat().st_mode for parent in folder.parents)
    return (
        own.st_uid != os.getuid()
        or bool(own.st_mode & forbidden_modes)
        or any(mode & stat.S_IWOTH and not mode & stat.S_ISVTX for mode in above)
    )


@cache
def _warn_of(root: Path) -> None:
    logger.warning("%s is open to other users, so the compiled solver is not kept there.", root)


def _roots() -> Iterator[Path]:
    if chosen := os.environ.get("COHAUL_CACHE_DIR"):
        yield Path(chosen)
    usual = os.environ.get("LOCALAPPDATA" if sys.platform == "win32" else "XDG_CACHE_HOME")
    try:
        yield Path(usual or Path.home() / ".cache") / "cohaul"
    except RuntimeError:
        logger.debug("There is no home folder for the cache.")
    try:
        user = os.getuid() if hasattr(os, "getuid") else "user"
        yield Path(tempfile.gettempdir()) / f"cohaul-cache-{user}"
    except OSError:
        logger.debug("There is no temporary folder for the cache.")
