"""The eps-quantile of a regret vector: the regret to the expert who ends the best fraction eps."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._checks import Array, fractions, numbers
from .._jit import Matrix

MASS_ROUNDING = 1e-12
"""A sum of prior masses that falls short of eps by less than this fraction reaches it."""


def quantile(eps: ArrayLike, x: ArrayLike) -> Array:
    """The ceil(eps n)-th largest of the n entries on the last axis of x, for eps in (0, 1].

    `eps` broadcasts against the other axes. An eps within rounding of k / n counts as k / n.

    Parameters
    ----------
    eps : array_like
        The fraction of the entries.
    x : array_like of shape (..., n)

    Returns
    -------
    float or ndarray

    Examples
    --------
    >>> float(quantile(0.07, range(100)))
    93.0
    """
    x = numbers("x", x)
    if x.ndim == 0 or x.shape[-1] == 0:
        raise ValueError(f"x needs at least one entry on its last axis; got shape {x.shape}")
    n = x.shape[-1]
    index = n - rank(eps, n)
    shape = np.broadcast_shapes(index.shape, x.shape[:-1])
    ascending = np.broadcast_to(np.sort(x), (*shape, n))
    chosen = np.take_along_axis(ascending, np.broadcast_to(index, shape)[..., None], axis=-1)
    return chosen[..., 0][()]  # [()] makes a number of an array with no axes


def rank(eps: ArrayLike, n: int) -> NDArray[np.int64]:
    """ceil(eps n), as meant: in floating point, 0.07 * 100 is a little above 7."""
    is_single_precision = np.asarray(eps).dtype == np.float32
    rounding = np.finfo(np.float32).eps if is_single_precision else 4 * np.finfo(float).eps
    product: Array = fractions(eps) * n
    nearest = np.maximum(np.rint(product), 1)
    is_whole = np.abs(product - nearest) <= rounding * product
    return np.where(is_whole, nearest, np.ceil(product)).astype(np.int64)


def ranked(regret: Matrix, prior: Array) -> tuple[Matrix, Matrix]:
    """Each row's regret from the largest down, and the prior mass of the experts down to each.

    The first is the quantile regret at the second, as eps. Both have the shape (rows, n).
    """
    order = np.argsort(-regret)
    mass = np.minimum(np.cumsum(prior[order], axis=1), 1.0)
    return np.take_along_axis(regret, order, axis=1), mass


def quantile_under_prior(regret: Matrix, prior: Array, eps: Array) -> Matrix:
    """The regret to the first expert, from the best down, with whom the prior mass reaches eps.

    From `regret` (rows, n), `prior` (n,) and `eps` (k,) in any order, it gives (rows, k).

    >>> regret, prior = np.array([[5.0, 9.0, 1.0]]), np.array([0.3, 0.1, 0.6])
    >>> quantile_under_prior(regret, prior, np.array([0.1, 0.4, 0.5]))
    array([[9., 5., 1.]])
    """
    n = prior.size
    if (prior == prior[0]).all():  # a rank is exact, where a long sum of 1 / n is not
        return np.sort(regret)[:, n - rank(eps, n)]
    descending, mass = ranked(regret, prior)
    # The last expert reaches every eps, whatever the rounding in the total mass.
    passed_over = _count_below(mass[:, :-1], eps * (1 - MASS_ROUNDING))
    return np.take_along_axis(descending, passed_over, axis=1)


def _count_below(values: Matrix, levels: Array) -> NDArray[np.intp]:
    """For each row, how many of its values are below each level: (rows, levels).

    The levels cut the line into bins. Counting by bin needs no array of (rows, values, levels).
    """
    rows, bins = len(values), levels.size + 1
    ascending = np.sort(levels)
    bin_in_row = np.searchsorted(ascending, values, side="right")
    bin_overall = bin_in_row + bins * np.arange(rows)[:, None]
    histogram = np.bincount(bin_overall.ravel(), minlength=rows * bins).reshape(rows, bins)
    return histogram.cumsum(axis=1)[:, np.searchsorted(ascending, levels)]
