"""Plays an algorithm against an opponent, in either kind of time.

Play comes out in stretches, which observers reduce to what they keep. A compiled rule plays many
steps of one path at a time; any other plays one step of many paths.
"""

import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._checks import Array, gains_in_range
from .._jit import VECTOR, jit_reduction, kernel
from ..adversaries.base import CompiledAdversary, Opponent
from ..algorithms.base import Algorithm, CompiledAlgorithm
from ..special.series import SCRATCH
from ..state import Game, State
from .player import begin, choose, settle

_BLOCK_FLOATS = 2**18  # enough to hide Python's cost per block
_BATCH_FLOATS = 2**15  # a NumPy rule's temporaries should fit the second cache
_DRAWN_FLOATS = 2**24  # what a batch may draw ahead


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


@dataclass
class Stretch:
    """Some steps of some paths, as rows in step-major order. The arrays are reused afterwards."""

    steps: range
    paths: slice
    before: State
    """What the weights were chosen from."""
    after: State

    def by_step(self, rows: Any) -> Array:
        """One value for each row, arranged as (steps, paths)."""
        return np.reshape(rows, (len(self.steps), -1))


def working_floats(n: int, paths: int) -> float:
    """About the most that play holds at once, with a rule's and the observers' temporaries."""
    return _batch(n, paths) * n * (2 * _block(n) + 24)


def play(match: Match) -> Iterator[Stretch]:
    if match.objection:
        raise ValueError(match.objection)
    return _play_compiled(match) if compiles(match) else _play_numpy(match)


def compiles(match: Match) -> bool:
    """Whether kernels say all there is to say: a subclass may have overridden a method."""
    methods = ("weights", "start", "update", "bound")
    return all(
        getattr(type(match.rule), method) is getattr(CompiledAlgorithm, method)
        for method in methods
    ) and (match.opponent.oblivious or type(match.opponent).respond is CompiledAdversary.respond)


