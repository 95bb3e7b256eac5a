"""The experiment of the NormalHedge paper, as replicated by Negrea et al. (NeurIPS 2021)."""

import numpy as np
from numpy.random import Generator

from .._checks import Array, count
from .._trust import trusted
from ..state import Game
from .base import Adversary

_ORDER = 64  # of the matrix
_ROWS = _ORDER - 1  # that are not constant
DISTINCT = 2 * _ROWS  # experts
_EDGE = 0.025  # of a good expert, before the losses are scaled to [0, 1]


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
        row = expert % _ROWS + 1  # (n,)
        column = (t.astype(int)[:, None] - 1) % _ORDER  # (rounds, 1)
        # Sylvester's matrix has -1 where the row and the column share an odd number of bits.
        entry = np.where(np.bitwise_count(row & column) % 2, -1.0, 1.0)
        sign = np.where(expert < _ROWS, -1, 1)
        edge = np.where(expert < self.good, _EDGE, 0.0)
        loss = (sign * entry - edge + (1 + _EDGE)) / (2 + _EDGE)
        return np.asarray(1 - 2 * loss)
