"""The paper's algorithms, with the potential Phi(t, R) = sum_i phi(t, R_i / divisor).

Here phi(t, x) = sqrt(t) M0([x]+^2 / 2t). With x = R / divisor, round t plays

    p_i ~ prior_i (phi(t, x_i - 1) - phi(t, x_i + 1)),

and continuous time plays the derivative, p_i ~ prior_i erfi([x_i]+ / sqrt(2t)).
"""

import numpy as np

from .._checks import Array
from .._jit import Fields, builtin_kernel
from .._jit.arrays import floats
from .._trust import trusted
from ..special import lam
from ..special.differences import phi_differences
from ..special.series import mean_phis
from ..state import Game, State
from ._factor import quantile_factor
from ._shared import SumOfPhi
from .base import CompiledAlgorithm, Values


class Difference(Fields):
    """The weights are phi(t, x - step) - phi(t, x + step), at x = scale * regret."""

    scale: float
    step: float
    """1 in rounds. 0 stands for the limit, which is the derivative."""


@builtin_kernel
def _weigh(
    t: float, regret: Array, prior: Array, constants: Difference, weights: Array, scratch: Array
) -> None:
    scale = constants.scale
    step = constants.step
    cut_at_zero = True
    phi_differences(t, scale, step, cut_at_zero, regret, prior, weights, scratch)


@trusted
class Hypergeometric(CompiledAlgorithm, SumOfPhi):
    """Section 4. For all t and eps, quantile regret is at most 2 lambda((1 - eps)/eps) sqrt t.

    With x half the regret and phi(t, x) = sqrt(t) M0([x]+^2 / 2t), round t plays

        p_i ~ prior_i (phi(t, x_i - 1) - phi(t, x_i + 1)).

    In continuous time, p_i ~ prior_i erfi([x_i]+ / sqrt(2t)).

    >>> from continuous_experts import replay
    >>> gains = [[1, -1, 0], [-0.5, 1, 0.5], [1, 0, -1], [0, 0, 0]]
    >>> replay("hypergeometric", gains).weights[-1].values.round(4)
    array([0.6592, 0.2158, 0.1249])
    """

    name = "hypergeometric"
    formula = "2λ((1 − ε)/ε)√t"
    source = "Harvey, Liaw, Portella (2024), Theorems 4.5 and 4.6"
    kernel = _weigh
    divisor = 2.0

    def constants(self, game: Game) -> Array:
        """A `Difference`."""
        step = 0.0 if game.continuous else 1.0
        return np.array([1 / self.divisor, step])

    def factor(self, game: Game, eps: Array) -> Values:
        return quantile_factor(eps)

    def potential(self, state: State) -> Values:
        """Phi(t, R), summed over all the experts that the prior stands for."""
        game = state.game
        t = floats(state.t).ravel()
        mean = mean_phis(t, 1 / self.divisor, floats(state.regret), floats(game.prior))
        return np.asarray(game.experts * np.sqrt(state.t) * mean[:, None])


@trusted
class Unhalved(Hypergeometric):
    """Section 5. Against independent Brownian experts, regret is at most lambda(3n - 1) sqrt t.

    It is the rule of Section 4, with the whole regret as x in place of half of it. Elsewhere this
    bound is only a yardstick, and the `herd` adversary does break it.
    """

    name = "hypergeometric-unhalved"
    formula = "λ(3n − 1)√t, against independent Brownian experts only"
    source = "Harvey, Liaw, Portella (2024), Theorem 5.2"
    divisor = 1.0

    def factor(self, game: Game, eps: Array) -> Values:
        return lam(3 * game.experts - 1)

    def guarantees(self, game: Game, independent: bool = False) -> bool:
        return independent and game.uniform
