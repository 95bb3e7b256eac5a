"""Multiplicative weights, also called Hedge (Section 3): p_i ~ prior_i exp(eta_t G_i)."""

import math
from typing import Any

import numpy as np

from .._checks import Array, positive
from .._jit import Fields, builtin_kernel
from .._jit.vectors import exp, top
from .._trust import trusted
from ..state import Game, State
from .base import CompiledAlgorithm


class Rate(Fields):
    """eta_t = fixed + decaying / sqrt t."""

    fixed: float
    decaying: float


@builtin_kernel
def _softmax(t: float, regret: Array, prior: Array, constants: Rate, weights: Array) -> None:
    eta = constants.fixed + (constants.decaying / math.sqrt(t) if t > 0 else 0.0)
    leader = top(regret)  # regret and G differ by one number, which cancels
    for i in range(regret.size):
        weights[i] = prior[i] * exp(eta * (regret[i] - leader))


class MWU(CompiledAlgorithm):
    """Its `constants` are a `Rate`."""

    source = "Harvey, Liaw, Portella (2024), Theorem 3.4"
    kernel = _softmax

    def rate(self, game: Game, t: Any) -> Any:
        fixed, decaying = self.constants(game)
        return fixed + decaying / np.sqrt(t) if decaying else fixed

    def potential(self, state: State) -> Any:
        """LogSumExp of the regret vector."""
        leader = state.regret.max(axis=1, keepdims=True)
        if state.game.experts == 1:
            return leader
        eta = self.rate(state.game, state.t)
        copies = state.game.prior * state.game.experts
        total = (copies * np.exp(eta * (state.regret - leader))).sum(axis=1, keepdims=True)
        return leader + np.log(total) / eta


@trusted
class FixedTimeMWU(MWU):
    """eta = sqrt(2 ln n / T). Regret is at most sqrt(2 T ln n) up to time T."""

    name = "mwu-fixed"
    formula = "√(2T ln n)"
    needs_horizon = True

    def constants(self, game: Game) -> Array:
        assert game.horizon is not None
        return np.array([math.sqrt(2 * math.log(game.experts) / game.horizon), 0.0])

    def factor(self, game: Game, eps: Array) -> Any:
        return math.sqrt(2 * math.log(game.experts))

    def growth(self, game: Game, t: Any) -> Any:
        return np.sqrt(np.full(np.shape(t), game.horizon))


@trusted
class AnytimeMWU(MWU):
    """eta_t = sqrt(ln n / t). Regret is at most 2 sqrt(t ln n)."""

    name = "mwu-anytime"
    formula = "2√(t ln n)"

    def constants(self, game: Game) -> Array:
        return np.array([0.0, math.sqrt(math.log(game.experts))])

    def factor(self, game: Game, eps: Array) -> Any:
        return 2 * math.sqrt(math.log(game.experts))


@trusted
class Hedge(MWU):
    """eta_t = b / sqrt t. Quantile regret is at most (ln(1 / eps) / b + b) sqrt t, for any n."""

    name = "plain-hedge"
    formula = "(L/b + b)√t"
    source = "Freund, Schapire (1997); this bound is nested Hedge's, with one learner"
    discrete_only = True

    def __init__(self, b: float = 1.4) -> None:
        self.b = positive("b", b)

    def constants(self, game: Game) -> Array:
        return np.array([0.0, self.b])

    def factor(self, game: Game, eps: Array) -> Any:
        return self.b - np.log(eps) / self.b
