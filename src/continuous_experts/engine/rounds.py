"""One round of the game, and the two drivers that play it.

1. Weigh: the rule gives weights, from the time and the regret so far.
2. Normalise: they become a distribution p. All zeros mean the prior.
3. Answer: the adversary sees p, and gives the gains g.
4. Settle: each expert's regret grows by its excess, g_i - p . g, and the rule learns from that.
5. Record: the round goes into a `Transcript`, against which the caller checks the bound.

`play_round` runs the five steps for plain Python classes, on many games at once. `CompiledDriver`
runs them for kernels, on many rounds of one game. Both guard the record in the same way: a user's
code is given only copies (here, in `state.ask` and in `_jit.adapter`), and what it gives back is
checked before it is used.
"""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from .._checks import Array, gains_in_range
from .._jit import Matrix, Whole, entry, inline, spliced
from .._jit.adapter import blaming
from .._jit.arrays import aligned, floats
from .._jit.sums import total, weighted_sums
from .._jit.vectors import any_negative, copy
from .._ours import is_ours
from ..adversaries._calling import Response
from ..algorithms.base import Algorithm, CompiledAlgorithm
from ..state import Game, State, ask, copied


class Times(NamedTuple):
    """Of one step, or of several. In discrete time both `t` and `ended` are the round's number."""

    t: Any
    """When the weights are chosen."""
    ended: Any
    root_dt: Any
    """The adversary gives dG / sqrt(dt), and this turns it into dG."""


class Transcript(NamedTuple):
    """Rounds as they were played: a row for each game, or for each round of one game."""

    t: Any
    after: State
    weights: Matrix
    gains: Matrix
    excess: Matrix


# The steps that both drivers share.

_FINE, _UNDERFLOW, _INVALID = range(3)
_FAINT, _STUCK = 1e-250, 100  # a sum of weights; rounds


@spliced
def _normalise(weights: Array, prior: Array, faint: Whole, divide: bool) -> int:
    """`faint[0]` is 1 if the last weights had all but underflowed, and counts on if they had."""
    mass = total(weights)
    if any_negative(weights) or not mass < np.inf:
        return _INVALID
    if mass == 0:  # zeros that the rule faded into are not zeros that it means
        copy(prior, weights)
        return _UNDERFLOW if faint[0] else _FINE
    # A product can also stick at the smallest float, where all weights are alike.
    faint[0] = faint[0] + 1 if mass < 2.3e-308 and mass <= weights.size * 5e-323 else mass < _FAINT
    if divide or not _FAINT < mass < 1 / _FAINT:
        for i in range(weights.size):
            weights[i] /= mass
    return _UNDERFLOW if faint[0] > _STUCK else _FINE


@spliced
def _pay(weights: Array, gains: Array, root_dt: float, excess: Array, regret: Array) -> None:
    origin = gains[0]  # so that equal gains give exactly 0
    mass, earned = weighted_sums(weights, gains, origin)
    mean = earned / mass
    for i in range(gains.size):
        regret[i] += root_dt * (gains[i] - origin - mean)
    for i in range(excess.size):  # it is empty if nothing reads it
        excess[i] = root_dt * (gains[i] - origin - mean)


def begin(rule: Algorithm, game: Game, games: int = 1) -> State:
    if objection := ask(rule.objection, game):
        raise ValueError(f"{rule.label} {objection}")
    memory = {
        key: np.repeat(np.asarray(value, dtype=float)[None], games, axis=0)
        for key, value in ask(rule.start, game).items()
    }
    return State(game, 0, np.zeros((games, game.n)), memory)


class Watch:
    """Objects to a rule's weights. Those made from one `Watch` warn of underflow only once."""

    def __init__(self, rule: Algorithm, games: int = 1, shared: "Watch | None" = None) -> None:
        self.label, self.faint = rule.label, np.zeros((games, 1), dtype=np.int64)
        self._unspoken: list[bool] = shared._unspoken if shared else [True]  # noqa: SLF001

    def numpy_underflowed(self, *_: object) -> None:
        np.maximum(self.faint, 1, out=self.faint)

    def judge(self, finding: int, t: Any) -> None:
        if finding == _INVALID:
            raise ValueError(f"{self.label} gave a negative or non-finite weight at t = {t:.12g}")
        if finding == _UNDERFLOW and self._unspoken and self._unspoken.pop():
            warnings.warn(
                f"all the weights of {self.label} vanished in round t = {t:.12g}, so the prior is "
                "played in their place. The likely cause is underflow: subtract the largest "
                "exponent before exp, or rescale the weights in every round.",
                RuntimeWarning,
                stacklevel=2,
            )


# The driver for plain Python classes.


