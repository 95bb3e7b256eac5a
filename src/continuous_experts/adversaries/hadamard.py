"""The experiment of the NormalHedge paper, as replicated by Negrea et al. (NeurIPS 2021)."""

import numpy as np
from numpy.random import Generator

from .._checks import Array, count
from .._trust import trusted
from ..state import Game
from .base import Adversary

DISTINCT = 126
_EDGE = 0.025


@trusted
class Hadamard(Adversary):
    """Losses from the 63 non-constant rows of a Hadamard matrix, negated and as they are.

    The first `good` of these 126 experts lose a little less. Further experts are copies.
    """

    name = "hadamard"
    source = "Chaudhuri, Freund, Hsu (2009), as replicated by Negrea et al. (2021)"
    random = False

    def __init__(self, good: int = 16) -> None:
        self.good = count("good", good)

    def draw(self, rng: Generator, t: Array, game: Game) -> Array:
        expert = np.arange(game.n) % DISTINCT
        row, column = expert % 63 + 1, (t.astype(int)[:, None] - 1) % 64
        entry = (1.0 - 2 * (np.bitwise_count(row & column) & 1)) * np.where(expert < 63, -1, 1)
        loss = (entry - _EDGE * (expert < self.good) + (1 + _EDGE)) / (2 + _EDGE)
        return np.asarray(1 - 2 * loss)
