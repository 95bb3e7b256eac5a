"""What kernels do to whole vectors, written so that it vectorises."""

import math
from typing import Any

import numpy as np

from .._checks import Array
from .decorators import inline, public

_LARGEST = 2**63 - 1
_ROUNDER = 1.5 * 2**52  # adding it leaves the nearest integer in a float's last bits
_LN2_HIGH, _LN2_LOW = 6.93147180369123816490e-01, 1.90821492927058770002e-10
_C = tuple(1 / math.factorial(k) for k in range(14))


@inline
def as_bits(x: float) -> Any:
    return np.float64(x).view(np.int64)


@inline
def as_float(bits: int) -> float:
    return np.int64(bits).view(np.float64)


@inline
def _split(x: float) -> tuple[float, float]:
    """e^x as 2^k (1 + q). It is 0 below x = -708, where floats begin to lose digits."""
    shifted = max(x, -709.0) * 1.4426950408889634 + _ROUNDER
    k = shifted - _ROUNDER
    r = max(x, -709.0) - k * _LN2_HIGH - k * _LN2_LOW
    s = r * r  # two sums that need not wait for each other
    even = ((((_C[12] * s + _C[10]) * s + _C[8]) * s + _C[6]) * s + _C[4]) * s + _C[2]
    odd = ((((_C[13] * s + _C[11]) * s + _C[9]) * s + _C[7]) * s + _C[5]) * s + _C[3]
    power = as_float((as_bits(shifted) + 1023) << 52)
    return power if x > -708 else 0.0, (odd * r + even) * s + r


@public
def exp(x: float) -> float:
    """e^x in a kernel, to about one unit in the last place. `math.exp` would not vectorise.

    Parameters
    ----------
    x : float
        Below 709. The result is 0 below -708.

    Examples
    --------
    >>> round(exp(1.0), 6)
    2.718282
    """
    power, q = _split(x)
    return power * q + power


@public
def expm1(x: float) -> float:
    """e^x - 1 in a kernel, without cancellation.

    Parameters
    ----------
    x : float
        Below 709.

    Examples
    --------
    >>> round(expm1(1.0), 6)
    1.718282
    """
    power, q = _split(x)
    return power * q + (power - 1)


@inline
def _ordered(bits: int) -> int:
    """Maps a float's bits to an integer of the same order, and back. Only these vectorise."""
    return bits ^ ((bits >> 63) & _LARGEST)


@public
def top(values: Array) -> float:
    """The largest entry, in a kernel.

    Parameters
    ----------
    values : Array

    Examples
    --------
    >>> round(top(np.arange(4.0)), 6)
    3.0
    """
    largest = -_LARGEST
    for i in range(values.size):
        largest = max(largest, _ordered(as_bits(values[i])))
    return as_float(_ordered(largest))


@inline
def least_above(values: Array, level: float) -> float:
    """For a level of at least 0."""
    least = _LARGEST
    for i in range(values.size):
        least = min(least, as_bits(values[i]) if values[i] > level else _LARGEST)
    return as_float(least)


@inline
def width(values: Array) -> float:
    """max - min."""
    low, high = _LARGEST, -_LARGEST
    for i in range(values.size):
        key = _ordered(as_bits(values[i]))
        low, high = min(low, key), max(high, key)
    return as_float(_ordered(high)) - as_float(_ordered(low))


@inline
def count_above(values: Any, level: Any) -> int:
    count = 0
    for i in range(values.size):
        count += values[i] > level
    return count


@inline
def any_negative(values: Array) -> bool:
    signs = 0
    for i in range(values.size):
        signs |= as_bits(values[i] + 0.0)  # which makes -0 into 0
    return bool(signs < 0)


@inline
def copy(source: Any, target: Any) -> None:
    for i in range(source.size):
        target[i] = source[i]


@inline
def ranking_keys(scores: Array, keys: Any) -> None:
    """Integers in the order of scores >= 0. Near ties go by index, so rounding decides nothing."""
    scale = 2.0**30 / max(top(scores), 1.0)
    for i in range(scores.size):
        keys[i] = np.int64(np.rint(scores[i] * scale)) * scores.size + i


@inline
def sort(values: Any, spare: Any) -> None:
    """In place, by merging."""
    size, run = values.size, 1
    while run < size:
        for start in range(0, size, 2 * run):
            middle, end = min(start + run, size), min(start + 2 * run, size)
            i, j = start, middle
            while i < middle and j < end:
                second = values[j] < values[i]
                spare[i + j - middle] = min(values[i], values[j])
                i, j = i + 1 - second, j + second
            for k in range(i, middle):
                spare[k + end - middle] = values[k]
            for k in range(j, end):
                spare[k] = values[k]
        copy(spare[:size], values)
        run *= 2
