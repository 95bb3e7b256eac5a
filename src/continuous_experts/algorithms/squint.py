"""Squint with the improper prior. Here x = R / 2, and V sums the squares of x's steps."""

import math
from typing import Any

import numpy as np

from .._checks import Array
from .._jit import compiled, inline
from .._jit.vectors import exp, top
from ..special.erfcx import erfcx
from ..state import Game, State
from .base import CompiledAlgorithm, never_falls
from .ml_poly import add_variance


@inline
def _peak(x: float, v: float) -> float:
    """The largest eta x - eta^2 v over eta in [0, 1/2]."""
    return 0.0 if x <= 0 else x / 2 - v / 4 if x >= v else x * x / (4 * v)


@compiled
def _weigh(regret: Array, prior: Array, variance: Array, weights: Array, work: Array) -> None:
    """The integral is sqrt(pi / 4v) exp(a^2) (erf b - erf a), written so that nothing overflows."""
    for i in range(regret.size):
        work[i] = _peak(regret[i] / 2, variance[i])
    highest = top(work)
    for i in range(regret.size):
        x, v = regret[i] / 2, variance[i]
        inverse = 0.5 / math.sqrt(max(v, 1e-10))
        a, b = -x * inverse, (v - x) * inverse
        start = math.copysign(exp(-work[i]), a) * erfcx(abs(a))
        end = math.copysign(exp(x / 2 - v / 4 - work[i]), b) * erfcx(abs(b))
        between = math.copysign(1.0, b) - math.copysign(1.0, a)  # 2 if the peak lies inside
        flat = 0.5 + x / 8 - work[i] / 2  # the formula cancels as v goes to 0
        integral = flat if v < 1e-10 else math.sqrt(math.pi) * inverse * (start - end + between)
        weights[i] = prior[i] * integral * exp(work[i] - highest)


class Squint(CompiledAlgorithm):
    """p_i ~ the integral of exp(eta x_i - eta^2 V_i) over eta in [0, 1/2].

    With W = max V_i and l = ln(t + 1),
    Q <= 2 sqrt(2W) (1 + sqrt(2 ln((1/2 + l) / eps))) + 10 ln(1 + (1 + 2l) / eps).
    """

    name = "squint"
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
