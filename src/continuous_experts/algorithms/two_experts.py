"""The minimax rules for two experts."""

import math
from typing import Any

import numpy as np

from .._checks import Array
from .._jit import Fields, builtin_kernel, helper
from .._trust import trusted
from ..special import lam
from ..special.series import deficit
from ..state import Game
from .base import CompiledAlgorithm


class _TwoExperts(CompiledAlgorithm):
    discrete_only = True

    def objection(self, game: Game) -> str | None:
        if game.n != 2 or not game.uniform:
            return "is defined for exactly 2 experts, with no prior"
        return super().objection(game)


class _Optimal(Fields):
    gamma: float
    kappa: float


@helper
def _potential(root: float, y: float, constants: _Optimal) -> float:
    y = min(y, constants.gamma * root)
    return y / 2 + constants.kappa * root * (1 - deficit((y / root) ** 2 / 2))


@builtin_kernel
def _anytime(t: float, regret: Array, constants: _Optimal, weights: Array) -> None:
    d, root = abs(regret[0] - regret[1]) / 2, math.sqrt(t)
    trailing = max(_potential(root, d + 1, constants) - _potential(root, d - 1, constants), 0.0) / 2
    weights[0] = trailing if regret[0] < regret[1] else 1 - trailing
    weights[1] = trailing if regret[1] < regret[0] else 1 - trailing


@trusted
class TwoExpertAnytime(_TwoExperts):
    """With d half the gap, the trailing expert gets (U(t, d + 1) - U(t, d - 1)) / 2.

    U(t, y) = y/2 + kappa sqrt t M0(y^2 / 2t), constant from y = gamma sqrt t on.
    Regret is at most gamma sqrt t, with gamma = lambda(0), and no anytime rule does better.
    """

    name = "two-expert-anytime"
    formula = "λ(0)√t"
    source = "Harvey, Liaw, Perkins, Randhawa (FOCS 2020)"
    kernel = _anytime

    def constants(self, game: Game) -> Array:
        gamma = lam(0)
        # M0(gamma^2 / 2) = 0 turns kappa = 1 / (sqrt(2 pi) erfi(gamma / sqrt 2)) into this.
        return np.array([gamma, gamma * math.exp(-(gamma**2) / 2) / 2])

    def factor(self, game: Game, eps: Array) -> Any:
        return lam(0)


def mean_distance(rounds: int) -> float:
    """E|sum of that many fair signs|, which is T P(Bin(T - 1, 1/2) = floor((T - 1) / 2))."""
    half = (rounds - 1) // 2
    log_ways = math.lgamma(rounds) - math.lgamma(half + 1) - math.lgamma(rounds - half)
    return rounds * math.exp(log_ways - (rounds - 1) * math.log(2))


@helper
def _central(m: int) -> float:
    """P(Bin(2m, 1/2) = m). Stirling's series is exact to rounding from m = 32 on."""
    if m < 32:
        chance = 1.0
        for k in range(1, m + 1):
            chance *= 1 - 0.5 / k
        return chance
    s = 1 / m**2
    series = (((17 / 14336 * s - 1 / 640) * s + 1 / 192) * s - 1 / 8) / m
    return math.exp(series) / math.sqrt(math.pi * m)


@builtin_kernel
def _cover(t: float, horizon: float, regret: Array, weights: Array) -> None:
    """p_1 - p_2 = E clip(z + Z, -1, 1), summed from Z = 0 outwards, since the tails cancel."""
    left, z = int(max(horizon - t, 0)), abs(regret[0] - regret[1]) / 2
    value, edge = left % 2, 0.0
    chance = _central((left + 1) // 2)  # of Z = value
    if z > 1 + 9 * math.sqrt(left):  # the leader cannot be caught, to rounding
        edge, value = 1.0, left + 1
    while value <= left and value < z + 1:
        both = 1 + min(z - value, 1.0) if value else min(z, 1.0)
        edge += chance * both
        chance *= (left - value) / (left + value + 2)
        value += 2
    edge = math.copysign(min(edge, 1.0), regret[0] - regret[1])
    weights[0], weights[1] = (1 + edge) / 2, (1 - edge) / 2


@trusted
class Cover(_TwoExperts):
    """p_1 = E clip((z + Z + 1) / 2, 0, 1), with z half the gap and Z a sum of T - t fair signs.

    Up to round T, regret is at most E|sum of T fair signs|, the exact minimax value.
    """

    name = "cover"
    formula = "E|the sum of T fair signs|"
    source = "Cover (1967); the extension to fractional gains is ours"
    needs_horizon = True
    kernel = _cover

    def factor(self, game: Game, eps: Array) -> Any:
        assert game.horizon is not None
        return mean_distance(int(game.horizon))

    def growth(self, game: Game, t: Any) -> Any:
        return np.ones(np.shape(t))
