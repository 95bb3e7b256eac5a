"""The derivatives that the proofs use, as the paper writes them. Experts are on the last axis."""

from typing import Any

import numpy as np
from scipy.special import erfi

from ..._checks import Array


def phi_t(t: Any, x: Array) -> Array:
    return np.asarray(np.exp(np.maximum(x, 0) ** 2 / (2 * t)) / (2 * np.sqrt(t)))


def phi_xx(t: Any, x: Array) -> Array:
    """At x = 0, the limit from the right."""
    return np.where(x >= 0, -2 * phi_t(t, x), 0.0)


def sbht(t: Any, x: Array) -> Array:
    """Section 5's skewed backwards-heat term."""
    slope = erfi(np.maximum(x, 0) / np.sqrt(2 * t))
    slope = np.where(slope.any(axis=-1, keepdims=True), slope, 1.0)
    p = slope / slope.sum(axis=-1, keepdims=True)
    distance = 1 - 2 * p + (p**2).sum(axis=-1, keepdims=True)
    return np.asarray((phi_t(t, x) + phi_xx(t, x) * distance / 2).sum(axis=-1))


def lone_drift(a: Any, b: Any, n: float) -> Any:
    """Section 6's D at t = 1 and x = (a, b, ..., b), with Sigma = v v', v = (-1, 1, ..., 1)."""
    lone, herd = erfi(a / np.sqrt(2)), (n - 1) * erfi(b / np.sqrt(2))
    p = lone / (lone + herd)
    return (
        np.exp(a**2 / 2) * (1 - 4 * (1 - p) ** 2) + (n - 1) * np.exp(b**2 / 2) * (1 - 4 * p**2)
    ) / 2
