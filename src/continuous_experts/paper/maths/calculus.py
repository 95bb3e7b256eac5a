"""The derivatives that the proofs use, as the paper writes them. Experts are on the last axis."""

import numpy as np
from scipy.special import erfi

from ..._checks import Array


def phi_t(t: float, x: Array) -> Array:
    """The derivative of phi in t (Lemma A.2)."""
    return np.asarray(np.exp(np.maximum(x, 0) ** 2 / (2 * t)) / (2 * np.sqrt(t)))


def phi_xx(t: float, x: Array) -> Array:
    """The second derivative of phi in x (Lemma A.2). At x = 0, it is the limit from the right."""
    return np.where(x >= 0, -2 * phi_t(t, x), 0.0)


def sbht(t: float, x: Array) -> Array:
    """Section 5's skewed backwards-heat term: the drift of Phi, if the experts are independent."""
    slope = erfi(np.maximum(x, 0) / np.sqrt(2 * t))
    slope = np.where(slope.any(axis=-1, keepdims=True), slope, 1.0)  # all 0 means uniform
    p = slope / slope.sum(axis=-1, keepdims=True)
    variance = 1 - 2 * p + (p**2).sum(axis=-1, keepdims=True)  # of each regret: |e_i - p|^2
    return np.asarray((phi_t(t, x) + phi_xx(t, x) * variance / 2).sum(axis=-1))


def lone_drift(a: float | Array, b: float | Array, n: float) -> Array:
    """Section 6's drift D, when one expert loses whatever the other n - 1 gain.

    That is Sigma = v v' with v = (-1, 1, ..., 1). It is taken at t = 1 and x = (a, b, ..., b).
    """
    lone_slope = erfi(a / np.sqrt(2))
    herd_slope = (n - 1) * erfi(b / np.sqrt(2))
    p = lone_slope / (lone_slope + herd_slope)  # the lone expert's weight
    lone = np.exp(a**2 / 2) * (1 - 4 * (1 - p) ** 2)
    herd = (n - 1) * np.exp(b**2 / 2) * (1 - 4 * p**2)
    return np.asarray((lone + herd) / 2)
