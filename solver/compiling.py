"""Decorators that compile with numba, and a cache on disk that survives damaged files."""

import hashlib
import logging
import pickle
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import caching, serialize
from numba.extending import register_jitable

from cohaul.solver.code_cache import digest_of, private_folder, sources_of

Function = TypeVar("Function", bound=Callable[..., Any])

KERNEL_OPTIONS = {
    "error_model": "numpy",
    "_nrt": False,
    "no_cfunc_wrapper": True,
}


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
    compiled._cache = cache_for(function)
    return cast(Function, compiled)


FIRST_USE = "Compiling the solver for this machine. It takes up to a minute, and happens once."
DAMAGED = "The solver's cache was damaged, so it is compiled again, which takes up to a minute."

logger = logging.getLogger("cohaul")
_unsaid = threading.Lock()


def cache_for(function: Callable[..., Any]) -> Any:
    if folder := _folder_for(Path(function.__code__.co_filename).parent):
        usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
        try:
            return _Cache(function)
        finally:
            numba.config.CACHE_DIR = usual
    return _NoCache()


@cache
def _folder_for(package: Path) -> Path | None:
    return private_folder(f"{package.name}-{digest_of(sources_of(package))}")


def _announce(why: str) -> None:
    if _unsaid.acquire(blocking=False):
        logger.warning(why)


class _Checksummed(caching.CompileResultCacheImpl):  # type: ignore[misc]
    """A numba cache format with a checksum, as damaged machine code would load unnoticed."""

    def reduce(self, compiled: Any) -> tuple[bytes, bytes]:
        content = serialize.dumps(super().reduce(compiled))
        return hashlib.sha256(content).digest(), content

    def rebuild(self, context: Any, stored: tuple[bytes, bytes]) -> Any:
        checksum, content = stored
        if hashlib.sha256(content).digest() != checksum:
            raise ValueError("The checksum differs.")
        return super().rebuild(context, pickle.loads(content))


class _Cache(caching.FunctionCache):  # type: ignore[misc]
    _impl_class = _Checksummed

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            compiled = super().load_overload(signature, context)
        except Exception:  # unpickling a damaged file can raise almost anything
            _announce(DAMAGED)
            with suppress(OSError):
                self.flush()
            return None
        if compiled is None:
            _announce(FIRST_USE)
        return compiled

    def save_overload(self, signature: Any, compiled: Any) -> None:
        try:
            super().save_overload(signature, compiled)
        except Exception as error:  # such as a full disk, which need not stop the search
            logger.debug("The compiled solver could not be kept: %r", error)


class _NoCache(caching.NullCache):  # type: ignore[misc]
    def load_overload(self, signature: Any, context: Any) -> None:
        _announce("Compiling the solver, which takes up to a minute. No folder can keep it.")
