"""Exact values of games against fair noise.

Every player's expected gain there is 0, so its expected regret is the best expert's expected gain.
"""

import math

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import quad
from scipy.special import betainc, log_ndtr

_FAR = 12  # a normal passes it with a chance of 2e-33


def expected_maximum(n: float) -> float:
    """E max of n independent standard normals."""

    def chance_above(x: float) -> float:
        return float(-np.expm1(n * log_ndtr(x)))

    def chance_below_minus(x: float) -> float:
        return float(np.exp(n * log_ndtr(-x)))

    positive_part, _ = quad(chance_above, 0, _FAR, points=range(1, _FAR))
    negative_part, _ = quad(chance_below_minus, 0, _FAR)
    return positive_part - negative_part


def fair_coins(n: int, k: int, rounds: int) -> float:
    """The expected k-th largest of n independent sums of fair signs."""
    heads = np.arange(1, rounds + 1)
    one_reaches = betainc(heads, rounds - heads + 1, 0.5)  # P(an expert has so many heads, or more)
    k_reach = betainc(k, n - k + 1, one_reaches)  # P(k of the n do, or more)
    return float(2 * k_reach.sum() - rounds)


def comb(n: int, rounds: int) -> float:
    """The best expert's expected gain against the comb.

    In each round a fair coin lets either the odd or the even ranks win. So it is enough to follow
    the distribution of how far each rank is behind the leader.
    """
    teeth = 1 - 2 * (np.arange(n) % 2)
    behind: NDArray[np.int64] = np.zeros((1, n), dtype=np.int64)  # [state, rank]
    chances = np.ones(1)  # of each state
    leaders_gain = 0.0
    for _ in range(rounds):
        behind = np.sort(np.vstack([behind + teeth, behind - teeth]))
        chances = np.tile(chances / 2, 2)
        leaders_gain -= (chances * behind[:, 0]).sum()
        behind = behind - behind[:, :1]

        # Equal states are merged, or their number would double in each round.
        keys = np.ravel_multi_index(tuple(behind.T), (2 * rounds + 1,) * n)
        _, distinct, merged_into = np.unique(keys, return_index=True, return_inverse=True)
        behind = behind[distinct]
        chances = np.asarray(np.bincount(merged_into, chances), dtype=float)
    return leaders_gain


def floor(n: int, rounds: int) -> float:
    """Regret that no player can avoid: that against fair coins, or Cover's value if it is more."""
    half = (rounds + 1) // 2
    covers_value = 2 * half * math.comb(2 * half, half) / 4**half  # E|S_T|, for a simple walk S
    return max(fair_coins(n, 1, rounds), float(covers_value))
