"""The best fixed convex mix of experts, found after the fact."""

import numpy as np
from scipy.optimize import minimize, nnls

from .._checks import Array
from .losses import Loss


def best_mix(errors: Array, loss: Loss) -> Array:
    """The weights w on the simplex that minimise the loss of errors @ w, for a built-in loss.

    Exact for the square loss. The others are smoothed at their kink, less and less.
    """
    rows, n = errors.shape
    # Scaling each expert by its own size keeps one wild column from hiding the others.
    sizes = np.sqrt(np.einsum("ij,ij->j", errors, errors) / rows)
    if not sizes.all():
        return np.eye(1, n, int(sizes.argmin()))[0]
    blocks = (errors[first : first + 20_000] / sizes for first in range(0, rows, 20_000))
    factor = np.linalg.qr(np.vstack([np.linalg.qr(block, "r") for block in blocks]), "r")
    # Least squares with w >= 0 and a penalty on sum w - 1 finds the right direction exactly.
    system = np.vstack([factor / np.sqrt(rows), sizes.min() / sizes])
    weights = nnls(system, np.eye(1, len(system), len(factor))[0], maxiter=100 * n)[0] / sizes
    weights /= weights.sum()
    if loss.curvature or n == 1:
        return weights

    def exact(w: Array) -> float:
        return float(loss(errors @ w, np.zeros(1)).mean())

    def smoothed(w: Array, unit: float, width: float) -> tuple[float, Array]:
        error = errors @ w / unit
        slope = np.clip(error / width, -loss.under, loss.over)
        return float(np.mean(slope * (error - slope * width / 2))), slope @ errors / (rows * unit)

    total = {"type": "eq", "fun": lambda w: w.sum() - 1, "jac": lambda w: np.ones(n)}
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
