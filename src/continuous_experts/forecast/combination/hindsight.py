"""The best fixed convex mix of experts, found after the fact. Errors are (rows, experts)."""

from typing import Any

import numpy as np
from scipy.optimize import minimize, nnls

from ..._checks import Array
from .losses import Loss

_SMOOTHING = (1e-1, 1e-3, 1e-5)  # widths of a loss's rounded kink, over the mean loss
_SINGLE_EXPERTS = 100  # the best so many are tried as starting points


def best_mix(errors: Array, loss: Loss) -> Array:
    """The weights w on the simplex that minimise the loss of errors @ w, for a built-in loss.

    Exact for the square loss. The others are smoothed at their kink, less and less.
    """
    weights = least_squares(errors.T @ errors)
    if loss.curvature or weights.size == 1:
        return weights
    return _refined(weights, errors, loss)


def least_squares(gram: Array) -> Array:
    """The same for the square loss, from errors.T @ errors alone."""
    n = len(gram)
    sizes = np.sqrt(gram.diagonal())
    if not sizes.all():  # some expert is perfect
        return np.eye(1, n, int(sizes.argmin()))[0, :]
    # Scaling each expert by its own size keeps one wild column from hiding the others.
    values, vectors = np.linalg.eigh(gram / sizes / sizes[:, None])
    root = np.sqrt(values.clip(0))[:, None] * vectors.T  # root.T @ root is the scaled gram
    # Least squares with w >= 0 and a penalty on sum w - 1 finds the right direction exactly.
    system = np.vstack([root, sizes.min() / sizes])
    wanted = np.append(np.zeros(n), 1)
    weights = nnls(system, wanted, maxiter=100 * n)[0] / sizes
    return np.asarray(weights / weights.sum())


def _refined(weights: Array, errors: Array, loss: Loss) -> Array:
    """From the best of these weights and the single experts, for a loss with a kink."""
    rows, n = errors.shape

    def mean_loss(mix: Array) -> float:
        return float(loss(errors @ mix, np.zeros(1)).mean())

    def smoothed(mix: Array, unit: float, width: float) -> tuple[float, Array]:
        """The mean loss over `unit`, with a parabola in place of its kink; and its gradient."""
        error = errors @ mix / unit
        slope = np.clip(error / width, -loss.under, loss.over)
        value = np.mean(slope * (error - slope * width / 2))
        return float(value), slope @ errors / (rows * unit)

    squares = np.einsum("ij,ij->j", errors, errors)
    singles = np.eye(n)[np.argsort(squares)[:_SINGLE_EXPERTS]]
    best = min([weights, *singles], key=mean_loss)
    sums_to_one: Any = {"type": "eq", "fun": lambda w: w.sum() - 1, "jac": lambda w: np.ones(n)}
    for width in _SMOOTHING:
        unit = mean_loss(best)
        if unit == 0:
            break
        solution = minimize(
            smoothed,
            best,
            args=(unit, width),
            method="SLSQP",
            jac=True,
            bounds=[(0, 1)] * n,
            constraints=sums_to_one,
            options={"ftol": 1e-10, "maxiter": 200},
        )
        found = solution.x.clip(0)
        best = min([best, found / found.sum()], key=mean_loss)
    return best
