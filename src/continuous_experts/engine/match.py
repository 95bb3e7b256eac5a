"""What is to be played: the two sides, the clock, and the random streams."""

import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from .._checks import Array, gains_in_range
from .._jit import Whole, jit
from ..adversaries.base import Opponent
from ..algorithms.base import Algorithm
from ..state import Game

_BLOCK_FLOATS = 2**18  # enough to hide Python's cost per block
_SHORT = 2**14  # steps; the paths of so short a game share one copy of its times


@dataclass(frozen=True)
class Clock:
    """Maps step numbers to times. In discrete time, step s ends at t = s."""

    steps: int
    start: float = 0.0
    end: float | None = None

    def __call__(self, step: Any) -> Any:
        if self.end is None:
            return step * 1.0
        if self.start == 0:
            return self.end * step / self.steps
        return self.start * (self.end / self.start) ** (step / self.steps)


class Block(NamedTuple):
    """Consecutive steps, whose randomness is drawn at once."""

    steps: range
    t: Array
    """When the weights are chosen."""
    ended: Array
    root_dt: Array


def block_size(n: int) -> int:
    """Rounds per draw. It depends on n alone, and so do the random streams."""
    return min(max(_BLOCK_FLOATS // n, 1), 4096)


@dataclass(frozen=True)
class Match:
    rule: Algorithm
    opponent: Opponent
    game: Game
    clock: Clock
    paths: int
    seed: int

    @property
    def objection(self) -> str | None:
        """Why this pairing makes no sense, if it does not."""
        sides = (self.rule, self.opponent)
        return next((f"{s.label} {why}" for s in sides if (why := s.objection(self.game))), None)

    def stream(self, path: int) -> np.random.Generator:
        key = (zlib.crc32(self.opponent.label.encode()), self.game.n, path)
        return np.random.default_rng(np.random.SeedSequence(self.seed, spawn_key=key))

    def blocks(self) -> Iterable[Block]:
        return self._kept_blocks if self.clock.steps <= _SHORT else self._blocks()

    @cached_property
    def _kept_blocks(self) -> list[Block]:
        return list(self._blocks())

    def _blocks(self) -> Iterator[Block]:
        size = block_size(self.game.n)
        for first in range(1, self.clock.steps + 1, size):
            steps = range(first, min(first + size, self.clock.steps + 1))
            times = self.clock(np.arange(first - 1, steps.stop))
            chosen = times[:-1] if self.game.continuous else times[1:]
            yield Block(steps, chosen, times[1:], np.sqrt(times[1:] - times[:-1]))

    def checked(self, gains: Any, rows: int) -> Array:
        """The opponent's gains, if they are legal."""
        array, name = np.ascontiguousarray(gains, float), f"the gains of {self.opponent.label}"
        if array.shape != (rows, self.game.n):
            raise ValueError(f"{name} must have shape {(rows, self.game.n)}; got {array.shape}")
        limit = np.float64(1e300 if self.game.continuous else 1.0)
        if _largest_size(array.ravel().view(np.int64)) > limit.view(np.int64):
            gains_in_range(array, not self.game.continuous, name)
        return array


@jit
def _largest_size(bits: Whole) -> int:
    """Floats order by size as their bits do. As integers they vectorise, and NaN is largest."""
    largest = 0
    for i in range(bits.size):
        largest = max(largest, bits[i] & 0x7FFFFFFFFFFFFFFF)
    return largest
