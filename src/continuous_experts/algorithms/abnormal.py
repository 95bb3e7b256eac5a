"""abNormal: follow the regularised leader, with a root-logarithmic regulariser."""

import math

import numpy as np

from .._checks import Array
from .._jit import builtin_kernel, helper
from .._jit.sums import dot, total
from .._jit.vectors import expm1, top
from .._trust import trusted
from ..state import State
from ._shared import LAST_NEWTON_STEP, MOST_NEWTON_STEPS
from .base import CompiledAlgorithm, Values, never_falls

_CLOSE_BEHIND = 3.0  # as a y; any value gives the same root, and this one a good start


@helper
def _beyond_the_root(y: Array, prior: Array, reach: float, work: Array) -> float:
    """A u at which the experts with y_i <= reach alone make S(u) >= 2, by Jensen's inequality."""
    their_prior = work
    for i in range(y.size):
        their_prior[i] = prior[i] if y[i] <= reach else 0.0
    mass = total(their_prior)
    return dot(their_prior, y) / mass + math.sqrt(2 * math.log1p(1 / mass))


@builtin_kernel
def _weigh(
    t: float, regret: Array, prior: Array, weights: Array, work: Array, spare: Array
) -> None:
    """Solves S(u) = 2, where S(u) = sum_i prior_i exp([u - y_i]+^2 / 2), by Newton's method.

    ln S is convex, so from the right of the root the steps fall to it and never overshoot.
    """
    leader = top(regret)
    rate = 0.5 / math.sqrt(math.sqrt(2) * t)
    y = spare
    for i in range(regret.size):
        y[i] = rate * (leader - regret[i])
    by_leaders = _beyond_the_root(y, prior, 0.0, work)
    by_those_close = _beyond_the_root(y, prior, _CLOSE_BEHIND, work)
    u = min(by_leaders, by_those_close)

    height = work  # [u - y_i]+
    for _ in range(MOST_NEWTON_STEPS):
        for i in range(regret.size):
            height[i] = max(u - y[i], 0.0)
            weights[i] = prior[i] * expm1(height[i] ** 2 / 2)
        value = 1 + total(weights)  # S(u)
        slope = dot(weights, height) + dot(prior, height)
        step = math.log(value / 2) * value / slope
        if step < LAST_NEWTON_STEP:
            break
        u -= step

    for i in range(regret.size):  # the last step is taken to first order, to save a pass of exp
        fall = step * height[i] * (weights[i] + prior[i])
        weights[i] = max(weights[i] - fall, 0.0)


@trusted
class AbNormal(CompiledAlgorithm):
    """p_i = prior_i (exp([u - y_i]+^2 / 2) - 1), with u such that they sum to 1.

    Here y_i = (max G - G_i) / (2 sqrt(sqrt 2 t)), for the experts' total gains G. The eps-quantile
    regret is at most 4 sqrt((t + 1)(1 + ln(1 / eps))) + 2 sqrt(8t).
    """

    name = "abnormal"
    formula = "4√((t + 1)(1 + L)) + 2√(8t)"
    source = "Negrea, Bilodeau, Campolongo, Orabona, Roy (NeurIPS 2021), Corollary 2"
    discrete_only = True
    kernel = _weigh

    @never_falls
    def bound(self, state: State, eps: Array) -> Values:
        t = state.t
        return np.asarray(4 * np.sqrt((t + 1) * (1 - np.log(eps))) + 2 * np.sqrt(8 * t))
