"""Each rule in a few lines of NumPy, as it is written on paper.

A rule takes the time t and the regret so far, with an entry for each expert, and gives the weights.
These are for reading: the library's own are compiled, take a prior, and do not overflow.
tests/paper/test_rules.py holds the two equal.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.special import erfi, logsumexp, softmax

from .._checks import Array


def normalised(weights: Array) -> Array:
    """The weights, scaled to sum to 1. If all are 0, they are made equal."""
    if not weights.any():
        weights = np.ones(weights.size)
    return weights / float(weights.sum())


def mwu_fixed(horizon: float, regret: Array) -> Array:
    """Multiplicative weights, for a known horizon T (Theorem 3.4)."""
    eta = np.sqrt(2 * np.log(regret.size) / horizon)
    return normalised(np.exp(eta * regret))


def mwu_anytime(t: float, regret: Array) -> Array:
    """Multiplicative weights, with a rate that decays (Theorem 3.4)."""
    eta = np.sqrt(np.log(regret.size) / t)
    return normalised(np.exp(eta * regret))


def phi(t: float, x: Array) -> Array:
    """The potential of one expert: sqrt(t) M0(max(x, 0)^2 / 2t)."""
    a = np.maximum(x, 0) ** 2 / (2 * t)
    m0 = np.exp(a) - np.sqrt(np.pi * a) * erfi(np.sqrt(a))
    return np.asarray(np.sqrt(t) * m0)


def hypergeometric_continuous(t: float, regret: Array) -> Array:
    """In proportion to the slope of phi at regret / 2 (Theorem 4.5)."""
    x = regret / 2
    return normalised(erfi(np.maximum(x, 0) / np.sqrt(2 * t)))


def hypergeometric(t: float, regret: Array) -> Array:
    """In rounds, a difference takes the place of the slope (Theorem 4.6)."""
    x = regret / 2
    return normalised(phi(t, x - 1) - phi(t, x + 1))


def unhalved(t: float, regret: Array) -> Array:
    """In proportion to the slope of phi at the regret itself (Theorem 5.2)."""
    return normalised(erfi(np.maximum(regret, 0) / np.sqrt(2 * t)))


def derivative(t: float, regret: Array, shift: float = 0) -> Array:
    """Theorem 5.2's weights, played in rounds, on a clock that starts at `shift`."""
    return unhalved(t + shift, regret)


# The rest is ours, and not the paper's: docs/ladder.md and docs/nested-hedge.md.


def ladder(t: float, regret: Array, passed: float, learners: int = 3) -> Array:
    """Hedge at the rates theta, 2 theta and so on, under a master that charges more for speed.

    The time that has `passed` is t in continuous time, and t - 1 in round t.
    """
    k = np.arange(1, learners + 1)
    theta = 2 / np.sqrt(t)
    scores = np.outer(k * theta, regret)  # [learner, expert]
    soft_maximum = (logsumexp(scores, axis=1) - np.log(regret.size)) / (k * theta)
    q = normalised(np.exp(theta * (soft_maximum - k * theta * passed / 2)) / (k * (k + 1)))
    return np.asarray(q @ softmax(scores, axis=1))


def plain_hedge(t: float, regret: Array, b: float = 1.4) -> Array:
    """Multiplicative weights, at a rate that does not depend on n."""
    return normalised(np.exp(b / np.sqrt(t) * regret))


class Learners(NamedTuple):
    """Nested Hedge's schedule at one time. Each array has an entry for each learner."""

    b: float  # the master's rate is theta = b / sqrt(t)
    shares: Array  # w
    speeds: Array  # eta / theta
    costs: Array  # C


def nested_hedge(t: int, regret: Array, schedule: Callable[[int], Learners]) -> Array:
    """Several learners play Hedge, and a master plays Hedge over them."""
    now, before = schedule(t), schedule(t - 1)
    theta = now.b / np.sqrt(t)
    eta = theta * now.speeds
    scores = np.outer(eta, regret)  # [learner, expert]
    p = softmax(scores, axis=1)  # each learner's weights
    soft_maximum = (logsumexp(scores, axis=1) - np.log(regret.size)) / eta
    q = normalised(now.shares * np.exp(theta * (soft_maximum - before.costs)))
    return np.asarray(q @ p)


def free_of_n(t: int, learners: int = 3) -> Learners:
    """The schedule of `nested-hedge`. Three learners serve up to n = 2^64."""
    k = np.arange(1.0, learners + 1)
    return Learners(b=np.sqrt(3), shares=2**-k, speeds=k, costs=k * np.sqrt(3 * t))


def holders(t: int, b: float, shares: Array, c: Array, V: Array, rho: Array) -> Learners:
    """Learners that hold their rate while their phase v is below V."""
    if t == 0:
        return Learners(b, shares, speeds=np.ones(c.size), costs=np.zeros(c.size))
    tie = 1e-12  # where a phase is exactly 1 or V, rounding must not put it just below
    periods = np.floor(np.log(c * np.sqrt(t)) / np.log(rho) + tie)
    v = c * np.sqrt(t) / rho**periods  # in [1, rho)
    kappa = (V - 1) ** 2 / (rho - 1)
    costs = b * np.sqrt(t) * (1 + ((np.minimum(v, V) - 1) ** 2 + kappa) / (2 * v))
    return Learners(b, shares, speeds=np.where(v < V - tie, v, 1), costs=costs)


def root_2(t: int, n: float) -> Learners:
    """The schedule of `nested-hedge-sqrt2`: rho (rho - 1) holders of each period rho."""
    periods = range(2, int(np.sqrt(2 * np.log(n))) + 3)
    pairs = [(rho, c) for rho in periods for c in range(1, rho * (rho - 1) + 1)]
    rho, c = np.array(pairs, dtype=float).T
    return holders(t, b=1, shares=(rho * (rho - 1)) ** -2, c=c, V=rho, rho=rho)


def tuned(t: int, n: float, m: int) -> Learners:
    """The schedule of `nested-hedge-tuned`: 2m holders, staggered by the ratio r."""
    V = m + 2
    r = V ** (1 / m)
    b = np.sqrt(2 * np.log(n) / (V**2 / r - 2 * V / (V + 1)))
    c = r ** np.arange(2 * m)
    each = np.ones(2 * m)
    return holders(t, b, shares=each / (2 * m), c=c, V=V * each, rho=V**2 * each)
