"""Does Section 5's rule keep lambda(3n) sqrt t against fair coins, in discrete time?

It is played in two ways: with finite differences (`worst_ratio`), and with the derivative
(`derivative_ratio`). Paths of the same number have the same coins.
"""

import xarray as xr

from ...adversaries.noise import CoinFlips
from ...algorithms.derivative import Derivative
from ...algorithms.hypergeometric import Unhalved
from ...game import simulate
from ...special import lam
from ...storage import stack
from . import Size


def run(
    seed: int, sizes: list[Size], rounds: int, derivative_sizes: list[Size] | None = None
) -> xr.Dataset:
    differences = _play(Unhalved(), seed, sizes, rounds)
    derivative = _play(Derivative(), seed, derivative_sizes or sizes, rounds)
    both = differences.merge(derivative["worst_ratio"].rename("derivative_ratio"), join="outer")
    return both.assign_attrs(rounds=rounds)


def _play(rule: Unhalved | Derivative, seed: int, sizes: list[Size], rounds: int) -> xr.Dataset:
    """Each path's largest regret / lambda(3n) sqrt t, and its round."""
    by_n = {}
    for size in sizes:
        n = size["n"]
        games = simulate(rule, CoinFlips(), n, rounds, size["paths"], seed, eps=[], checkpoints=1)
        games["worst_ratio"] *= lam(3 * n - 1) / lam(3 * n)  # from the rule's own yardstick
        by_n[n] = games[["worst_ratio", "worst_t"]]
    return stack(by_n, "n", "number of experts")
