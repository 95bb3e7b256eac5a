"""Marks the functions that compiled code calls, without importing Numba."""

from collections.abc import Callable
from typing import NamedTuple, TypeVar

Function = Callable[..., object]
F = TypeVar("F", bound=Function)

# What LLVM may do to floating-point arithmetic.
EXACT: tuple[str, ...] = ()
FUSED = ("contract",)  # round a * b + c once
ANY_ORDER = ("contract", "reassoc", "nsz")  # also reorder a sum, without which it cannot vectorise


class Recipe(NamedTuple):
    """What compiled code runs when it calls a helper."""

    body: Function
    """The helper itself, or a faster twin of it."""
    fastmath: tuple[str, ...] = FUSED
    is_intrinsic: bool = False
    """Whether `body` writes LLVM, as `numba.extending.intrinsic` expects."""


HELPERS: dict[Function, Recipe] = {}


def helper(function: F, fastmath: tuple[str, ...] = FUSED) -> F:
    """Lets compiled code call one of our functions. It must allocate no array."""
    HELPERS[function] = Recipe(function, fastmath)
    return function


def summing_helper(function: F) -> F:
    """A `helper` whose sums may be added in any order."""
    return helper(function, ANY_ORDER)


def compiled_as(twin: Function, is_intrinsic: bool = False) -> Callable[[F], F]:
    """A `helper` that says what it does in NumPy, while compiled code runs `twin` in its place."""

    def declare(function: F) -> F:
        HELPERS[function] = Recipe(twin, FUSED, is_intrinsic)
        return function

    return declare
