"""erfcx(y) = exp(y^2) erfc(y), for kernels: one polynomial, so that it vectorises.

With c = _CENTRE, u = (y - c) / (y + c) maps y >= 0 onto [-1, 1). There (y + c) erfcx(y) is smooth,
and its Chebyshev interpolant converges fast (Shepherd and Laframboise, 1981).
"""

import math

import numpy as np
from numpy.polynomial import chebyshev

from .._jit import helper

_CENTRE = 3.75
_TERMS = 24  # exact to rounding

_FRACTION_FROM = 1.5  # below this the continued fraction is slow, and above it exp loses digits
_FRACTION_DEPTH = 200


def _erfcx_slowly(y: float) -> float:
    """For the interpolant's nodes."""
    if y < _FRACTION_FROM:
        return math.exp(y * y) * math.erfc(y)
    tail = y  # Laplace's continued fraction
    for k in range(_FRACTION_DEPTH, 0, -1):
        tail = y + k / 2 / tail
    return 1 / (math.sqrt(math.pi) * tail)


def _chebyshev_at_node(k: int, j: int) -> float:
    """T_k at node j. Whole turns are taken from the angle before it is rounded."""
    multiple = k * (2 * j + 1) % (4 * _TERMS)
    return math.cos(math.pi * multiple / (2 * _TERMS))


def _coefficients() -> tuple[float, ...]:
    """Of the powers of u, from the lowest."""
    table = [[_chebyshev_at_node(k, j) for j in range(_TERMS)] for k in range(_TERMS)]
    nodes = [_CENTRE * (1 + u) / (1 - u) for u in table[1]]  # as values of y
    values = np.array([(y + _CENTRE) * _erfcx_slowly(y) for y in nodes])
    series = [2 / _TERMS * math.fsum(values * row) for row in table]
    series[0] /= 2
    return tuple(chebyshev.cheb2poly(series).tolist())


_POWERS = _coefficients()
_EVEN_LOW = _POWERS[0:12:2]
_EVEN_HIGH = _POWERS[12::2]
_ODD_LOW = _POWERS[1:12:2]
_ODD_HIGH = _POWERS[13::2]


@helper
def _add_six_terms(value: float, s: float, c: tuple[float, ...]) -> float:
    """Six steps of Horner's rule."""
    return (((((value * s + c[5]) * s + c[4]) * s + c[3]) * s + c[2]) * s + c[1]) * s + c[0]


@helper
def erfcx(y: float) -> float:
    """For y >= 0. The even and the odd powers make two sums that need not wait for each other."""
    inverse = 1 / (y + _CENTRE)
    u = (y - _CENTRE) * inverse
    square = u * u
    even = _add_six_terms(_add_six_terms(0.0, square, _EVEN_HIGH), square, _EVEN_LOW)
    odd = _add_six_terms(_add_six_terms(0.0, square, _ODD_HIGH), square, _ODD_LOW)
    return (odd * u + even) * inverse
