"""The ladder rule, which has the best constant for quantile regret. Ours; see docs/ladder.md."""

import math

import numpy as np

from .._checks import Array, count
from .._jit import Fields, builtin_kernel
from .._jit.sums import total
from .._jit.vectors import exp, top
from .._trust import trusted
from ..state import Game
from .base import CompiledAlgorithm, Values

_B = 2.0  # the master's rate is theta = b / sqrt t
_FEWEST_LEARNERS = 3  # so that the rule is the same for every n up to 6e7


class _Constants(Fields):
    learners: float
    lag: float  # the costs are for the time t - lag: round t has only t - 1 rounds behind it


@builtin_kernel
def _weigh(
    t: float,
    regret: Array,
    prior: Array,
    constants: _Constants,
    weights: Array,
    work: Array,
    spare: Array,
) -> None:
    theta = _B / math.sqrt(t)
    leader = top(regret)  # taken from every regret, it scales all the q_k alike
    tilt = work  # exp(theta R). Its powers serve every learner.
    hedge = spare  # p^k, before it is divided by its mass
    for i in range(regret.size):
        tilt[i] = exp(theta * (regret[i] - leader))
        hedge[i] = prior[i]
        weights[i] = 0.0
    for k in range(1, int(constants.learners) + 1):
        for i in range(regret.size):
            hedge[i] *= tilt[i]
        log_mass = math.log(total(hedge))  # k theta S_k
        log_q = log_mass / k - k * theta**2 * (t - constants.lag) / 2  # but for its share
        q_over_mass = exp(log_q - log_mass) / (k * (k + 1))
        for i in range(regret.size):
            weights[i] += q_over_mass * hedge[i]


@trusted
class Ladder(CompiledAlgorithm):
    """Quantile regret is at most (s + 3/2 + ln(s + 3)) sqrt t, with s = sqrt(2 ln(1 / eps)).

    With theta = 2 / sqrt t, learner k plays p^k_i ~ prior_i exp(k theta R_i). The rule mixes them
    by q_k ~ exp(theta (S_k - k theta V / 2)) / (k (k + 1)), where S_k is the learner's soft maximum
    of R, and V is the time that has passed. By default there are enough `learners` for that bound.
    """

    name = "ladder"
    source = "Ours; docs/ladder.md has the proof and the credit"
    formula = "a soft minimum, at most (s + 3/2 + ln(s + 3))√t, with s = √(2L)"
    kernel = _weigh

    def __init__(self, learners: int | None = None) -> None:
        self.learners = None if learners is None else count("learners", learners)

    def _learners(self, game: Game) -> int:
        needed = math.ceil(math.sqrt(math.log(game.experts) / 2))  # of 1 / (the least prior)
        return self.learners or max(needed, _FEWEST_LEARNERS)

    def constants(self, game: Game) -> Array:
        return np.array([self._learners(game), 0.0 if game.continuous else 1.0])

    def factor(self, game: Game, eps: Array) -> Values:
        return soft_minimum(-np.log(eps), self._learners(game))


def soft_minimum(log_inverse_eps: Values, learners: int) -> Array:
    """Of the learners' bounds on regret over sqrt t."""
    k = np.arange(1, learners + 1)
    rarity = np.divide.outer(log_inverse_eps, k * _B)  # L / kb
    bounds = rarity + (k + 1) * _B / 2 + (np.log(k * (k + 1)) + 1 / 3) / _B
    return np.asarray(-np.logaddexp.reduce(-_B * bounds, axis=-1) / _B)
