"""A player that learns nothing: the baseline."""

import numpy as np

from .._checks import Array
from .._jit import builtin_kernel
from .._jit.vectors import copy, width
from .._trust import trusted
from ..state import Game, State
from .base import CompiledAlgorithm, Values, never_falls, state_with


@builtin_kernel
def _weigh(prior: Array, weights: Array) -> None:
    copy(prior, weights)


@builtin_kernel
def _add_spread(gains: Array, spread: Array) -> None:
    spread[0] += width(gains)


@trusted
class Uniform(CompiledAlgorithm):
    """p = prior. Regret is at most the sum over rounds of max g - min g."""

    name = "uniform"
    formula = "the sum of the rounds' ranges"
    source = "Baseline; its bound is immediate"
    needs_range = False
    kernel = _weigh
    learn = _add_spread

    def start(self, game: Game) -> dict[str, Array]:
        return {"spread": np.zeros(1)}

    @never_falls
    def bound(self, state: State, eps: Array) -> Values:
        return state.memory["spread"]

    def worst_case(self, game: Game, t: int) -> State:
        return state_with(game, t, spread=2 * t)