def play_round(
    rule: Algorithm,
    state: State,
    answer: Callable[[State, Matrix], Matrix | None],
    times: Times,
    watch: Watch,
    shown: Matrix | None = None,
) -> Transcript | None:
    """Advances `state`, unless the answer is None. `shown` are weights from an earlier `choose`."""
    before, state.t = state.t, times.t
    weights = choose(rule, state, watch) if shown is None else shown  # 1, 2: weigh, normalise
    gains = answer(state, weights)  # 3: answer
    if gains is None:
        state.t = before
        return None
    gains, state.t = gains * times.root_dt, times.ended
    excess = settle(rule, state, weights, gains, watch)  # 4: settle
    return Transcript(times.t, state, weights, gains, excess)  # 5: record


def choose(rule: Algorithm, state: State, watch: Watch | None = None) -> Matrix:
    """The rule's weights for round `state.t`, on the simplex."""
    watch = watch or Watch(rule, len(state.regret))
    weights = np.array(_consult(rule.weights, state, watch)[0], dtype=float, order="C")
    if weights.shape != state.regret.shape:
        raise ValueError(
            f"{rule.label} must give weights of shape {state.regret.shape}, a row for each game; "
            f"got {weights.shape}"
        )
    watch.judge(_normalise_each(weights, floats(state.game.prior), watch.faint), state.t)
    return weights


def settle(
    rule: Algorithm, state: State, weights: Matrix, gains: Matrix, watch: Watch | None = None
) -> Matrix:
    """Returns each expert's gain over the player's."""
    gains, excess, state.regret = floats(gains), np.empty(gains.shape), state.regret.copy()
    _pay_each(floats(weights), gains, excess, state.regret)
    if getattr(rule.update, "__func__", None) is not Algorithm.update:
        _, left = _consult(rule.update, state, watch or Watch(rule), gains, excess)
        if left is not state.regret and not np.array_equal(left, state.regret):
            raise ValueError(
                f"{rule.label}.update changed state.regret, which is the score and cannot be "
                "changed. Keep a clipped or discounted regret in state.memory."
            )
    return excess


def _consult(
    method: Callable[..., Any], state: State, watch: Watch, *arrays: Matrix
) -> tuple[Any, Matrix]:
    """`ask`, for the two methods whose changes to the memory last. Also the regret that it left."""
    if is_ours(type(getattr(method, "__self__", None))):
        return method(state, *arrays), state.regret
    record = {name: vars(state)[name] for name in ("game", "t", "regret")}
    shown = object.__new__(State)
    vars(shown).update(vars(state) | copied(record))
    with np.errstate(under="call", call=watch.numpy_underflowed):
        result = method(shown, *map(copied, arrays))
    vars(state).update(vars(shown) | record)
    return result, shown.regret


def legal(gains: Any, shape: tuple[int, int], bounded: bool, source: str) -> Matrix:
    array, name = floats(gains), f"the gains of {source}"
    if array.shape != shape:
        raise ValueError(f"{name} must have shape {shape}; got {array.shape}")
    gains_in_range(array, bounded, name)
    return array


@entry
def _normalise_each(weights: Matrix, prior: Array, faint: Any) -> int:
    worst = _FINE
    for k in range(len(weights)):
        worst = max(worst, _normalise(weights[k], prior, faint[k], True))
    return worst


@entry
def _pay_each(weights: Matrix, gains: Matrix, excess: Matrix, regret: Matrix) -> None:
    for k in range(len(weights)):
        _pay(weights[k], gains[k], 1.0, excess[k], regret[k])


# The compiled driver.

_WEIGH, _NORMALISE, _ANSWER, _CHECK_GAINS, _LEARN = range(5)


class _Vectors(NamedTuple):
    """One round's, or a row for each round of those that are recorded."""

    regret: Any
    memory: Any
    weights: Any
    gains: Any
    excess: Any


@inline
def _play_rounds(
    weigh: Any, learn: Any, learns: bool, setting: Any, table: Any, answer: Any, hand: Any,
    limit: float, times: Times, now: _Vectors, kept: _Vectors, faint: Whole, doing: Whole,
) -> tuple[int, int]:  # fmt: skip
    """The row at which it stopped, and the first whose weights underflowed, or -1."""
    underflow = -1
    regret, memory, weights, gains, excess = now
    seen = answer is not None or len(kept.weights) > 0  # or else dividing can wait for `_pay`
    for row in range(times.t.size):
        t, root_dt, played = times.t[row], times.root_dt[row], True

        doing[0] = _WEIGH  # 1: weigh
        weigh(t, regret, memory, weights, gains, excess, setting)

        doing[0] = _NORMALISE  # 2: normalise
        finding = _normalise(weights, setting.prior, faint, seen)
        if finding == _INVALID:
            return row, underflow
        if finding == _UNDERFLOW and underflow < 0:
            underflow = row

        doing[0] = _ANSWER  # 3: answer, from a table of gains or from a kernel
        if table is not None:
            _read_row(table, row, gains)
        if answer is not None:
            played = answer(row, t, regret, weights, gains, hand)
        doing[0] = _CHECK_GAINS
        if played and limit < np.inf and _exceeds(gains, limit):
            return row, underflow

        doing[0] = _LEARN  # 4: settle
        if played:
            _pay(weights, gains, root_dt, excess, regret)
            if root_dt != 1 and (learns or len(kept.gains) > 0):
                _scale(gains, root_dt)
            if learns:
                learn(t, regret, memory, weights, gains, excess, setting)

        _record(now, kept, row)  # 5: record
    return times.t.size, underflow


