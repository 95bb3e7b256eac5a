"""Does Section 5's rule keep lambda(3n) sqrt t against fair coins, in discrete time?

It is played in two ways: with finite differences (`worst_ratio`), and with the derivative
(`derivative_ratio`). Paths of the same number have the same coins.
"""

import xarray as xr

from ..._checks import Array
from ...adversaries.noise import CoinFlips
from ...algorithms.base import Algorithm
from ...algorithms.derivative import Derivative
from ...algorithms.hypergeometric import Unhalved
from ...game import simulate
from ...special import lam
from ...state import Game
from ...storage import stack

Sizes = list[dict[str, int]]  # each with its n and its paths


class _Differences(Unhalved):
    name = Unhalved.name

    def factor(self, game: Game, eps: Array) -> float:
        return float(lam(3 * game.experts))


class _Derivative(Derivative):
    name = Derivative.name

    def factor(self, game: Game, eps: Array) -> float:
        return float(lam(3 * game.experts))


def _play(rule: Algorithm, seed: int, sizes: Sizes, rounds: int) -> xr.Dataset:
    runs = {
        size["n"]: simulate(
            rule, CoinFlips(), size["n"], rounds, size["paths"], seed, checkpoints=1
        )
        for size in sizes
    }
    return stack(runs, "n", "number of experts")


def run(seed: int, sizes: Sizes, rounds: int, derivative_sizes: Sizes | None = None) -> xr.Dataset:
    differences = _play(_Differences(), seed, sizes, rounds)[["worst_ratio", "worst_t"]]
    derivative = _play(_Derivative(), seed, derivative_sizes or sizes, rounds)["worst_ratio"]
    both = differences.merge(derivative.rename("derivative_ratio"), join="outer")
    return both.assign_attrs(rounds=rounds)
