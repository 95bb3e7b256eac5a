"""Exact values of games against fair noise. Every player's expected gain there is 0."""

import math

import numpy as np
from scipy.integrate import quad
from scipy.special import betainc, log_ndtr


def expected_maximum(n: float) -> float:
    """E max of n independent standard normals."""
    above = quad(lambda x: -np.expm1(n * log_ndtr(x)), 0, 12, points=range(1, 12))[0]
    return above - quad(lambda x: np.exp(n * log_ndtr(-x)), 0, 12)[0]


def fair_coins(n: int, k: int, rounds: int) -> float:
    """The expected k-th largest of n independent sums of fair signs."""
    heads = np.arange(1, rounds + 1)
    reach = betainc(heads, rounds - heads + 1, 0.5)  # P(one expert has at least so many heads)
    return float(2 * betainc(k, n - k + 1, reach).sum() - rounds)


def comb(n: int, rounds: int) -> float:
    """E max G against the comb, by following the distribution of the sorted gaps."""
    teeth = 1 - 2 * (np.arange(n) % 2)
    gaps: np.ndarray = np.zeros((1, n), dtype=np.int64)
    chance: np.ndarray = np.ones(1)
    total = 0.0
    for _ in range(rounds):
        moved = np.sort(np.vstack([gaps + teeth, gaps - teeth]))
        chance = np.tile(chance / 2, 2)
        total -= (chance * moved[:, 0]).sum()
        moved -= moved[:, :1]
        keys = np.ravel_multi_index(tuple(moved.T), (2 * rounds + 1,) * n)
        _, first, position = np.unique(keys, return_index=True, return_inverse=True)
        gaps, chance = moved[first], np.bincount(position, chance)
    return total


def floor(n: int, rounds: int) -> float:
    """Regret that no player can avoid: the larger of fair coins' and Cover's value, E|S_T|."""
    half = (rounds + 1) // 2
    return max(fair_coins(n, 1, rounds), 2 * half * math.comb(2 * half, half) / 4**half)
