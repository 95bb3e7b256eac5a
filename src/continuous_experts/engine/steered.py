"""A steered path: Brownian experts, conditioned to move by given signs times sqrt(dt).

Whatever its signs, such a path has the right quadratic variation, and every tube around it has a
positive probability. So a bound that holds almost surely must hold along it, as dt tends to 0.
"""

import math

import numpy as np
from numpy.random import Generator

from .._checks import Array
from .._jit import Matrix, Signs
from ..adversaries.base import Covariance, Loadings, constant
from ..state import Game, State
from .match import Clock

SPLIT = (1, 1, -1, 1)
"""Four steps of half the size, which together make one step up and never overshoot it."""


class Steered(Covariance):
    """`signs` has a row for each step, and a column for each group of so many experts (`sizes`).

    If the `clock` has 4, 16, 64, ... times as many steps, each is `SPLIT` that often.
    """

    own_noise = False
    random = False

    def __init__(self, signs: Matrix | Signs, sizes: list[int], clock: Clock) -> None:
        self.name = "steered"
        self.factors = len(sizes)
        self._signs = signs
        self._members = np.repeat(np.eye(self.factors), sizes, axis=1)
        self._clock = clock
        splits = round(math.log(clock.steps / len(signs), len(SPLIT)))
        self._within_a_step: Array = np.ones(1)
        for _ in range(splits):
            self._within_a_step = np.outer(self._within_a_step, SPLIT).ravel()
        assert len(signs) * self._within_a_step.size == clock.steps

    @constant
    def loadings(self, state: State, weights: Array) -> Loadings:
        return 0.0, self._members  # no noise of their own; each follows its group's factor

    def draw(self, rng: Generator, t: Array, game: Game) -> Matrix:
        row, part = np.divmod(self._clock.step_at(t) - 1, self._within_a_step.size)
        return np.asarray(self._signs[row] * self._within_a_step[part, None])
