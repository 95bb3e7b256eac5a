"""A user's potential, in the paper's form: concave, and never rising with the regret x."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Array

Function = Callable[[Array, Array], ArrayLike]

DEEPEST = -1e280
"""Below this, f counts as having overflowed."""

_TIMES = np.array([1, 2, 3, 10, 30, 100, 1e3, 1e4, 1e5, 1e6])
_ROUNDING = 1e-9  # relative; f may itself cancel large terms
_BISECTIONS = 52


class Concave:
    """Calls f, or -f if f is convex and rising. Any other shape is refused."""

    def __init__(self, f: Function) -> None:
        if not callable(f):
            raise ValueError(f"a potential is a function f(t, x); got {f!r}")
        self._f = f
        self.sign = 1.0
        t = _TIMES[:, None]
        x = _sample_of_regrets(t)
        try:
            values = self(t, x)
        except (TypeError, ValueError) as error:
            raise ValueError(
                f"f(t, x) must take two arrays, and give an array of their shape: {error}. Use "
                "NumPy's functions, such as np.maximum and np.where, and not math, max or `if`."
            ) from error
        if not np.isfinite(values[0, np.abs(x[0]) <= 2]).all():
            raise ValueError("f(1, x) must be a finite number for x from -2 to 2")
        self.sign = _orientation(t, x, values)

    def __call__(self, t: ArrayLike, x: ArrayLike, dtype: type[np.floating] = np.float64) -> Array:
        """Where it overflows or is not defined, it may be infinite or NaN."""
        times, regrets = (np.array(part, dtype=dtype) for part in np.broadcast_arrays(t, x))
        with np.errstate(all="ignore"):
            values = np.asarray(self._f(times, regrets), dtype=dtype)
        if values.shape != regrets.shape:
            raise ValueError(f"f gave the shape {values.shape} for the shape {regrets.shape}")
        return np.asarray(self.sign * values)

    def falls_below(self, level: float | Array, t: Array, reach: Array) -> Array:
        """The x in [-reach, reach] beyond which f(t, x) is below the level, rounded up."""
        unit = np.sqrt(t)
        high = np.arcsinh(reach / unit) + np.zeros(
            np.shape(level)
        )  # so that x is as precise, however large
        low = -high
        for _ in range(_BISECTIONS):
            middle = (low + high) / 2
            is_above = self(t, unit * np.sinh(middle)) >= level
            low = np.where(is_above, middle, low)
            high = np.where(is_above, high, middle)
        return np.asarray(np.minimum(unit * np.sinh(high), reach))


def _sample_of_regrets(t: Array) -> Array:
    """A row for each t, ascending, with points on the scales 1, sqrt t and t."""
    steps = np.linspace(-1, 1, 321)
    return np.sort(np.hstack([8 * steps + 0 * t, 40 * np.sqrt(t) * steps, 2 * t * steps]))


def _orientation(t: Array, x: Array, values: Array) -> float:
    """1 if f is concave and falls, and -1 if it is convex and rises."""
    values = np.where(np.abs(values) < -DEEPEST, values, np.nan)
    left, middle, right = values[:, :-2], values[:, 1:-1], values[:, 2:]
    at_0 = np.abs(values[:, [x.shape[1] // 2]])
    rounding = _ROUNDING * (np.abs(left) + np.abs(right) + np.nan_to_num(at_0)) + 1e-300
    with np.errstate(all="ignore"):
        share = (x[:, 1:-1] - x[:, :-2]) / (x[:, 2:] - x[:, :-2])
        bulge = middle - (left + share * (right - left))  # above the chord

    def place(found: Array) -> str | None:
        """The earliest, and then the nearest to 1 in size."""
        rows, columns = np.nonzero(found > rounding)
        if not rows.size:
            return None
        earliest = x[rows[0], 1 + columns[rows == rows[0]]]
        return f"t = {t[rows[0], 0]:g}, x = {earliest[np.abs(np.abs(earliest) - 1).argmin()]:.6g}"

    rises, falls = place(right - left), place(left - right)
    concave, convex = place(bulge), place(-bulge)
    if rises and falls:
        fault = f"f is not monotone in x: it rises at {rises}, and falls at {falls}."
        if rises.partition(",")[0] == falls.partition(",")[0]:  # at one time
            fault += " If it is meant for positive regret, put np.maximum(x, 0) for x."
        raise ValueError(fault)
    if concave and convex:
        raise ValueError(
            f"f is neither concave nor convex in x: it is concave at {concave}, "
            f"and convex at {convex}"
        )
    if (rises and concave) or (falls and convex):
        raise ValueError(
            f"f flattens out as x grows, as at {concave or convex}. It must be convex and rise, or "
            "be concave and fall. x is the regret to an expert: did you mean f(t, -x)?"
        )
    if not (rises or falls):
        raise ValueError("f does not change with x, so it gives no weights")
    return -1.0 if rises else 1.0
