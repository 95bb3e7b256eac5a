"""Section 5's continuous-time rule, played in rounds as it stands. docs/independent-experts.md."""

import math
from numbers import Real

import numpy as np

from .._checks import Array
from .._jit import Fields, builtin_kernel
from .._trust import trusted
from ..special import lam
from ..special.differences import phi_differences
from ..state import Game
from .base import CompiledAlgorithm

_UNHALVED = 1.0  # the factor on the regret
_DERIVATIVE = 0.0  # the step of a finite difference, in the limit


class Clock(Fields):
    shift: float
    """What the clock reads before the first round."""


@builtin_kernel
def _weigh(
    t: float, regret: Array, prior: Array, constants: Clock, weights: Array, scratch: Array
) -> None:
    clock = t + constants.shift
    cut_at_zero = True
    phi_differences(clock, _UNHALVED, _DERIVATIVE, cut_at_zero, regret, prior, weights, scratch)


@trusted
class Derivative(CompiledAlgorithm):
    """The weights (6) of the unhalved potential, in rounds. It has no worst-case guarantee.

    Round t plays ``p_i ~ prior_i erfi(max(R_i, 0) / sqrt(2 (t + shift)))``, or the prior if no
    regret is positive. Its `bound`, lambda(3n - 1) sqrt(t + shift), is only a yardstick. Against
    independent experts, with a uniform prior, it holds with high probability if the shift is large
    enough (N.7).

    Parameters
    ----------
    shift : float, default 0
        What the clock reads before the first round.

    Examples
    --------
    >>> from continuous_experts import replay
    >>> replay("hypergeometric-derivative", [[1, -1, 0.5], [0, 0, 0]]).weights[-1].values.round(4)
    array([0.7244, 0.    , 0.2756])
    """

    name = "hypergeometric-derivative"
    formula = "none in the worst case; λ(3n − 1)√(t + shift) is a yardstick"
    source = "Harvey, Liaw, Portella (2024), equations (6) and (22); in rounds, our N.7 and N.8"
    discrete_only = True
    kernel = _weigh

    def __init__(self, shift: float = 0.0) -> None:
        is_number = isinstance(shift, Real) and not isinstance(shift, bool)
        if not (is_number and 0 <= shift < math.inf):
            raise ValueError(f"shift must be a finite number, at least 0; got {shift!r}")
        self.shift: float = float(shift)

    def constants(self, game: Game) -> Array:
        return np.array([self.shift])

    def factor(self, game: Game, eps: Array) -> float:
        return float(lam(3 * game.experts - 1))

    def growth(self, game: Game, t: float | Array) -> Array:
        return np.asarray(np.sqrt(t + self.shift))

    def guarantees(self, game: Game, independent: bool = False) -> bool:
        return False
