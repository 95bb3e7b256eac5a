"""Numba's `njit`, with this package's options. With NUMBA_DISABLE_JIT=1 all of it is Python."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

import numba
import numpy as np

from .._ours import is_ours
from .cache import COMPILING, compile_now, folder_for

F = TypeVar("F", bound=Callable[..., Any])

JIT = not getattr(numba.config, "DISABLE_JIT", False)
FUSED = ("contract",)
SUMS = ("contract", "reassoc", "nsz")  # a sum vectorises only if it may be reordered
FINITE = ("fast",)  # a maximum vectorises only if it may assume that there is no NaN


def _uncounted() -> dict[str, bool]:
    """Code that allocates nothing need not count references. The option is Numba's private one."""
    try:
        from numba.core.cpu import CPUTargetOptions
    except ImportError:
        return {}
    return {"_nrt": False} if hasattr(CPUTargetOptions, "_nrt") else {}


def options(flags: tuple[str, ...], ours: bool) -> dict[str, Any]:
    """A user's code may allocate, and an index out of bounds is an error there."""
    safety = _uncounted() if ours else {"boundscheck": True}
    return {"fastmath": set(flags), "error_model": "numpy", "nogil": True, **safety}


def helper(flags: tuple[str, ...], public: bool = False) -> Callable[[F], F]:
    """Python must not call ours unless they are `public`: leaving that out saves compiling."""

    def decorate(function: F) -> F:
        ours = is_ours(function)
        inlined = {"forceinline": True, "no_cpython_wrapper": not public, "no_cfunc_wrapper": True}
        chosen: dict[str, Any] = options(flags, ours) | (inlined if ours else {})
        return cast(F, numba.njit(**chosen)(function))

    return decorate


def inline(function: F) -> F:
    """Compile a helper, for kernels to call.

    Parameters
    ----------
    function : callable
        Anything that ``numba.njit`` can compile.

    Returns
    -------
    callable

    Examples
    --------
    >>> @inline
    ... def positive(x):
    ...     return max(x, 0.0)
    >>> positive(-2.0)
    0.0
    """
    return helper(FUSED)(function)


def spliced(function: F) -> F:
    """For a helper with few callers. `inline` would optimise it alone, and then again."""
    return cast(F, numba.njit(inline="always", **options(FUSED, ours=True))(function))


public = helper(FUSED, public=True)
jit, jit_reduction, jit_finite = (
    inline,
    helper(SUMS),
    helper(FINITE),
)  # as released kernels use them


def _kind(value: Any) -> Any:
    """Tells arguments' types apart, and is far quicker than `numba.typeof`."""
    if isinstance(value, np.ndarray):
        return value.dtype, value.ndim, value.flags.c_contiguous, value.flags.writeable
    if hasattr(value, "nopython_signatures"):
        return _type(value)
    return type(value)


def _type(value: Any) -> Any:
    if hasattr(value, "nopython_signatures"):
        return numba.types.FunctionType(value.nopython_signatures[0])
    return numba.typeof(value)  # type: ignore[no-untyped-call]


def entry(function: F, flags: tuple[str, ...] = FUSED, allocates: bool = True) -> F:
    """For our compiled functions that Python calls. They are cached on disk."""
    versions: dict[Any, Any] = {}

    @wraps(function)
    def call(*arguments: Any) -> Any:
        if not JIT:
            with np.errstate(all="ignore"):
                return function(*arguments)
        kinds = tuple(map(_kind, arguments))
        if kinds not in versions:
            with COMPILING:
                types = tuple(map(_type, arguments))
                chosen = {"fastmath": set(flags), "error_model": "numpy", "nogil": True}
                chosen |= {} if allocates else _uncounted()
                folder = folder_for(function, str(types), flags, sorted(chosen))
                versions[kinds] = compile_now(
                    function, types, folder, no_cfunc_wrapper=True, **chosen
                )
        return versions[kinds](*arguments)

    return call  # type: ignore[return-value]


def loop(function: F) -> F:
    """An `entry` that allocates nothing. It need not count references."""
    return entry(function, allocates=False)
