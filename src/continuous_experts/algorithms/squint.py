"""Squint with the improper prior. Here x = R / 2, and v sums the squares of x's steps."""

import math

import numpy as np

from .._checks import Array
from .._jit import builtin_kernel, helper
from .._jit.vectors import exp, top
from .._trust import trusted
from ..special.erfcx import erfcx
from ..state import Game, State
from ._shared import add_variance, largest
from .base import CompiledAlgorithm, Values, never_falls, state_with

_LEAST_VARIANCE = 1e-10  # below it the closed form cancels, and its expansion about 0 is used


@helper
def _peak(x: float, v: float) -> float:
    """The largest eta x - eta^2 v over eta in [0, 1/2]."""
    if x <= 0:  # at eta = 0
        return 0.0
    if x >= v:  # at eta = 1/2
        return x / 2 - v / 4
    return x * x / (4 * v)


@helper
def _signed_erfcx(y: float) -> float:
    return math.copysign(erfcx(abs(y)), y)


@builtin_kernel
def _weigh(
    regret: Array, prior: Array, variance: Array, weights: Array, work: Array, spare: Array
) -> None:
    """The integral is sqrt(pi) r exp(a^2) (erf b - erf a): r = 1 / sqrt(4v), a = -xr, b = (v - x)r.

    As erf y = sign(y) (1 - exp(-y^2) erfcx |y|), the last two factors are a sum of three terms:

        sign(a) erfcx |a|  -  sign(b) erfcx |b| exp(x/2 - v/4)  +  (sign b - sign a) exp(a^2).

    All are divided by the highest peak of any expert's integrand, so that nothing overflows.
    """
    peak = work
    r = spare
    for i in range(regret.size):
        peak[i] = _peak(regret[i] / 2, variance[i])
        r[i] = 0.5 / math.sqrt(max(variance[i], _LEAST_VARIANCE))
    highest = top(peak)

    terms = weights
    for i in range(regret.size):
        b = (variance[i] - regret[i] / 2) * r[i]
        terms[i] = _signed_erfcx(b)
    for i in range(regret.size):
        terms[i] *= exp((regret[i] - variance[i]) / 4 - highest)
    for i in range(regret.size):
        a = -regret[i] / 2 * r[i]
        terms[i] = _signed_erfcx(a) * exp(-highest) - terms[i]

    for i in range(regret.size):
        x = regret[i] / 2
        v = variance[i]
        height = exp(peak[i] - highest)  # where a and b differ in sign, the peak is a^2
        third_term = math.copysign(height, v - x) - math.copysign(height, -x)
        integral = math.sqrt(math.pi) * r[i] * (terms[i] + third_term)
        expansion = (0.5 + x / 8 - peak[i] / 2) * height
        weights[i] = prior[i] * (expansion if v < _LEAST_VARIANCE else integral)


@trusted
class Squint(CompiledAlgorithm):
    """p_i ~ the integral of exp(eta x_i - eta^2 V_i) over eta in [0, 1/2].

    Here x is half the regret, and V sums the squares of x's steps. With W = max V_i and
    l = ln(t + 1), the eps-quantile regret is at most
    2 sqrt(2W) (1 + sqrt(2 ln((1/2 + l) / eps))) + 10 ln(1 + (1 + 2l) / eps).
    """

    name = "squint"
    formula = "2√(2W)(1 + √(2 ln((1/2 + l)/ε))) + 10 ln(1 + (1 + 2l)/ε), with W ≤ t, l = ln(t + 1)"
    source = "Koolen, van Erven (COLT 2015), Theorem 4"
    discrete_only = True
    kernel = _weigh
    learn = add_variance

    def start(self, game: Game) -> dict[str, Array]:
        return {"variance": np.zeros(game.n)}

    @never_falls
    def bound(self, state: State, eps: Array) -> Values:
        variance = largest(state, "variance")
        cost = (0.5 + np.log1p(state.t)) / eps
        main_term = 2 * np.sqrt(2 * variance) * (1 + np.sqrt(2 * np.log(cost)))
        return np.asarray(main_term + 10 * np.log1p(2 * cost))

    def worst_case(self, game: Game, t: int) -> State:
        return state_with(game, t, variance=t)
