"""One round of the game.

1. Weigh: the rule gives weights, from the time and the regret so far.
2. Normalise: they become a distribution p. All zeros mean the prior.
3. Answer: the adversary sees p, and gives the gains g.
4. Settle: each expert's regret grows by its excess, g_i - p . g, and the rule learns from that.
5. Record: the round goes into a `Transcript`, against which the caller checks the bound.

`play_round` runs the five steps for plain Python classes, on many games at once. `driver.py` runs
them for kernels, on many rounds of one game. Both guard the score in the same way: a user's code is
given only copies, and what it gives back is checked before it is used.
"""

from collections.abc import Callable
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Array, gains_in_range
from .._jit import Matrix, entry, helper
from .._jit.arrays import floats
from .._jit.sums import weighted_sums
from .._trust import is_trusted
from ..algorithms.base import Algorithm
from ..state import Game, State, Time, ask, copied
from .weights import Monitor, normalise_each

Result = TypeVar("Result")

Answer = Callable[[State, Matrix], Matrix | None]
"""The adversary's part: from the state and the weights to the gains, each with a row for each game.
None means that the round is not over yet."""


class Step(NamedTuple):
    """The times of one step. In discrete time, `t` and `ended` are both the round's number."""

    t: float
    """When the weights are chosen."""
    ended: float
    root_dt: float
    """A covariance process gives dG / sqrt(dt), and this turns it into dG."""

    @classmethod
    def round(cls, t: int) -> "Step":
        return cls(t, t, 1)


class Transcript(NamedTuple):
    """Rounds as they were played: a row for each game, or for each round of one game."""

    t: Time
    """When the weights were chosen."""
    after: State
    weights: Matrix
    gains: Matrix
    excess: Matrix


def begin(rule: Algorithm, game: Game, games: int = 1) -> State:
    """The state of that many games before their first round."""
    if objection := ask(rule.objection, game):
        raise ValueError(f"{rule.label} {objection}")
    memory = {}
    for name, value in ask(rule.start, game).items():
        memory[name] = np.repeat(np.asarray(value, dtype=float)[None], games, axis=0)
    return State(game, 0, np.zeros((games, game.n)), memory)


def play_round(
    rule: Algorithm,
    state: State,
    answer: Answer,
    step: Step,
    monitor: Monitor,
    weights: Matrix | None = None,
) -> Transcript | None:
    """Advances `state`, unless the answer is None. `weights` may come from an earlier `choose`."""
    time_before = state.t
    state.t = step.t
    if weights is None:
        weights = choose(rule, state, monitor)  # 1 and 2: weigh, and normalise

    gains = answer(state, weights)  # 3: answer
    if gains is None:
        state.t = time_before
        return None

    gains = gains * step.root_dt
    state.t = step.ended
    excess = settle(rule, state, weights, gains, monitor)  # 4: settle
    return Transcript(step.t, state, weights, gains, excess)  # 5: record


def choose(rule: Algorithm, state: State, monitor: Monitor | None = None) -> Matrix:
    """The rule's distribution for round `state.t`, with a row for each game."""
    monitor = monitor or Monitor(rule.label, len(state.regret))
    given, _ = _consult(rule.weights, state, monitor)
    weights = np.array(given, dtype=float, order="C")
    if weights.shape != state.regret.shape:
        raise ValueError(
            f"{rule.label} must give weights of shape {state.regret.shape}, a row for each game; "
            f"got {weights.shape}"
        )
    finding = normalise_each(weights, floats(state.game.prior), monitor.histories)
    monitor.report(finding, state.t)
    return weights


def settle(
    rule: Algorithm, state: State, weights: Matrix, gains: Matrix, monitor: Monitor | None = None
) -> Matrix:
    """Adds a round to the regret, and lets the rule learn. Returns the excess, g_i - p . g."""
    gains = floats(gains)
    excess = np.empty(gains.shape)
    state.regret = state.regret.copy()  # an earlier transcript may still hold the old one
    _pay_each(floats(weights), gains, excess, state.regret)

    learns = getattr(rule.update, "__func__", None) is not Algorithm.update
    if learns:
        _, left = _consult(rule.update, state, monitor or Monitor(rule.label), gains, excess)
        if left is not state.regret and not np.array_equal(left, state.regret):
            raise ValueError(
                f"{rule.label}.update changed state.regret, which is the score and cannot be "
                "changed. Keep a clipped or discounted regret in state.memory."
            )
    return excess


@helper
def pay(weights: Array, gains: Array, root_dt: float, excess: Array, regret: Array) -> None:
    """Writes one game's excess, and adds it to the regret. The weights need not sum to 1."""
    origin = gains[0]  # measured from here, equal gains give an excess of exactly 0
    mass, earned = weighted_sums(weights, gains, origin)
    mean = earned / mass
    for i in range(gains.size):
        regret[i] += root_dt * (gains[i] - origin - mean)
    for i in range(excess.size):  # it is empty if nothing reads it
        excess[i] = root_dt * (gains[i] - origin - mean)


@entry
def _pay_each(weights: Matrix, gains: Matrix, excess: Matrix, regret: Matrix) -> None:
    for game in range(len(weights)):
        pay(weights[game], gains[game], 1.0, excess[game], regret[game])


def _consult(
    method: Callable[..., Result], state: State, monitor: Monitor, *arrays: Matrix
) -> tuple[Result, Matrix]:
    """Like `ask`, for `weights` and `update`, whose changes to the memory last.

    Returns what the method returned, and the regret as the method left it.
    """
    if is_trusted(getattr(method, "__self__", None)):
        return method(state, *arrays), state.regret
    protected = {"game": state.game, "t": state.t, "regret": state.regret}
    shown = object.__new__(State)
    vars(shown).update(vars(state) | copied(protected))
    with np.errstate(under="call", call=monitor.note_numpy_underflow):
        result = method(shown, *map(copied, arrays))
    vars(state).update(vars(shown) | protected)
    return result, shown.regret


def legal_gains(gains: ArrayLike, shape: tuple[int, ...], bounded: bool, source: str) -> Matrix:
    """An adversary's answer as floats, or an error that names the adversary."""
    array = floats(gains)
    name = f"the gains of {source}"
    if array.shape != shape:
        raise ValueError(f"{name} must have shape {shape}; got {array.shape}")
    gains_in_range(array, bounded, name)
    return array
