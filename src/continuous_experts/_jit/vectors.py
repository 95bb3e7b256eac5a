"""What kernels do to whole vectors.

Each function says what it does in plain NumPy, and that is what a small job runs. Above it stands
the twin that compiled code runs in its place, written so that LLVM can vectorise it.
"""

import math

import numpy as np

from .._checks import Array
from .arrays import Signs, Whole
from .helpers import compiled_as, helper

# The exponential

_LEAST_EXPONENT = -708.0  # below this, floats begin to lose digits, and we give 0
_ROUNDER = 1.5 * 2**52  # adding it leaves the nearest integer in a float's last bits
_LOG2_E = 1.4426950408889634
_LN2_HIGH = 6.93147180369123816490e-01  # ln 2 in two parts, so that k times the first is exact
_LN2_LOW = 1.90821492927058770002e-10
_EXPONENT_BIAS, _MANTISSA_BITS = 1023, 52  # of a 64-bit float
_C = tuple(1 / math.factorial(k) for k in range(14))  # Taylor's coefficients


@helper
def _as_bits(x: float) -> int:
    return np.float64(x).view(np.int64)  # type: ignore[return-value]


@helper
def _as_float(bits: int) -> float:
    return np.int64(bits).view(np.float64)


@helper
def _split_exp(x: float) -> tuple[float, float]:
    """Writes x as k ln 2 + r, with r small. Returns 2^k, and e^r - 1."""
    clipped = max(x, _LEAST_EXPONENT - 1)
    shifted = clipped * _LOG2_E + _ROUNDER
    k = shifted - _ROUNDER
    r = clipped - k * _LN2_HIGH - k * _LN2_LOW
    s = r * r  # even and odd terms make two sums that need not wait for each other
    even = ((((_C[12] * s + _C[10]) * s + _C[8]) * s + _C[6]) * s + _C[4]) * s + _C[2]
    odd = ((((_C[13] * s + _C[11]) * s + _C[9]) * s + _C[7]) * s + _C[5]) * s + _C[3]
    power = _as_float((_as_bits(shifted) + _EXPONENT_BIAS) << _MANTISSA_BITS)
    return power if x > _LEAST_EXPONENT else 0.0, (odd * r + even) * s + r


def _vector_exp(x: float) -> float:
    power, rest = _split_exp(x)
    return power * rest + power


@compiled_as(_vector_exp)
def exp(x: float) -> float:
    """e^x in a kernel, to about one unit in the last place. `math.exp` would not vectorise.

    Parameters
    ----------
    x : float
        Below 709. The result is 0 below -708.

    Examples
    --------
    >>> round(float(exp(1.0)), 6)
    2.718282
    """
    return np.exp(x) if not x <= _LEAST_EXPONENT else np.float64(0)


def _vector_expm1(x: float) -> float:
    power, rest = _split_exp(x)
    return power * rest + (power - 1)


@compiled_as(_vector_expm1)
def expm1(x: float) -> float:
    """e^x - 1 in a kernel, without cancellation.

    Parameters
    ----------
    x : float
        Below 709.

    Examples
    --------
    >>> round(float(expm1(1.0)), 6)
    1.718282
    """
    return np.expm1(x)  # type: ignore[no-any-return]


# Maxima and minima. LLVM vectorises these for integers only, so the twins compare floats' bits.

_LARGEST_INTEGER = 2**63 - 1


@helper
def _ordered(bits: int) -> int:
    """Maps a float's bits to an integer of the same order, and back."""
    return bits ^ ((bits >> 63) & _LARGEST_INTEGER)


def _vector_top(values: Array) -> float:
    largest = -_LARGEST_INTEGER
    for i in range(values.size):
        largest = max(largest, _ordered(_as_bits(values[i])))
    return _as_float(_ordered(largest))


@compiled_as(_vector_top)
def top(values: Array) -> float:
    """The largest entry, in a kernel.

    Parameters
    ----------
    values : Array

    Examples
    --------
    >>> float(top(np.arange(4.0)))
    3.0
    """
    return values[values.argmax()]  # type: ignore[no-any-return]


def _vector_least_above(values: Array, level: float) -> float:
    least = _LARGEST_INTEGER
    for i in range(values.size):
        least = min(least, _as_bits(values[i]) if values[i] > level else _LARGEST_INTEGER)
    return _as_float(least)


@compiled_as(_vector_least_above)
def least_above(values: Array, level: float) -> float:
    """The least entry above a level >= 0. There must be one."""
    return values[values > level].min()  # type: ignore[no-any-return]


def _vector_width(values: Array) -> float:
    low, high = _LARGEST_INTEGER, -_LARGEST_INTEGER
    for i in range(values.size):
        key = _ordered(_as_bits(values[i]))
        low = min(low, key)
        high = max(high, key)
    return _as_float(_ordered(high)) - _as_float(_ordered(low))


@compiled_as(_vector_width)
def width(values: Array) -> float:
    """The largest entry less the least."""
    return values[values.argmax()] - values[values.argmin()]  # type: ignore[no-any-return]


# Counting, copying and sorting


def _vector_count_above(values: Array | Whole, level: float) -> int:
    count = 0
    for i in range(values.size):
        count += values[i] > level
    return count


@compiled_as(_vector_count_above)
def count_above(values: Array | Whole, level: float) -> int:
    return int(np.count_nonzero(values > level))


def _vector_any_negative(values: Array) -> bool:
    sign_bits = 0
    for i in range(values.size):
        sign_bits |= _as_bits(values[i] + 0.0)  # adding 0 turns -0 into 0
    return sign_bits < 0


@compiled_as(_vector_any_negative)
def any_negative(values: Array) -> bool:
    return bool(values[values.argmin()] < 0)


def _vector_copy(source: Array | Whole, target: Array | Whole) -> None:
    for i in range(source.size):
        target[i] = source[i]


@compiled_as(_vector_copy)
def copy(source: Array | Whole | Signs, target: Array | Whole) -> None:
    target[: source.size] = source


def _merge_sort(values: Array | Whole, spare: Array | Whole) -> None:
    """Merges sorted runs of length 1, then 2, 4 and so on. It has no branch to mispredict."""
    size, run = values.size, 1
    while run < size:
        for start in range(0, size, 2 * run):
            middle = min(start + run, size)
            end = min(start + 2 * run, size)
            i, j = start, middle
            while i < middle and j < end:
                take_second = values[j] < values[i]
                spare[i + j - middle] = min(values[i], values[j])
                i += 1 - take_second
                j += take_second
            for k in range(i, middle):
                spare[k + end - middle] = values[k]
            for k in range(j, end):
                spare[k] = values[k]
        copy(spare[:size], values)
        run *= 2


@compiled_as(_merge_sort)
def sort(values: Array | Whole, spare: Array | Whole) -> None:
    """In place. `spare` is scratch space, at least as long."""
    values.sort()


RANKING_LEVELS = 2**30  # scores that differ by less than one level are tied


@helper
def ranking_keys(scores: Array, keys: Whole) -> None:
    """Writes level * n + i for each score >= 0: distinct integers in the order of the scores.

    Near ties go by index, so that rounding decides nothing.
    """
    scale = RANKING_LEVELS / max(top(scores), 1.0)
    for i in range(scores.size):
        keys[i] = np.int64(np.rint(scores[i] * scale)) * scores.size + i
