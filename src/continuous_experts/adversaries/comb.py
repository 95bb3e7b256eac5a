"""The comb of Gravin, Peres and Sivan (2016)."""

import numpy as np
from numpy.random import Generator

from .._checks import Array
from .._jit import Whole, builtin_kernel
from .._jit.vectors import ranking_keys, sort, top
from .._trust import trusted
from ..state import Game
from .base import CompiledAdversary


@builtin_kernel
def _teeth(regret: Array, drawn: float, gains: Array, keys: Whole) -> None:
    """`drawn` is the round's fair sign."""
    n = regret.size
    leader = top(regret)
    behind = gains  # until the gains are written
    for i in range(n):
        behind[i] = leader - regret[i]
    ranking_keys(behind, keys)  # key mod n is the expert
    sort(keys[:n], keys[n:])
    for rank in range(n):
        expert = keys[rank] % n
        gains[expert] = -drawn if rank % 2 else drawn


@trusted
class Comb(CompiledAdversary):
    """Experts of odd rank get a fair sign, and those of even rank its opposite.

    Every player's expected gain is 0, so all have the same expected regret.
    """

    name = "comb"
    source = "Gravin, Peres, Sivan (SODA 2016)"
    kernel = _teeth

    def draw(self, rng: Generator, t: Array, game: Game) -> Array:
        heads = rng.random((len(t), 1)) < 0.5
        return np.where(heads, 1.0, -1.0)
