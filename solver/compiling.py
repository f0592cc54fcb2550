"""Decorators for compiled code, and the cache that keeps it between runs.

numba's own cache misses an edit to a callee in another file, and raises where it cannot write.
So each compiled package caches in a folder named after a digest of its source, in the first
private place that is writable, or not at all.
"""

import hashlib
import logging
import os
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.extending import register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])

KERNEL_OPTIONS = {
    "error_model": "numpy",
    "_nrt": False,
    "no_cfunc_wrapper": True,
}

logger = logging.getLogger("cohaul")


def kernel(function: Function) -> Function:
    """Compile a function that only compiled code calls, and that allocates no array.

    Reference counts are off, since counting every array of a tuple would cost more than the work.
    """
    return cast(Function, register_jitable(**KERNEL_OPTIONS)(function))


def inline(function: Function) -> Function:
    """A small kernel, which is copied into its callers so that its tuples need not be passed."""
    return cast(Function, register_jitable(forceinline=True, **KERNEL_OPTIONS)(function))


def entry(function: Function) -> Function:
    """Compile and cache a function that Python calls. It lets other threads run meanwhile."""
    compiled = numba.njit(error_model="numpy", nogil=True, no_cfunc_wrapper=True)(function)
    if folder := _cache_folder(Path(function.__code__.co_filename).parent):
        usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
        try:
            compiled.enable_caching()
        finally:
            numba.config.CACHE_DIR = usual
    return cast(Function, compiled)


@cache
def _cache_folder(package: Path) -> Path | None:
    digest = hashlib.sha256()
    for source in [
        Path(__file__),
        Path(__file__).with_name("adaptive_rates.py"),
        Path(__file__).with_name("hybrid") / "tuning.py",
        *sorted(package.glob("*.py")),
    ]:
        digest.update(source.read_bytes())
    for root in _cache_roots():
        folder = root / f"{package.name}-{digest.hexdigest()[:16]}"
        try:
            root.mkdir(mode=0o700, parents=True, exist_ok=True)
            # Cached code is run, so a folder that someone else made is not to be trusted.
            if hasattr(os, "getuid") and root.stat().st_uid != os.getuid():
                continue
            folder.mkdir(exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        return folder
    return None


def _cache_roots() -> Iterator[Path]:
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


class _Announcer(event.Listener):  # type: ignore[misc]
    """Says once, when compilation starts, why nothing seems to happen."""

    def __init__(self) -> None:
        self._unsaid = threading.Lock()

    def on_start(self, started: Any) -> None:
        ours = started.data["dispatcher"].py_func.__module__.startswith("cohaul.")
        if ours and self._unsaid.acquire(blocking=False):
            logger.warning(
                "Compiling the solver for this machine. It takes up to a minute, and happens once."
            )

    def on_end(self, ended: Any) -> None:
        pass


event.register("numba:compile", _Announcer())
