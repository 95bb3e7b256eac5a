"""ML-Poly: polynomial weights, with a rate for each expert."""

from typing import Any

import numpy as np

from .._checks import Array
from .._jit import builtin_kernel
from .._trust import trusted
from ..state import Game, State
from .base import CompiledAlgorithm, never_falls


@builtin_kernel
def _weigh(regret: Array, prior: Array, variance: Array, weights: Array) -> None:
    for i in range(regret.size):
        positive = regret[i] if regret[i] > 1e-12 else 0.0  # rounding decides nothing
        weights[i] = prior[i] * positive / (1 + variance[i])


@builtin_kernel
def add_variance(excess: Array, variance: Array) -> None:
    for i in range(excess.size):
        variance[i] += excess[i] ** 2 / 4


@trusted
class MLPoly(CompiledAlgorithm):
    """With x = R / 2 and V the sum of its squared steps, p_i ~ [x_i]+ / (1 + V_i).

    R_i <= 2 sqrt(n (1 + ln(1 + t)) (1 + V_i)): it grows as sqrt n, not as sqrt(ln n).
    """

    name = "ml-poly"
    formula = "2√(n(1 + ln(1 + t))(1 + V)), with V ≤ t"
    source = "Gaillard, Stoltz, van Erven (COLT 2014), Algorithm 3 and Theorem 5"
    discrete_only = True
    kernel, learn = _weigh, add_variance

    def start(self, game: Game) -> dict[str, Array]:
        return {"variance": np.zeros(game.n)}

    @never_falls
    def bound(self, state: State, eps: Array) -> Any:
        variance = state.memory["variance"].max(axis=1, keepdims=True)
        return 2 * np.sqrt(state.game.experts * (1 + np.log1p(state.t)) * (1 + variance))

    def worst_case(self, game: Game, t: int) -> State:
        return State(game, t, np.zeros((1, 1)), {"variance": np.full((1, 1), t)})
