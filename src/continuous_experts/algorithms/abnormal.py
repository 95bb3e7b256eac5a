"""abNormal: follow the regularised leader, with a root-logarithmic regulariser."""

import math

import numpy as np

from .._checks import Array
from .._jit import builtin_kernel
from .._jit.sums import dot, total
from .._jit.vectors import exp, expm1, top
from .._trust import trusted
from ..state import State
from ._shared import LAST_NEWTON_STEP, MOST_NEWTON_STEPS
from .base import CompiledAlgorithm, Values, never_falls


@builtin_kernel
def _weigh(t: float, regret: Array, prior: Array, weights: Array, work: Array) -> None:
    """Solves S(u) = 2, where S(u) = sum_i prior_i exp([u - y_i]+^2 / 2), by Newton's method.

    ln S is convex, so from the right of the root the steps fall to it and never overshoot.
    """
    leader = top(regret)
    rate = 0.5 / math.sqrt(math.sqrt(2) * t)  # y_i = rate (leader - R_i)

    leaders_prior = work
    for i in range(regret.size):
        leaders_prior[i] = prior[i] if regret[i] == leader else 0.0
    u = math.sqrt(2 * math.log1p(1 / top(leaders_prior)))  # where one leader alone makes S = 2

    height = work  # [u - y_i]+
    terms = weights  # of S
    for _ in range(MOST_NEWTON_STEPS):
        for i in range(regret.size):
            height[i] = max(u - rate * (leader - regret[i]), 0.0)
            terms[i] = prior[i] * exp(height[i] ** 2 / 2)
        mass = total(terms)
        step = math.log(mass / 2) * mass / dot(terms, height)
        u -= step
        if step < LAST_NEWTON_STEP:
            break

    for i in range(regret.size):
        final_height = max(u - rate * (leader - regret[i]), 0.0)
        weights[i] = prior[i] * expm1(final_height**2 / 2)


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
