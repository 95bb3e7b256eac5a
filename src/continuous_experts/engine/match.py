"""What is to be played: the two sides, the clock, and the random streams."""

import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ..adversaries.base import Opponent
from ..algorithms.base import Algorithm
from ..state import Game, ask
from .driver import Steps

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
    """Consecutive steps, whose randomness is drawn ahead."""

    steps: range
    times: Steps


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
        for side in (self.rule, self.opponent):
            if why := ask(side.objection, self.game):
                return f"{side.label} {why}"
        return None

    def stream(self, path: int) -> np.random.Generator:
        key = (zlib.crc32(self.opponent.label.encode()), self.game.n, path)
        return np.random.default_rng(np.random.SeedSequence(self.seed, spawn_key=key))

    @property
    def rows(self) -> int:
        """Steps in a block. With very few experts it holds several draws, to save calls."""
        return block_size(self.game.n) * max(8 // self.game.n, 1)

    def blocks(self) -> Iterable[Block]:
        return self._kept_blocks if self.clock.steps <= _SHORT else self._blocks()

    @cached_property
    def _kept_blocks(self) -> list[Block]:
        return list(self._blocks())

    def _blocks(self) -> Iterator[Block]:
        size = self.rows
        for first in range(1, self.clock.steps + 1, size):
            steps = range(first, min(first + size, self.clock.steps + 1))
            times = self.clock(np.arange(first - 1, steps.stop))
            chosen = times[:-1] if self.game.continuous else times[1:]
            yield Block(steps, Steps(chosen, times[1:], np.sqrt(times[1:] - times[:-1])))
