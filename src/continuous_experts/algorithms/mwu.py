"""Multiplicative weights, also called Hedge (Section 3): p_i ~ prior_i exp(eta_t G_i)."""

import math

import numpy as np

from .._checks import Array, positive
from .._jit import Fields, builtin_kernel
from .._jit.vectors import exp, top
from .._trust import trusted
from ..state import Game, State, Time
from ._shared import root_of_horizon
from .base import CompiledAlgorithm, Values


class Rate(Fields):
    """eta_t = fixed + decaying / sqrt t."""

    fixed: float
    decaying: float


@builtin_kernel
def _softmax(t: float, regret: Array, prior: Array, constants: Rate, weights: Array) -> None:
    eta = constants.fixed
    if t > 0:  # the continuous clock of a fixed rate starts at 0
        eta += constants.decaying / math.sqrt(t)
    leader = top(regret)  # regret and G differ by one number, which cancels
    for i in range(regret.size):
        weights[i] = prior[i] * exp(eta * (regret[i] - leader))


class MWU(CompiledAlgorithm):
    """p_i ~ prior_i exp(eta_t G_i), for the total gains G. A subclass gives the rate eta_t."""

    source = "Harvey, Liaw, Portella (2024), Theorem 3.4"
    kernel = _softmax

    def rate(self, game: Game, t: Time) -> Values:
        """eta_t, from the subclass's `constants`, which are a `Rate`."""
        fixed, decaying = self.constants(game)
        eta: Values = fixed + decaying / np.sqrt(t) if decaying else fixed
        return eta

    def potential(self, state: State) -> Values:
        """LogSumExp of the regret vector: ln(sum_i exp(eta R_i)) / eta."""
        game = state.game
        leader: Array = state.regret.max(axis=1, keepdims=True)
        if game.experts == 1:  # eta is 0
            return leader
        eta = self.rate(game, state.t)
        copies = game.prior * game.experts  # how many experts each column stands for
        terms = copies * np.exp(eta * (state.regret - leader))
        return np.asarray(leader + np.log(terms.sum(axis=1, keepdims=True)) / eta)


@trusted
class FixedTimeMWU(MWU):
    """eta = sqrt(2 ln n / T). Regret is at most sqrt(2 T ln n) up to time T.

    It plays p_i ~ prior_i exp(eta G_i), for the total gains G.
    """

    name = "mwu-fixed"
    formula = "√(2T ln n)"
    needs_horizon = True

    def constants(self, game: Game) -> Array:
        assert game.horizon is not None
        return np.array([math.sqrt(2 * math.log(game.experts) / game.horizon), 0.0])

    def factor(self, game: Game, eps: Array) -> Values:
        return math.sqrt(2 * math.log(game.experts))

    def growth(self, game: Game, t: Time) -> Values:
        return root_of_horizon(game, t)


@trusted
class AnytimeMWU(MWU):
    """eta_t = sqrt(ln n / t). Regret is at most 2 sqrt(t ln n).

    It plays p_i ~ prior_i exp(eta_t G_i), for the total gains G.
    """

    name = "mwu-anytime"
    formula = "2√(t ln n)"

    def constants(self, game: Game) -> Array:
        return np.array([0.0, math.sqrt(math.log(game.experts))])

    def factor(self, game: Game, eps: Array) -> Values:
        return 2 * math.sqrt(math.log(game.experts))


@trusted
class Hedge(MWU):
    """eta_t = b / sqrt t. Quantile regret is at most (ln(1 / eps) / b + b) sqrt t, for any n.

    It plays p_i ~ prior_i exp(eta_t G_i), for the total gains G.
    """

    name = "plain-hedge"
    formula = "(L/b + b)√t"
    source = "Freund, Schapire (1997); this bound is nested Hedge's, with one learner"
    discrete_only = True

    def __init__(self, b: float = 1.4) -> None:
        self.b = positive("b", b)

    def constants(self, game: Game) -> Array:
        return np.array([0.0, self.b])

    def factor(self, game: Game, eps: Array) -> Values:
        return self.b - np.log(eps) / self.b
