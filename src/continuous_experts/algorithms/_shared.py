"""What several rules have in common."""

import numpy as np

from .._checks import Array
from .._jit import builtin_kernel
from ..state import Game, State, Time

ROUNDING = 1e-12
"""A regret up to this counts as 0, in a rule whose weights jump there."""

MOST_NEWTON_STEPS = 100  # a few are enough; this only ends a loop on NaN
LAST_NEWTON_STEP = 1e-7
"""After so small a step, the error is about its square."""


class SumOfPhi:
    """Marks a rule with the paper's potential, so that it can be known without being imported."""

    divisor: float
    """Phi(t, R) = sum_i phi(t, R_i / divisor)."""


@builtin_kernel
def add_variance(excess: Array, variance: Array) -> None:
    """V_i sums the squares of the steps of x_i = R_i / 2."""
    for i in range(excess.size):
        variance[i] += excess[i] ** 2 / 4


def largest(state: State, name: str) -> Array:
    """Over the experts, of that part of the memory: (games, 1)."""
    return np.asarray(state.memory[name].max(axis=1, keepdims=True))


def root_of_horizon(game: Game, t: Time) -> Array:
    """The `growth` of a bound that is the same at all times: sqrt T, shaped like t."""
    return np.asarray(np.sqrt(np.full(np.shape(t), game.horizon)))
