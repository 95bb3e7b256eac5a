"""One expert against a herd of clones. Ours."""

import math

import numpy as np
from numpy.random import Generator

from .._checks import Array, count
from .._jit import builtin_kernel
from .._trust import trusted
from ..state import Game
from .base import CompiledAdversary


@builtin_kernel
def _steer(weights: Array, drawn: float, gains: Array) -> None:
    share = drawn
    first_gain = 1.0 if weights[0] < share else -1.0
    for i in range(gains.size):
        gains[i] = -first_gain
    gains[0] = first_gain


@trusted
class Herd(CompiledAdversary):
    """The first expert wins while its weight is below `share`, and otherwise all the others do.

    It also wins the last `sprint` rounds, by default sqrt(T) of them.
    """

    name = "herd"
    random = False
    kernel = _steer

    def __init__(self, share: float = 0.35, sprint: int | None = None) -> None:
        if not 0 < share < 1:
            raise ValueError(f"share must lie in (0, 1); got {share!r}")
        self.share = share
        self.sprint = None if sprint is None else count("sprint", sprint, least=0)

    def draw(self, rng: Generator, t: Array, game: Game) -> Array:
        """Each round's share. In the sprint it is infinite, so that any weight is below it."""
        assert game.horizon is not None
        sprint = math.ceil(math.sqrt(game.horizon)) if self.sprint is None else self.sprint
        return np.where(t > game.horizon - sprint, np.inf, self.share)[:, None]
