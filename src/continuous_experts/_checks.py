"""Checks of the arguments that several entry points share."""

import os
from numbers import Integral, Real
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]


def numbers(name: str, values: ArrayLike) -> Array:
    """`values` as floats, with no NaN among them."""
    try:
        if np.iscomplexobj(values):
            raise TypeError("some are complex")
        array = np.asarray(values, dtype=float)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must hold real numbers: {error}") from None
    if np.isnan(array).any():
        raise ValueError(f"{name} must not hold NaN{_first(np.isnan(array))}")
    return array


def count(name: str, value: object, least: int = 1) -> int:
    if getattr(value, "shape", None) == ():  # as a Dataset gives it
        value = np.asarray(value).item()
    whole = isinstance(value, Integral) or (isinstance(value, float) and value.is_integer())
    if isinstance(value, bool) or not whole or int(value) < least:  # type: ignore[call-overload]
        raise ValueError(f"{name} must be a whole number, at least {least}; got {value!r}")
    return int(value)  # type: ignore[call-overload, no-any-return]


def positive(name: str, value: object) -> float:
    if not isinstance(value, Real) or not 0 < float(value) < np.inf:
        raise ValueError(f"{name} must be a finite number above 0; got {value!r}")
    return float(value)


def fractions(eps: ArrayLike) -> Array:
    array = numbers("eps", eps)
    outside = (array <= 0) | (array > 1)
    if outside.any():
        raise ValueError(f"eps must lie in (0, 1]; got {array[outside].flat[0]}")
    return array


def distribution(prior: ArrayLike | None, n: int) -> Array:
    if prior is None:
        return np.full(n, 1 / n)
    array = numbers("prior", prior)
    if array.shape != (n,):
        raise ValueError(f"prior must have shape ({n},), one entry per expert; got {array.shape}")
    if (array < 1e-300).any():
        raise ValueError(f"prior must be positive (at least 1e-300){_first(array < 1e-300)}")
    if abs(array.sum() - 1) > 1e-6:
        raise ValueError(f"prior must sum to 1; it sums to {array.sum():.9g}")
    return np.asarray(array / array.sum())


def gains_in_range(gains: Array, bounded: bool = True, name: str = "gains") -> None:
    limit = 1.0 if bounded else 1e300
    if gains.size and not (gains.min() >= -limit and gains.max() <= limit):  # NaN fails too
        bad = ~(np.abs(numbers(name, gains)) <= limit)
        demand = "lie in [-1, 1]" if bounded else "be finite (below 1e300 in size)"
        raise ValueError(f"{name} must {demand}; got {gains[bad][0]}{_first(bad)}")


def fits_in_memory(floats: float, what: str) -> None:
    needed, available = 8 * floats, _memory_bytes()
    if needed > available:
        raise MemoryError(
            f"{what} needs about {needed / 1e9:,.1f} GB of memory, and this machine has "
            f"{available / 1e9:,.1f} GB. Ask for less; a prior can stand for groups of "
            "identical experts."
        )


def _memory_bytes() -> float:
    try:
        physical = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    except (AttributeError, ValueError):  # Windows has no sysconf
        return 64e9
    try:
        return min(physical, int(Path("/sys/fs/cgroup/memory.max").read_text()))
    except (OSError, ValueError):  # not in a container, or one without a limit
        return physical


def _first(mask: NDArray[np.bool_]) -> str:
    return f" (at index {np.argwhere(mask)[0].tolist()})" if mask.ndim else ""
