"""The ladder rule in the symbols of docs/ladder.md. It shares no code with the library."""

from collections.abc import Sequence

import numpy as np
from scipy.special import logsumexp, softmax

from ..._checks import Array
from .formulas import mp

B = 2


def weights(
    t: float, passed: float, gains: Sequence[float], prior: Sequence[float], learners: int
) -> list[float]:
    """In 60 digits. The time that has `passed` is t, or t - 1 in round t."""
    theta = B / mp.sqrt(t)
    mixed = mp.zeros(len(prior), 1)
    for k in range(1, learners + 1):
        tilted = mp.matrix([p * mp.exp(k * theta * x) for p, x in zip(prior, gains, strict=True)])
        score = mp.log(sum(tilted)) / (k * theta) - k * theta * passed / 2
        mixed += mp.exp(theta * score) / (k * (k + 1)) * tilted / sum(tilted)
    return [float(weight) for weight in mixed / sum(mixed)]


def bound(eps: float, learners: int) -> float:
    """Over sqrt t, in 60 digits."""
    each = [
        -mp.log(eps) / (k * B) + mp.mpf(k + 1) * B / 2 + (mp.log(k * (k + 1)) + mp.mpf(1) / 3) / B
        for k in range(1, learners + 1)
    ]
    return float(-mp.log(sum(mp.exp(-B * one) for one in each)) / B)


def _scores(t: Array, gains: Array, learners: int) -> tuple[Array, Array]:
    """By [..., k]: the logarithms of the master's weights, unscaled; and the learners' weights."""
    k = np.arange(1, learners + 1)
    theta = B / np.sqrt(t)[..., None]
    exponents = (k * theta)[..., None] * gains[..., None, :] - np.log(gains.shape[-1])
    log_q = logsumexp(exponents, axis=-1) / k - k * B**2 / 2 - np.log(k * (k + 1))
    return log_q, softmax(exponents, axis=-1)


def height(t: Array, gains: Array, learners: int) -> Array:
    """The potential H in continuous time, under the uniform prior. `gains` is [..., expert]."""
    log_q, _ = _scores(t, gains, learners)
    return np.asarray(logsumexp(log_q, axis=-1) * np.sqrt(t) / B)


def curvature(t: Array, gains: Array, learners: int, sigma: Array) -> Array:
    """The Hessian of H, summed against the correlation matrix."""
    k = np.arange(1, learners + 1)
    log_q, hedges = _scores(t, gains, learners)
    q = softmax(log_q, axis=-1)
    played = (q[..., None] * hedges).sum(axis=-2)

    def variance(p: Array) -> Array:
        return np.asarray((p @ sigma * p).sum(axis=-1))

    own = (q * (k - (k - 1) * variance(hedges))).sum(axis=-1)
    return np.asarray(B / np.sqrt(t) * (own - variance(played)))
