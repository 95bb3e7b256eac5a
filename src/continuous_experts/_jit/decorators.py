"""Numba's decorators, with this package's options."""

from collections.abc import Callable
from typing import Any, TypeVar

import numba

from .cache import Cache

F = TypeVar("F", bound=Callable[..., Any])

FUSED = ("contract",)
SUMS = ("contract", "reassoc", "nsz")  # a sum vectorises only if it may be reordered
FINITE = ("fast",)  # a maximum vectorises only if it may assume that there is no NaN


def _cached(flags: tuple[str, ...]) -> Callable[[F], F]:
    def decorate(function: F) -> F:
        dispatcher: Any = numba.njit(fastmath=set(flags), error_model="numpy", nogil=True)(function)
        dispatcher._cache = Cache(function, flags)  # noqa: SLF001
        return dispatcher  # type: ignore[no-any-return]

    return decorate


jit, jit_unfused = _cached(FUSED), _cached(())
jit_reduction, jit_finite = _cached(SUMS), _cached(FINITE)  # for kernels declared by position


def helper(flags: tuple[str, ...], **options: Any) -> Callable[[F], F]:
    """For compiled callers only. It allocates nothing, and so compiles and runs faster."""
    bare = {
        "_nrt": False,
        "forceinline": True,
        "no_cpython_wrapper": True,
        "no_cfunc_wrapper": True,
    }
    options = bare | options
    return numba.njit(fastmath=set(flags), error_model="numpy", **options)  # type: ignore[no-any-return]


def inline(function: F) -> F:
    return helper(FUSED)(function)
