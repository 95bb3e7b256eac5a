"""Gains that are independent across rounds and experts."""

import math

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from .._checks import Array, count
from .._jit import Signs, Whole, entry
from .._trust import trusted
from ..state import Game
from ._draws import signs, uniforms
from .base import Adversary

_WORD_BITS = 64  # that the generator gives at a time
_ONE_GOOD_IN = 16

# Entry b holds the eight bits of the byte b as signs, a byte for each, so one load gives them all.
_BITS = np.unpackbits(np.arange(256, dtype=np.uint8), bitorder="little").view(np.int8)
_EIGHT_SIGNS = (2 * _BITS - 1).view(np.int64)


@entry
def _look_up_signs(random_bytes: NDArray[np.uint8], eight_signs: Whole) -> None:
    for i in range(random_bytes.size):
        eight_signs[i] = _EIGHT_SIGNS[random_bytes[i]]


@trusted
class CoinFlips(Adversary):
    """Every expert gains +1 or -1, by a fair coin of its own."""

    name = "coin-flips"
    source = "Standard"

    def draw(self, rng: Generator, t: Array, game: Game) -> Signs:
        """A random bit for each gain."""
        flips = len(t) * game.n
        words = rng.bit_generator.random_raw(math.ceil(flips / _WORD_BITS))
        random_bytes = words.astype("<u8").view(np.uint8)  # in one order on every machine
        eight_signs = np.empty(random_bytes.size, dtype=np.int64)
        _look_up_signs(random_bytes, eight_signs)
        return eight_signs.view(np.int8)[:flips].reshape(len(t), game.n)


@trusted
class UniformGains(Adversary):
    """Every gain is drawn apart, uniformly from [-1, 1]."""

    name = "uniform-gains"
    source = "Standard"

    def draw(self, rng: Generator, t: Array, game: Game) -> Array:
        return uniforms(rng, len(t), game.n)


@trusted
class FewGood(Adversary):
    """Coin flips, in which a few `good` experts (by default 1 in 16) have an `edge`."""

    name = "few-good"

    def __init__(self, good: int | None = None, edge: float = 0.1) -> None:
        if not 0 <= edge <= 1:
            raise ValueError(f"edge must lie in [0, 1]; got {edge!r}")
        self.good = None if good is None else count("good", good)
        self.edge = edge

    def draw(self, rng: Generator, t: Array, game: Game) -> Signs:
        good = self.good or max(1, game.n // _ONE_GOOD_IN)
        mean_gain = np.where(np.arange(game.n) < good, self.edge, 0.0)
        return signs(rng, len(t), chances=(1 + mean_gain) / 2)
