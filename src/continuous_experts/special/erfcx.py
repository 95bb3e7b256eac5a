"""exp(y^2) erfc(y), for kernels: one polynomial, so that it vectorises."""

import math

import numpy as np
from numpy.polynomial import chebyshev

from .._jit import helper

_CENTRE, _DEGREE = 3.75, 23


def _slowly(y: float) -> float:
    if y < 1.5:
        return math.exp(y * y) * math.erfc(y)
    tail = y  # Laplace's continued fraction
    for k in range(200, 0, -1):
        tail = y + k / 2 / tail
    return 1 / (math.sqrt(math.pi) * tail)


def _coefficients() -> tuple[float, ...]:
    """Of (y + c) erfcx(y) in u = (y - c) / (y + c), which maps y >= 0 onto [-1, 1)."""
    size = _DEGREE + 1
    # Whole multiples are reduced before they are rounded, and sums are exact.
    cosines = [
        [math.cos(math.pi * (k * (2 * j + 1) % (4 * size)) / (2 * size)) for j in range(size)]
        for k in range(size)
    ]
    nodes = [_CENTRE * (1 + u) / (1 - u) for u in cosines[1]]
    values = np.array([(y + _CENTRE) * _slowly(y) for y in nodes])
    series = [2 / size * math.fsum(values * row) for row in cosines]
    return tuple(chebyshev.cheb2poly([series[0] / 2, *series[1:]]).tolist())


_C = _coefficients()


@helper
def _six_terms(value: float, s: float, c: tuple[float, ...]) -> float:
    return (((((value * s + c[5]) * s + c[4]) * s + c[3]) * s + c[2]) * s + c[1]) * s + c[0]


_EVEN_LOW, _EVEN_HIGH, _ODD_LOW, _ODD_HIGH = _C[0:12:2], _C[12::2], _C[1:12:2], _C[13::2]


@helper
def erfcx(y: float) -> float:
    """For y >= 0."""
    inverse = 1 / (y + _CENTRE)
    u = (y - _CENTRE) * inverse
    even = _six_terms(_six_terms(0.0, u * u, _EVEN_HIGH), u * u, _EVEN_LOW)
    odd = _six_terms(_six_terms(0.0, u * u, _ODD_HIGH), u * u, _ODD_LOW)
    return (odd * u + even) * inverse
