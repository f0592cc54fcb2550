"""Decorators for compiled code."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.extending import register_jitable

from cohaul.solver.cache.store import cache_for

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
