"""Each rival's weights in plain NumPy and SciPy, from the whole history. No kernel is called."""

import numpy as np
from scipy.integrate import quad_vec
from scipy.optimize import brentq
from scipy.special import erfi, hyp1f1, logsumexp
from scipy.stats import binom


class Past:
    """The rounds before round t. `steps` are half the experts' gains over the player's."""

    def __init__(self, gains, weights, prior, horizon):
        self.gains, self.prior, self.horizon, self.t = gains, prior, horizon, len(gains) + 1
        self.steps = (gains - (weights * gains).sum(axis=1, keepdims=True)) / 2
        self.x, self.totals = self.steps.sum(axis=0), gains.sum(axis=0)
        self.variance, self.log_n = (self.steps**2).sum(axis=0), -np.log(prior.min())


def _m(z):
    return hyp1f1(-0.5, 0.5, z**2 / 2)


def _plus(x):
    return np.maximum(x, 0)


def _difference(x, denominator):
    return np.exp(_plus(x + 1) ** 2 / denominator) - np.exp(_plus(x - 1) ** 2 / denominator)


def _coins(past):
    coins, wealth = np.zeros(past.x.size), np.ones(past.x.size)
    for t, step in enumerate(past.steps, 1):
        coin = np.where(coins > 0, step, _plus(step))
        wealth, coins = wealth * (1 + coin * coins / (t + past.horizon / 2)), coins + coin
    return _plus(coins), wealth


def abnormal(past):
    y = (past.totals.max() - past.totals) / (2 * np.sqrt(np.sqrt(2) * past.t))

    def density(u):
        return np.expm1(_plus(u - y) ** 2 / 2)

    return density(brentq(lambda u: past.prior @ density(u) - 1, 0, 10, xtol=1e-15))


def adahedge(past):
    def soft_maximum(totals):
        if gap == 0:
            return totals.max()
        return gap / past.log_n * logsumexp(totals * past.log_n / gap, b=past.prior)

    gap, x = 0.0, np.zeros(past.x.size)
    for step in past.steps:
        gap, x = gap + soft_maximum(x + 2 * step) - soft_maximum(x), x + 2 * step
    return np.exp((x - x.max()) * past.log_n / gap)


def chernov_vovk(past):
    k = np.arange(1, np.ceil(np.sqrt(past.log_n)) + 2)[:, None]
    h, rates = k / np.sqrt(past.t), (np.arange(1, past.t + 1) ** -0.5).sum()
    return (np.sinh(h) / k**2 * np.exp(h * (past.x - k * rates / 2))).sum(axis=0)


def cover(past):
    left = past.horizon - past.t
    heads = np.arange(left + 1)
    ahead = past.x[0] - past.x[1] + 2 * heads - left
    first = binom.pmf(heads, left, 0.5) @ np.clip((ahead + 1) / 2, 0, 1)
    return np.array([first, 1 - first])


def erfi_betting(past):
    coins, root = _coins(past)[0], np.sqrt(past.t)
    return _m((coins - 1) / root) - _m((coins + 1) / root)


def normalhedge(past):
    share = _plus(past.x) / past.x.max()
    u = brentq(lambda u: past.prior @ np.exp(u * share**2) - np.e, 0, 50, xtol=1e-15)
    return share * np.exp(u * share**2)


def squint(past):
    return quad_vec(lambda eta: np.exp(eta * past.x - eta**2 * past.variance), 0, 0.5)[0]


def two_expert_anytime(past):
    gamma, root = brentq(_m, 1, 2, xtol=1e-15), np.sqrt(past.t)
    y = np.minimum(np.ptp(past.x) + np.array([1, -1]), gamma * root)
    u = y / 2 + root * _m(y / root) / (np.sqrt(2 * np.pi) * erfi(gamma / np.sqrt(2)))
    return np.where(past.x == past.x.min(), (u[0] - u[1]) / 2, 1 - (u[0] - u[1]) / 2)


# Weights over the prior, before normalising.
RULES = {
    "abnormal": abnormal,
    "adahedge": adahedge,
    "adanormalhedge": lambda past: _difference(past.x, 3 * (abs(past.steps).sum(axis=0) + 1)),
    "chernov-vovk": chernov_vovk,
    "coin-betting": lambda past: np.prod(_coins(past), axis=0),
    "cover": cover,
    "erfi-betting": erfi_betting,
    "follow-the-leader": lambda past: past.totals == past.totals.max(),
    "ml-poly": lambda past: _plus(past.x) / (1 + past.variance),
    "normalhedge": normalhedge,
    "normalhedge-dt": lambda past: _difference(past.x, 3 * past.t),
    "squint": squint,
    "two-expert-anytime": two_expert_anytime,
    "uniform": lambda past: 1,
}