def _block(n: int) -> int:
    """Rounds per draw. It depends on n alone, and so do the random streams."""
    return min(max(_BLOCK_FLOATS // n, 1), 4096)


def _batch(n: int, paths: int) -> int:
    return max(min(paths, _BATCH_FLOATS // n, _DRAWN_FLOATS // (_block(n) * n)), 1)


def _blocks(match: Match) -> Iterator[tuple[range, Array, Array, Array]]:
    """Steps, with the times at which weights are chosen, the times after, and sqrt(dt)."""
    size = _block(match.game.n)
    for first in range(1, match.clock.steps + 1, size):
        steps = range(first, min(first + size, match.clock.steps + 1))
        times = match.clock(np.arange(first - 1, steps.stop))
        chosen = times[:-1] if match.game.continuous else times[1:]
        yield steps, chosen, times[1:], np.sqrt(times[1:] - times[:-1])


def _stream(match: Match, path: int) -> np.random.Generator:
    key = (zlib.crc32(match.opponent.label.encode()), match.game.n, path)
    return np.random.default_rng(np.random.SeedSequence(match.seed, spawn_key=key))


def _checked(match: Match, gains: Any, rows: int) -> Array:
    gains, name = np.ascontiguousarray(gains, dtype=float), f"the gains of {match.opponent.label}"
    if gains.shape != (rows, match.game.n):
        raise ValueError(f"{name} must have shape {(rows, match.game.n)}; got {gains.shape}")
    if not _within(gains.ravel().view(np.int64), 1e300 if match.game.continuous else 1.0):
        gains_in_range(gains, not match.game.continuous, name)
    return gains


def _are_signs(gains: Any, shape: tuple[int, int]) -> bool:
    """Bytes in [-1, 1] are played as they are: an eighth of the traffic to memory."""
    return gains.dtype == np.int8 and gains.shape == shape and -1 <= gains.min() <= gains.max() <= 1


@jit_reduction
def _within(bits: Any, limit: float) -> bool:
    """Whether no float exceeds `limit` in size. As integers they vectorise, and NaN is largest."""
    largest = 0
    for i in range(bits.size):
        largest = max(largest, bits[i] & 0x7FFFFFFFFFFFFFFF)
    return bool(largest <= np.float64(limit).view(np.int64))


def _play_numpy(match: Match) -> Iterator[Stretch]:
    rule, opponent, game = match.rule, match.opponent, match.game
    batch = _batch(game.n, match.paths)
    for first in range(0, match.paths, batch):
        paths = slice(first, min(first + batch, match.paths))
        streams = [_stream(match, path) for path in range(paths.start, paths.stop)]
        state = begin(rule, game, len(streams))
        for steps, chosen, ended, root_dt in _blocks(match):
            drawn = np.stack([opponent.draw(rng, ended, game) for rng in streams], axis=1)
            for row, step in enumerate(steps):
                state.t = float(chosen[row]) if game.continuous else step
                before = State(game, state.t, state.regret)
                weights = choose(rule, state)
                gains = _checked(match, opponent.respond(state, weights, drawn[row]), len(streams))
                if game.continuous:
                    gains, state.t = gains * root_dt[row], float(ended[row])
                settle(rule, state, weights, gains)
                yield Stretch(range(step, step + 1), paths, before, state)


def _play_compiled(match: Match) -> Iterator[Stretch]:
    rule, opponent, game = match.rule, match.opponent, match.game
    assert isinstance(rule, CompiledAlgorithm)
    oblivious = opponent.oblivious
    respond = getattr(opponent, "kernel", _no_response).pointer
    constants = rule.constants(game)
    history = np.empty((_block(game.n) + 1, game.n))
    for path in range(match.paths):
        rng = _stream(match, path)
        history[0] = 0
        for steps, chosen, ended, root_dt in _blocks(match):
            drawn = np.asarray(opponent.draw(rng, ended, game))
            if not oblivious:
                drawn = drawn.astype(float, "C")
            elif not _are_signs(drawn, (len(steps), game.n)):
                drawn = _checked(match, drawn, len(steps))
            _run(
                rule.kernel.pointer,
                constants,
                game.prior,
                respond,
                oblivious,
                drawn,
                chosen,
                root_dt,
                history,
            )
            before = State(game, chosen[:, None], history[: len(steps)])
            after = State(game, ended[:, None], history[1 : len(steps) + 1])
            yield Stretch(steps, slice(path, path + 1), before, after)
            history[0] = history[len(steps)]


@kernel(VECTOR, VECTOR, VECTOR)
def _no_response(weights: Array, drawn: Array, gains: Array) -> None:
    pass


@jit_reduction
def _run(
    weigh: Any,
    constants: Array,
    prior: Array,
    respond: Any,
    oblivious: bool,
    drawn: Any,
    times: Array,
    root_dt: Array,
    history: Array,
) -> None:
    """The compiled form of `choose` and `settle`: fills in `history` after its first row."""
    n = prior.size
    weights, response, scratch = np.empty(n), np.empty(n), np.empty(SCRATCH)
    given = np.empty(drawn.shape[1])
    gains = given if oblivious else response
    for row in range(times.size):
        regret, following = history[row], history[row + 1]
        weigh(times[row], regret, prior, constants, weights, scratch)
        for i in range(given.size):
            given[i] = drawn[row, i]
        if not oblivious:
            total = weights.sum()
            for i in range(n):
                weights[i] = weights[i] / total if total else prior[i]
            respond(weights, given, response)
        total, earned = _totals(weights, gains)
        if total == 0:
            total, earned = _totals(prior, gains)
        mean, scale = gains[0] + earned / total, root_dt[row]
        for i in range(n):
            following[i] = regret[i] + scale * (gains[i] - mean)


@jit_reduction
def _totals(weights: Array, gains: Array) -> tuple[float, float]:
    """The weight, and the weighted gain over the first expert's."""
    origin, total, earned = gains[0], 0.0, 0.0
    for i in range(gains.size):
        total += weights[i]
        earned += weights[i] * (gains[i] - origin)
    return total, earned
