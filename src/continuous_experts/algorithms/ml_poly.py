"""ML-Poly: polynomial weights, with a rate for each expert."""

import numpy as np

from .._checks import Array
from .._jit import builtin_kernel
from .._trust import trusted
from ..state import Game, State
from ._shared import ROUNDING, add_variance, largest
from .base import CompiledAlgorithm, Values, never_falls, state_with


@builtin_kernel
def _weigh(regret: Array, prior: Array, variance: Array, weights: Array) -> None:
    for i in range(regret.size):
        positive_part = regret[i] if regret[i] > ROUNDING else 0.0
        weights[i] = prior[i] * positive_part / (1 + variance[i])


@trusted
class MLPoly(CompiledAlgorithm):
    """With x = R / 2 and V the sum of its squared steps, p_i ~ [x_i]+ / (1 + V_i).

    The regret R_i is at most 2 sqrt(n (1 + ln(1 + t)) (1 + V_i)): it grows as sqrt n, not as
    sqrt(ln n).
    """

    name = "ml-poly"
    formula = "2√(n(1 + ln(1 + t))(1 + V)), with V ≤ t"
    source = "Gaillard, Stoltz, van Erven (COLT 2014), Algorithm 3 and Theorem 5"
    discrete_only = True
    kernel = _weigh
    learn = add_variance

    def start(self, game: Game) -> dict[str, Array]:
        return {"variance": np.zeros(game.n)}

    @never_falls
    def bound(self, state: State, eps: Array) -> Values:
        n = state.game.experts
        variance = largest(state, "variance")
        return np.asarray(2 * np.sqrt(n * (1 + np.log1p(state.t)) * (1 + variance)))

    def worst_case(self, game: Game, t: int) -> State:
        return state_with(game, t, variance=t)
