"""Squint with the improper prior. Here x = R / 2, and V sums the squares of x's steps."""

import math
from typing import Any

import numpy as np

from .._checks import Array
from .._jit import builtin_kernel, helper
from .._jit.vectors import exp, top
from .._trust import trusted
from ..special.erfcx import erfcx
from ..state import Game, State
from .base import CompiledAlgorithm, never_falls
from .ml_poly import add_variance


@helper
def _peak(x: float, v: float) -> float:
    """The largest eta x - eta^2 v over eta in [0, 1/2]."""
    return 0.0 if x <= 0 else x / 2 - v / 4 if x >= v else x * x / (4 * v)


@builtin_kernel
def _weigh(
    regret: Array, prior: Array, variance: Array, weights: Array, work: Array, spare: Array
) -> None:
    """The integral is sqrt(pi / 4v) exp(a^2) (erf b - erf a), with a = -x r, b = (v - x) r and
    r = 1 / sqrt(4v). It is scaled so that nothing overflows, and summed a term to a loop."""
    peak, r, terms = work, spare, weights
    for i in range(regret.size):
        peak[i], r[i] = _peak(regret[i] / 2, variance[i]), 0.5 / math.sqrt(max(variance[i], 1e-10))
    highest = top(peak)
    for i in range(regret.size):
        b = (variance[i] - regret[i] / 2) * r[i]
        terms[i] = math.copysign(erfcx(abs(b)), b)
    for i in range(regret.size):
        terms[i] *= exp((regret[i] - variance[i]) / 4 - highest)
    for i in range(regret.size):
        a = -regret[i] / 2 * r[i]
        terms[i] = math.copysign(erfcx(abs(a)), a) * exp(-highest) - terms[i]
    for i in range(regret.size):
        x, v, height = regret[i] / 2, variance[i], exp(peak[i] - highest)
        signs = math.copysign(height, v - x) - math.copysign(height, -x)  # 0 if a, b agree in sign
        integral = math.sqrt(math.pi) * r[i] * (terms[i] + signs)
        flat = (0.5 + x / 8 - peak[i] / 2) * height  # the formula cancels as v goes to 0
        weights[i] = prior[i] * (flat if v < 1e-10 else integral)


@trusted
class Squint(CompiledAlgorithm):
    """p_i ~ the integral of exp(eta x_i - eta^2 V_i) over eta in [0, 1/2].

    With W = max V_i and l = ln(t + 1),
    Q <= 2 sqrt(2W) (1 + sqrt(2 ln((1/2 + l) / eps))) + 10 ln(1 + (1 + 2l) / eps).
    """

    name = "squint"
    formula = "2√(2W)(1 + √(2 ln((1/2 + l)/ε))) + 10 ln(1 + (1 + 2l)/ε), with W ≤ t, l = ln(t + 1)"
    source = "Koolen, van Erven (COLT 2015), Theorem 4"
    discrete_only = True
    kernel, learn = _weigh, add_variance

    def start(self, game: Game) -> dict[str, Array]:
        return {"variance": np.zeros(game.n)}

    @never_falls
    def bound(self, state: State, eps: Array) -> Any:
        variance = state.memory["variance"].max(axis=1, keepdims=True)
        cost = (0.5 + np.log1p(state.t)) / eps
        return 2 * np.sqrt(2 * variance) * (1 + np.sqrt(2 * np.log(cost))) + 10 * np.log1p(2 * cost)

    def worst_case(self, game: Game, t: int) -> State:
        return State(game, t, np.zeros((1, 1)), {"variance": np.full((1, 1), t)})
