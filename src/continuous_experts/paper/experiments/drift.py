"""The two panels of the journal's Figure 2."""

import numpy as np
import xarray as xr
from scipy.optimize import minimize

from ...special import lam
from ...storage import Variables, labelled
from ..maths.calculus import lone_drift


def _least(n: int) -> tuple[float, float, float]:
    """min D over [0, lambda(3n)]^2, by a grid and then descent, and where it is."""
    edge = float(lam(3 * n))
    a, b = np.meshgrid(*[np.linspace(1e-9, edge, 400)] * 2)
    start = np.argmin(lone_drift(a, b, n))
    found = minimize(  # type: ignore[call-overload]
        lambda x: lone_drift(x[0], x[1], n) / n, [a.flat[start], b.flat[start]],
        method="Nelder-Mead", bounds=[(1e-9, edge)] * 2, options={"xatol": 1e-10, "fatol": 1e-14},
    )  # fmt: skip
    return n * found.fun, found.x[0], found.x[1]


def run(seed: int, contours_at: int) -> xr.Dataset:
    sizes = np.rint(np.geomspace(10, 1e5, 17)).astype(int)
    edge = lam(3 * contours_at)
    a, b = np.linspace(6 / 7 * edge, edge, 150), np.linspace(1, 2 / 3 * edge, 150)
    least, at_a, at_b = np.transpose([_least(n) for n in sizes])
    variables: Variables = {
        "drift": (("b", "a"), lone_drift(a, b[:, None], contours_at), "D(a, b, ..., b)"),
        "least": ("n", least, "min D over the box"),
        "least_a": ("n", at_a, "a at the minimum"),
        "least_b": ("n", at_b, "b at the minimum"),
        "ceiling": (
            "n",
            1.5 * sizes * np.exp(lam(3 * sizes) ** 2 / 2),
            "a bound on |D| in the box",
        ),
    }
    coordinates = {"a": a, "b": b, "n": sizes}
    return xr.Dataset(labelled(variables), coordinates, {"contours_at": contours_at})