@entry
def _enter(
    weigh: Any, learn: Any, learns: bool, setting: Any, table: Any, answer: Any, hand: Any,
    limit: float, times: Times, now: _Vectors, kept: _Vectors, faint: Whole, doing: Whole,
) -> tuple[int, int]:  # fmt: skip
    """Python hands each kernel over in a list of one. Either `table` or `answer` is None."""
    rest, ended = (hand, limit, times, now, kept, faint, doing), (0, -1)
    if table is not None:
        ended = _play_rounds(weigh[0], learn[0], learns, setting, table, None, *rest)
    if answer is not None:
        ended = _play_rounds(weigh[0], learn[0], learns, setting, None, answer[0], *rest)
    return ended


@spliced
def _read_row(table: Any, row: int, gains: Array) -> None:
    copy(table[row], gains)


@spliced
def _exceeds(gains: Array, limit: float) -> bool:
    outside = 0
    for i in range(gains.size):
        outside += not abs(gains[i]) <= limit
    return outside > 0


@spliced
def _scale(gains: Array, root_dt: float) -> None:
    for i in range(gains.size):
        gains[i] *= root_dt


@spliced
def _record(now: _Vectors, kept: _Vectors, row: int) -> None:
    copy(now.regret, kept.regret[row])
    copy(now.memory, kept.memory[row])
    if len(kept.weights):
        copy(now.weights, kept.weights[row])
        copy(now.gains, kept.gains[row])
        copy(now.excess, kept.excess[row])


@dataclass
class Side:
    """The adversary, as the compiled driver needs it."""

    label: str
    limit: float
    """On the size of a gain. Our own adversaries need none."""
    moves: Response | Any
    """Its kernel, or else a table of gains."""


class CompiledDriver:
    """Plays one game, up to `rows` rounds at a call. Each transcript overwrites the last.

    Unless it is `detailed`, a transcript has no weights, gains or excess.
    """

    def __init__(self, rule: CompiledAlgorithm, start: State, rows: int, detailed: bool) -> None:
        self._rule, self._kernels, n = rule, rule.kernels(start), start.game.n
        widths = n, int(self._kernels.edges[-1]), n, n, n * (detailed or self._kernels.learns)
        lengths = rows, rows, *[rows * detailed] * 3
        self._now = _Vectors(*map(aligned, widths))
        self._kept = _Vectors(*map(np.empty, zip(lengths, widths, strict=True)))
        self._doing = np.zeros(1, dtype=np.int64)
        self.restart(start)

    def restart(self, start: State) -> None:
        self._game, self._now.regret[:] = start.game, start.regret[0]
        self._now.memory[:] = self._kernels.pack(start.memory, 1)[0]

    def play(self, side: Side, times: Times, watch: Watch) -> Transcript:
        kernels, label, rows = self._kernels, self._rule.label, times.t.size
        moves: tuple[Any, Any, Any] = (
            (None, *side.moves) if isinstance(side.moves, Response) else (side.moves, None, None)
        )
        owners = {_WEIGH: f"{label}.kernel", _ANSWER: f"{side.label}.kernel"}
        with blaming(lambda: owners.get(self._doing[0], f"{label}.learn")):
            stopped, underflow = _enter(
                kernels.weigh, kernels.learn, kernels.learns, kernels.setting, *moves, side.limit,
                times, self._now, self._kept, watch.faint[0], self._doing,
            )  # fmt: skip
        if underflow >= 0:
            watch.judge(_UNDERFLOW, times.t[underflow])
        if stopped < rows and self._doing[0] == _NORMALISE:
            watch.judge(_INVALID, times.t[stopped])
        if stopped < rows:
            source = f"the gains of {side.label} at t = {times.t[stopped]:.12g}"
            gains_in_range(self._now.gains, side.limit < 2, source)
        regret, memory, weights, gains, excess = (part[:rows] for part in self._kept)
        after = State(self._game, times.ended[:, None], regret, kernels.unpack(memory))
        return Transcript(times.t[:, None], after, weights, gains, excess)
