"""An explicit rule in the style of Chernov and Vovk's defensive forecasting."""

import math
from typing import Any

import numpy as np

from .._checks import Array
from .._jit import builtin_kernel
from .._jit.vectors import exp, expm1, top
from .._trust import trusted
from ..state import Game
from .base import CompiledAlgorithm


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
    """Term k is the leader's, times the k-th power of exp((x_i - max x) / sqrt t)."""
    leader, unit, terms = top(regret), 1 / math.sqrt(t), scratch[: constants.size]
    for j in range(terms.size):
        k = constants[j]
        terms[j] = k * unit * ((leader - k * (rates + unit)) / 2 + 1)  # with sinh's own e^h
    largest = top(terms)
    for j in range(terms.size):
        k = constants[j]
        terms[j] = -exp(terms[j] - largest) * expm1(-2 * k * unit) / k**2
    for i in range(regret.size):
        work[i], weights[i] = exp(unit * (regret[i] - leader) / 2), 0.0
    for j in range(terms.size - 1, -1, -1):
        term = terms[j]
        for i in range(regret.size):
            weights[i] = (weights[i] + term * prior[i]) * work[i]


@builtin_kernel
def _learn(t: float, rates: Array) -> None:
    rates[0] += 1 / math.sqrt(t)


@trusted
class ChernovVovk(CompiledAlgorithm):
    """Ours, not their algorithm, which is defined by an existence argument.

    With x = R / 2, h = k / sqrt t and H = sum of s^(-1/2) up to t,
    p_i ~ sum_k sinh(h) exp(h (x_i - k H / 2)) / k^2, and
    Q <= 2 sqrt t min_k (k + ln(pi^2 k^2 / (6 eps)) / k). The proof is in docs/algorithms.md.
    """

    name = "chernov-vovk"
    formula = "2√t min over k of k + ln(π²k²/6ε)/k"
    source = "After Chernov, Vovk (UAI 2010); this rule and its bound are ours"
    discrete_only = True
    kernel, learn = _weigh, _learn

    def start(self, game: Game) -> dict[str, Array]:
        return {"rates": np.zeros(1)}

    def constants(self, game: Game) -> Array:
        """The values of k."""
        return np.arange(1.0, math.ceil(math.sqrt(math.log(game.experts))) + 2)

    def factor(self, game: Game, eps: Array) -> Any:
        k = self.constants(game)
        return 2 * (k + (np.log(np.pi**2 * k**2 / 6) - np.log(eps)[..., None]) / k).min(axis=-1)
