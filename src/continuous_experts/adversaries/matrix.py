"""A correlation matrix of the user's, as a covariance process."""

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Array, numbers
from ..state import Game, State
from .base import Covariance, Loadings, constant

_ROUNDING = 1e-6  # a matrix may have been typed, or kept in single precision


class Correlations(Covariance):
    """Sigma is this matrix at all times."""

    def __init__(self, matrix: ArrayLike) -> None:
        sigma = numbers("a correlation matrix", matrix)
        _require_correlations(sigma)
        variances, directions = np.linalg.eigh(sigma)
        if variances[0] < -_ROUNDING * len(sigma):
            raise ValueError(
                "a correlation matrix must be positive semi-definite; "
                f"this has the eigenvalue {variances[0]:.3g}"
            )
        kept = variances > variances[-1] * 1e-13
        shared = (directions[:, kept] * np.sqrt(variances[kept])).T
        self.name = "matrix"
        self.factors = len(shared)
        self.own_noise = False
        self.is_identity = bool(np.array_equal(sigma, np.eye(len(sigma))))
        self._shared = shared / np.linalg.norm(shared, axis=0)

    def objection(self, game: Game) -> str | None:
        n = self._shared.shape[1]
        return None if game.n == n else f"is {n} by {n}, so n must be {n}"

    @constant
    def loadings(self, state: State, weights: Array) -> Loadings:
        return 0.0, self._shared


def _require_correlations(sigma: Array) -> None:
    if sigma.ndim != 2 or len(sigma) != sigma.shape[1] or not np.isfinite(sigma).all():
        raise ValueError(f"a correlation matrix must be square and finite; got shape {sigma.shape}")
    if not np.allclose(sigma, sigma.T, rtol=0, atol=_ROUNDING):
        raise ValueError("a correlation matrix must be symmetric")
    if not np.allclose(sigma.diagonal(), 1, rtol=0, atol=_ROUNDING):
        raise ValueError(
            "a correlation matrix has 1 on its diagonal, as each expert's variance is 1. "
            "Divide a covariance matrix by the outer product of its standard deviations."
        )
