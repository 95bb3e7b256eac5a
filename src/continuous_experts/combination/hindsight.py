"""The best fixed convex mix of experts, found after the fact."""

from typing import Any

import numpy as np
from scipy.optimize import minimize, nnls

from .._checks import Array
from .losses import Loss


def best_mix(errors: Array, loss: Loss) -> Array:
    """The weights w on the simplex that minimise the loss of errors @ w, for a built-in loss.

    Exact for the square loss. The others are smoothed at their kink, less and less.
    """
    weights = least_squares(errors.T @ errors)
    return weights if loss.curvature or weights.size == 1 else _refined(weights, errors, loss)


def least_squares(gram: Array) -> Array:
    """The same for the square loss, from the errors' products alone."""
    # Scaling each expert by its own size keeps one wild column from hiding the others.
    n, sizes = len(gram), np.sqrt(gram.diagonal())
    if not sizes.all():
        return np.eye(n)[sizes.argmin()]  # type: ignore[no-any-return]
    values, vectors = np.linalg.eigh(gram / sizes / sizes[:, None])
    factor = np.sqrt(values.clip(0))[:, None] * vectors.T
    # Least squares with w >= 0 and a penalty on sum w - 1 finds the right direction exactly.
    system = np.vstack([factor, sizes.min() / sizes])
    weights = nnls(system, np.eye(1, len(system), len(factor))[0], maxiter=100 * n)[0] / sizes
    return np.asarray(weights / weights.sum())


def _refined(weights: Array, errors: Array, loss: Loss) -> Array:
    (rows, n), sizes = errors.shape, np.einsum("ij,ij->j", errors, errors)

    def exact(w: Array) -> float:
        return float(loss(errors @ w, np.zeros(1)).mean())

    def smoothed(w: Array, unit: float, width: float) -> tuple[float, Array]:
        error = errors @ w / unit
        slope = np.clip(error / width, -loss.under, loss.over)
        return float(np.mean(slope * (error - slope * width / 2))), slope @ errors / (rows * unit)

    total: Any = {"type": "eq", "fun": lambda w: w.sum() - 1, "jac": lambda w: np.ones(n)}
    best = min([weights, *np.eye(n)[np.argsort(sizes)[:100]]], key=exact)
    for width in (1e-1, 1e-3, 1e-5):
        if not (unit := exact(best)):
            break
        found = minimize(
            smoothed, best, (unit, width), "SLSQP", jac=True, bounds=[(0, 1)] * n,
            constraints=total, options={"ftol": 1e-10, "maxiter": 200},
        ).x.clip(0)  # fmt: skip
        best = min([best, found / found.sum()], key=exact)
    return best
