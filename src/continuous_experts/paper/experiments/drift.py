"""The two panels of the journal's Figure 2: the drift D(a, b, ..., b) of Section 6."""

from typing import NamedTuple

import numpy as np
import xarray as xr
from scipy.optimize import minimize

from ...special import lam
from ...storage import Variables, labelled
from ..maths.calculus import lone_drift

_SIZES = np.rint(np.geomspace(10, 1e5, 17)).astype(int)  # four to a decade
_NEAR_ZERO = 1e-9  # at a = b = 0, the player's weights are 0 / 0
_SEARCH_POINTS = 400  # along each side of the box
_CONTOUR_POINTS = 150


class _Minimum(NamedTuple):
    drift: float
    a: float
    b: float


def _least_drift(n: int) -> _Minimum:
    """Over the box [0, lambda(3n)]^2, by a grid and then descent."""
    edge = float(lam(3 * n))
    side = np.linspace(_NEAR_ZERO, edge, _SEARCH_POINTS)
    a, b = np.meshgrid(side, side)
    start = np.argmin(lone_drift(a, b, n))
    found = minimize(  # type: ignore[call-overload]
        lambda point: lone_drift(point[0], point[1], n) / n,
        [a.flat[start], b.flat[start]],
        method="Nelder-Mead",
        bounds=[(_NEAR_ZERO, edge)] * 2,
        options={"xatol": 1e-10, "fatol": 1e-14},
    )
    return _Minimum(n * found.fun, *found.x)


def run(seed: int, contours_at: int) -> xr.Dataset:
    """`contours_at` is the n of the left panel."""
    edge = lam(3 * contours_at)
    a = np.linspace(6 / 7 * edge, edge, _CONTOUR_POINTS)  # the corner in which D is lowest
    b = np.linspace(1, 2 / 3 * edge, _CONTOUR_POINTS)
    minima = [_least_drift(n) for n in _SIZES]
    # Each expert adds exp(x^2 / 2) / 2, times a factor in [-3, 1].
    ceiling = 1.5 * _SIZES * np.exp(lam(3 * _SIZES) ** 2 / 2)
    variables: Variables = {
        "drift": (("b", "a"), lone_drift(a, b[:, None], contours_at), "D(a, b, ..., b)"),
        "least": ("n", [least.drift for least in minima], "min D over the box"),
        "least_a": ("n", [least.a for least in minima], "a at the minimum"),
        "least_b": ("n", [least.b for least in minima], "b at the minimum"),
        "ceiling": ("n", ceiling, "a bound on |D| in the box"),
    }
    coordinates = {"a": a, "b": b, "n": _SIZES}
    return xr.Dataset(labelled(variables), coordinates, attrs={"contours_at": contours_at})
