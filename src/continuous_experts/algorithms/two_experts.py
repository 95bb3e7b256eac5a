"""The minimax rules for two experts. Each depends on half the gap between their regrets."""

import math

import numpy as np

from .._checks import Array
from .._jit import Fields, builtin_kernel, helper
from .._trust import trusted
from ..special import lam
from ..special.series import deficit
from ..state import Game, Time
from .base import CompiledAlgorithm, Values

_STIRLING_FROM = 32  # Stirling's series, to four terms, is exact to rounding from this m on
_OUT_OF_REACH = 9  # standard deviations, beyond which a sum of signs has no chance, to rounding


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
def _potential(root_t: float, y: float, constants: _Optimal) -> float:
    """U(t, y). `deficit` is 1 - M0."""
    y = min(y, constants.gamma * root_t)
    return y / 2 + constants.kappa * root_t * (1 - deficit((y / root_t) ** 2 / 2))


@builtin_kernel
def _anytime(t: float, regret: Array, constants: _Optimal, weights: Array) -> None:
    half_gap = abs(regret[0] - regret[1]) / 2
    root_t = math.sqrt(t)
    above = _potential(root_t, half_gap + 1, constants)
    below = _potential(root_t, half_gap - 1, constants)
    trailing = max(above - below, 0.0) / 2
    weights[0] = trailing if regret[0] < regret[1] else 1 - trailing
    weights[1] = trailing if regret[1] < regret[0] else 1 - trailing


@trusted
class TwoExpertAnytime(_TwoExperts):
    """With d half the gap, the trailing expert gets (U(t, d + 1) - U(t, d - 1)) / 2.

    U(t, y) = y/2 + kappa sqrt t M0(y^2 / 2t), constant from y = gamma sqrt t on. Here
    gamma = lambda(0), and kappa = 1 / (sqrt(2 pi) erfi(gamma / sqrt 2)).
    Regret is at most gamma sqrt t, and no anytime rule does better.
    """

    name = "two-expert-anytime"
    formula = "λ(0)√t"
    source = "Harvey, Liaw, Perkins, Randhawa (FOCS 2020)"
    kernel = _anytime

    def constants(self, game: Game) -> Array:
        gamma = float(lam(0))
        kappa = gamma * math.exp(-(gamma**2) / 2) / 2  # since M0(gamma^2 / 2) = 0
        return np.array([gamma, kappa])

    def factor(self, game: Game, eps: Array) -> Values:
        return lam(0)


def mean_distance(rounds: int) -> float:
    """E|sum of that many fair signs|, which is T P(Bin(T - 1, 1/2) = floor((T - 1) / 2))."""
    half = (rounds - 1) // 2
    log_ways = math.lgamma(rounds) - math.lgamma(half + 1) - math.lgamma(rounds - half)
    return rounds * math.exp(log_ways - (rounds - 1) * math.log(2))


@helper
def _chance_of_a_tie(m: int) -> float:
    """P(Bin(2m, 1/2) = m)."""
    if m < _STIRLING_FROM:
        chance = 1.0
        for k in range(1, m + 1):
            chance *= 1 - 0.5 / k
        return chance
    s = 1 / m**2
    stirling = (((17 / 14336 * s - 1 / 640) * s + 1 / 192) * s - 1 / 8) / m
    return math.exp(stirling) / math.sqrt(math.pi * m)


@helper
def _leaders_edge(z: float, rounds_left: int) -> float:
    """E clip(z + Z, -1, 1), for z >= 0 and Z a sum of that many fair signs.

    Z = v and Z = -v are taken together, from 0 outwards. They cancel from v = z + 1 on.
    """
    if z > 1 + _OUT_OF_REACH * math.sqrt(rounds_left):
        return 1.0
    edge = 0.0
    v = rounds_left % 2
    chance = _chance_of_a_tie((rounds_left + 1) // 2)  # that Z = v
    while v <= rounds_left and v < z + 1:
        clipped = 1 + min(z - v, 1.0) if v > 0 else min(z, 1.0)
        edge += chance * clipped
        chance *= (rounds_left - v) / (rounds_left + v + 2)
        v += 2
    return min(edge, 1.0)


@builtin_kernel
def _cover(t: float, horizon: float, regret: Array, weights: Array) -> None:
    gap = regret[0] - regret[1]
    rounds_left = int(max(horizon - t, 0))
    edge = math.copysign(_leaders_edge(abs(gap) / 2, rounds_left), gap)  # p_1 - p_2
    weights[0] = (1 + edge) / 2
    weights[1] = (1 - edge) / 2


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

    def factor(self, game: Game, eps: Array) -> Values:
        assert game.horizon is not None
        return mean_distance(int(game.horizon))

    def growth(self, game: Game, t: Time) -> Values:
        return np.ones(np.shape(t))
