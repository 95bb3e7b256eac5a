"""An explicit rule in the style of Chernov and Vovk's defensive forecasting."""

import math

import numpy as np

from .._checks import Array
from .._jit import builtin_kernel
from .._jit.vectors import exp, expm1, top
from .._trust import trusted
from ..state import Game
from .base import CompiledAlgorithm, Values


@builtin_kernel
def _weigh(
    t: float,
    regret: Array,
    prior: Array,
    rates: float,
    constants: Array,
    weights: Array,
    work: Array,
    scratch: Array,
) -> None:
    """A weight is a polynomial in z_i = exp((x_i - max x) / sqrt t), with a term for each k.

    Its coefficients are the leader's terms. `constants` is k = 1, 2, ..., and `rates` is H as it
    stood before this round.
    """
    leader = top(regret)
    rate = 1 / math.sqrt(t)

    # sinh(h) = e^h (1 - e^-2h) / 2. Its e^h joins the exponent, which is shifted to end at 0.
    exponents = scratch[: constants.size]
    for j in range(constants.size):
        k = constants[j]
        exponents[j] = k * rate * ((leader - k * (rates + rate)) / 2 + 1)
    highest = top(exponents)
    coefficients = exponents
    for j in range(constants.size):
        k = constants[j]
        coefficients[j] = -exp(exponents[j] - highest) * expm1(-2 * k * rate) / k**2

    z = work
    for i in range(regret.size):
        z[i] = exp(rate * (regret[i] - leader) / 2)
        weights[i] = 0.0
    for j in range(constants.size - 1, -1, -1):  # Horner's rule
        coefficient = coefficients[j]
        for i in range(regret.size):
            weights[i] = (weights[i] + coefficient * prior[i]) * z[i]


@builtin_kernel
def _add_rate(t: float, rates: Array) -> None:
    rates[0] += 1 / math.sqrt(t)


@trusted
class ChernovVovk(CompiledAlgorithm):
    """Ours, not their algorithm, which is defined by an existence argument.

    With x half the regret, h = k / sqrt t and H = sum of s^(-1/2) up to t,

        p_i ~ prior_i sum_k sinh(h) exp(h (x_i - k H / 2)) / k^2.

    The eps-quantile regret is at most 2 sqrt t min_k (k + ln(pi^2 k^2 / (6 eps)) / k). The proof
    is in docs/algorithms.md.
    """

    name = "chernov-vovk"
    formula = "2√t min over k of k + ln(π²k²/6ε)/k"
    source = "After Chernov, Vovk (UAI 2010); this rule and its bound are ours"
    discrete_only = True
    kernel = _weigh
    learn = _add_rate

    def start(self, game: Game) -> dict[str, Array]:
        return {"rates": np.zeros(1)}

    def constants(self, game: Game) -> Array:
        """The values of k. The best one for eps = 1 / n is near sqrt(ln n)."""
        last = math.ceil(math.sqrt(math.log(game.experts))) + 1
        return np.arange(1.0, last + 1)

    def factor(self, game: Game, eps: Array) -> Values:
        k = self.constants(game)
        cost = np.log(np.pi**2 * k**2 / 6) - np.log(eps)[..., None]  # (..., k)
        return np.asarray(2 * (k + cost / k).min(axis=-1))
