"""Gains that are independent across rounds and experts."""

from typing import Any

import numpy as np
from numpy.random import Generator

from .._checks import Array, count
from .._jit import entry
from .._trust import trusted
from ..state import Game
from ._draws import signs, uniforms
from .base import Adversary

_BITS = np.unpackbits(np.arange(256, dtype=np.uint8), bitorder="little").view(np.int8)
_EIGHT_SIGNS = (2 * _BITS - 1).view(np.int64)  # of each byte


@entry
def _spread(bits: Any, out: Any) -> None:
    for i in range(bits.size):
        out[i] = _EIGHT_SIGNS[bits[i]]


@trusted
class CoinFlips(Adversary):
    """Every expert gains +1 or -1, by a fair coin of its own."""

    name = "coin-flips"
    source = "Standard"

    def draw(self, rng: Generator, t: Array, game: Game) -> Any:
        size = len(t) * game.n
        words = rng.bit_generator.random_raw(-(-size // 64)).astype("<u8")
        eights = np.empty(words.size * 8, dtype=np.int64)
        _spread(words.view(np.uint8), eights)
        return eights.view(np.int8)[:size].reshape(len(t), game.n)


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

    def draw(self, rng: Generator, t: Array, game: Game) -> Any:
        mean = self.edge * (np.arange(game.n) < (self.good or max(1, game.n // 16)))
        return signs(rng, len(t), (1 + mean) / 2)
