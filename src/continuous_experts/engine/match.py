"""What is to be played: the rule, its opponent, the clock, and the random streams."""

import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .._checks import Array
from .._jit import Whole
from ..adversaries.base import Opponent
from ..algorithms.base import Algorithm
from ..state import Game, ask
from .driver import Steps

# These two fix the random streams, so changing either changes every simulated number.
_DRAW_FLOATS = 2**18  # enough to hide Python's cost for each draw
_MOST_DRAW_ROUNDS = 4096

_MOST_STEPS = 2**53  # beyond it, floats cannot count
_FEW_EXPERTS = 8  # with fewer, a block holds several draws, to save calls
_SHORT_GAME = 2**14  # steps; the paths of so short a game share one copy of its times


@dataclass(frozen=True)
class Clock:
    """Maps step numbers to the times at which they end. Step 0 is the start.

    With no `end`, time is discrete, and step s ends at t = s. Otherwise the steps are equal if the
    clock starts at 0 or they are asked to be `equal`, and grow geometrically if not.
    """

    steps: int
    start: float = 0.0
    end: float | None = None
    equal: bool = False

    def __post_init__(self) -> None:
        if self.steps > _MOST_STEPS:
            raise ValueError(f"a game can have at most {_MOST_STEPS:.3g} rounds or steps")

    @property
    def is_geometric(self) -> bool:
        return self.start > 0 and not self.equal

    def __call__(self, step: Whole) -> Array:
        if self.end is None:
            return np.asarray(step, dtype=float)
        if self.is_geometric:
            return self.start * (self.end / self.start) ** (step / self.steps)
        return self.start + (self.end - self.start) * step / self.steps

    def step_at(self, t: Array) -> Whole:
        """The inverse, in continuous time."""
        assert self.end is not None
        if self.is_geometric:
            share = np.log(t / self.start) / np.log(self.end / self.start)
        else:
            share = (t - self.start) / (self.end - self.start)
        return np.asarray(np.rint(share * self.steps), dtype=np.int64)


class Block(NamedTuple):
    """Consecutive steps, whose randomness is drawn ahead."""

    numbers: range
    """From 1."""
    times: Steps


def block_size(n: int) -> int:
    """Rounds per draw. It depends on n alone, and so do the random streams."""
    return min(max(_DRAW_FLOATS // n, 1), _MOST_DRAW_ROUNDS)


@dataclass(frozen=True)
class Match:
    """A rule against an adversary or a covariance process, on `paths` independent games."""

    rule: Algorithm
    opponent: Opponent
    game: Game
    clock: Clock
    paths: int
    seed: int

    @property
    def objection(self) -> str | None:
        """Why this pairing makes no sense, if it does not."""
        for party in (self.rule, self.opponent):
            if why := ask(party.objection, self.game):
                return f"{party.label} {why}"
        return None

    def stream(self, path: int) -> np.random.Generator:
        """One path's random numbers. They ignore the rule, so all rules meet the same noise."""
        key = (zlib.crc32(self.opponent.label.encode()), self.game.n, path)
        return np.random.default_rng(np.random.SeedSequence(self.seed, spawn_key=key))

    @property
    def rows(self) -> int:
        """The number of steps in a block."""
        draws = max(_FEW_EXPERTS // self.game.n, 1)
        return draws * block_size(self.game.n)

    def blocks(self) -> Iterable[Block]:
        """All the steps of one path."""
        return self._kept_blocks if self.clock.steps <= _SHORT_GAME else self._make_blocks()

    @cached_property
    def _kept_blocks(self) -> list[Block]:
        return list(self._make_blocks())

    def _make_blocks(self) -> Iterator[Block]:
        all_numbers = range(1, self.clock.steps + 1)
        for offset in range(0, self.clock.steps, self.rows):
            numbers = all_numbers[offset : offset + self.rows]
            edges = self.clock(np.arange(numbers.start - 1, numbers.stop))
            began, ended = edges[:-1], edges[1:]
            # Ito's integral takes the weights at a step's left end. A round takes its own number.
            chosen_at = began if self.game.continuous else ended
            yield Block(numbers, Steps(chosen_at, ended, root_dt=np.sqrt(ended - began)))
