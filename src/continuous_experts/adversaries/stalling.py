"""Fixed sequences in which two halves of the experts win in turn."""

import math

import numpy as np
from numpy.random import Generator

from .._checks import Array, count
from .._trust import trusted
from ..state import Game
from .base import Adversary, parity


def _turns(t: Array) -> Array:
    """The gain of the first half of the experts: +1 in odd rounds, and -1 in even ones."""
    return 2 * (t % 2) - 1


@trusted
class Alternating(Adversary):
    """The halves win in turn. Round 1 counts half, so the lead changes hands in every round."""

    name = "alternating"
    random = False

    def draw(self, rng: Generator, t: Array, game: Game) -> Array:
        return np.outer(np.where(t == 1, 0.5, _turns(t)), parity(game.n))


@trusted
class StallThenSprint(Adversary):
    """The halves of the experts win in turn. Then, in a last `sprint`, only the first `k` win.

    Stalling lets the rule's rate decay. By default the sprint lasts 3 sqrt(T) rounds.
    """

    name = "stall-then-sprint"
    random = False

    def __init__(self, sprint: int | None = None, k: int = 1) -> None:
        self.sprint = None if sprint is None else count("sprint", sprint)
        self.k = count("k", k)

    def draw(self, rng: Generator, t: Array, game: Game) -> Array:
        assert game.horizon is not None
        gains = np.outer(_turns(t), parity(game.n))
        sprint = self.sprint or math.ceil(3 * math.sqrt(game.horizon))
        gains[t > game.horizon - sprint] = np.where(np.arange(game.n) < self.k, 1.0, -1.0)
        return gains
