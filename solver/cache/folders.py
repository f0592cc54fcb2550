"""Where compiled code is kept. It is run when it is loaded, so nobody else may write there."""

import logging
import os
import stat
import sys
import tempfile
from collections.abc import Iterator
from functools import cache
from pathlib import Path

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
