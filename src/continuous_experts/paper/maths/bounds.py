"""Closed forms of bounds on regret over sqrt t, which claims, tables and figures share."""

import numpy as np
from numpy.typing import ArrayLike

from ..._checks import Array


def anytime_mwu(n: ArrayLike) -> Array:
    """Theorem 3.4, on regret to the best of n experts."""
    return np.asarray(2 * np.sqrt(np.log(n)))


def ladder(eps: Array) -> Array:
    """Our N.9, on eps-quantile regret."""
    s = np.sqrt(-2 * np.log(eps))
    return np.asarray(s + 3 / 2 + np.log(s + 3))


def nested_free_of_n(eps: Array) -> Array:
    """Our N.2, on eps-quantile regret."""
    return np.asarray(np.sqrt(5 - 5 * np.log(eps)))


def nested_root_2(eps: Array) -> Array:
    """Our N.4, on eps-quantile regret."""
    s = np.sqrt(-2 * np.log(eps))
    return np.asarray(s + 2 + 4 * np.log(s + 2))
