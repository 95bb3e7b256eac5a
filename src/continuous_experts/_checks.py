"""Checks of the arguments that several entry points share."""

import os
from numbers import Integral, Real
from pathlib import Path
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]

KindOfTime = Literal["discrete", "continuous"]

ANY_FINITE = 1e300
"""The limit on the size of a gain that need not lie in [-1, 1]. It leaves room for sums."""

_LEAST_PRIOR = 1e-300  # the number of experts is 1 over this, and must be a float
_PRIOR_ROUNDING = 1e-6  # a prior may have been typed, or kept in single precision
_FLOAT_BYTES = 8
_ASSUMED_MEMORY = 64e9  # bytes, where the system does not say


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
    """`value` as an int. A float such as 1e6 will do, and a bool will not."""
    if getattr(value, "shape", None) == ():  # as a Dataset gives it
        value = np.asarray(value).item()
    if isinstance(value, Integral | float) and not isinstance(value, bool):
        is_whole = not isinstance(value, float) or value.is_integer()
        if is_whole and int(value) >= least:
            return int(value)
    raise ValueError(f"{name} must be a whole number, at least {least}; got {value!r}")


def positive(name: str, value: object) -> float:
    if not isinstance(value, Real) or not 0 < float(value) < np.inf:
        raise ValueError(f"{name} must be a finite number above 0; got {value!r}")
    return float(value)


def is_continuous(time: KindOfTime) -> bool:
    if time not in get_args(KindOfTime):
        raise ValueError(f'time must be "discrete" or "continuous"; got {time!r}')
    return time == "continuous"


def fractions(eps: ArrayLike) -> Array:
    array = numbers("eps", eps)
    outside = (array <= 0) | (array > 1)
    if outside.any():
        raise ValueError(f"eps must lie in (0, 1]; got {array[outside].flat[0]}")
    return array


def distribution(prior: ArrayLike | None, n: int) -> Array:
    """A prior of shape (n,), which is uniform by default."""
    if prior is None:
        return np.full(n, 1 / n)
    array = numbers("prior", prior)
    if array.shape != (n,):
        raise ValueError(f"prior must have shape ({n},), one entry per expert; got {array.shape}")
    too_small = array < _LEAST_PRIOR
    if too_small.any():
        raise ValueError(f"prior must be positive (at least {_LEAST_PRIOR}){_first(too_small)}")
    if abs(array.sum() - 1) > _PRIOR_ROUNDING:
        raise ValueError(f"prior must sum to 1; it sums to {array.sum():.9g}")
    return np.asarray(array / array.sum())


def gains_in_range(gains: Array, bounded: bool = True, name: str = "gains") -> None:
    """Raises a ValueError unless they lie in [-1, 1] or, if not `bounded`, are finite."""
    limit = 1.0 if bounded else ANY_FINITE
    if gains.size and not (gains.min() >= -limit and gains.max() <= limit):  # NaN fails too
        bad = ~(np.abs(numbers(name, gains)) <= limit)
        demand = "lie in [-1, 1]" if bounded else "be finite (below 1e300 in size)"
        raise ValueError(f"{name} must {demand}; got {gains[bad][0]}{_first(bad)}")


def fits_in_memory(floats: float, what: str) -> None:
    """Raises a MemoryError if that many floats cannot fit. `what` begins the message."""
    needed = _FLOAT_BYTES * min(floats, ANY_FINITE)  # a whole number may be too large for a float
    available = _memory_bytes()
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
        return _ASSUMED_MEMORY
    try:
        return min(physical, int(Path("/sys/fs/cgroup/memory.max").read_text()))
    except (OSError, ValueError):  # not in a container, or one without a limit
        return physical


def _first(mask: NDArray[np.bool_]) -> str:
    """Where the first bad entry is, for the end of a message."""
    return f" (at index {np.argwhere(mask)[0].tolist()})" if mask.ndim else ""
