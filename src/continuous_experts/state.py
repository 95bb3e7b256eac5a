"""What algorithms and adversaries are shown, and how they are kept from changing it."""

from collections.abc import Callable
from copy import copy
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from ._checks import Array
from ._trust import is_trusted

Time = Any
"""A number; or a column of them, where the rows of a state are the rounds of one game. NumPy takes
either, and a union would have every rule's arithmetic cast it."""

Rows = slice | list[int] | NDArray[np.integer] | NDArray[np.bool_]
Value = TypeVar("Value")


@dataclass(frozen=True, eq=False)
class Game:
    """What is known before play starts.

    Parameters
    ----------
    prior : ndarray of shape (n,)
        Each column's share of the experts. It sums to 1.
    horizon : float, optional
        The number of rounds, or the length of time, if it is known.
    continuous : bool, default False
        Whether time is continuous.

    Examples
    --------
    >>> game = Game(np.array([0.125, 0.875]), horizon=100)
    >>> game.n, game.experts
    (2, 8.0)
    """

    prior: Array
    horizon: float | None = None
    continuous: bool = False

    @property
    def n(self) -> int:
        """The number of columns. Under a prior, each stands for a group of identical experts."""
        return self.prior.size

    @cached_property
    def experts(self) -> float:
        """The number of experts that the columns stand for: the n of rates and bounds."""
        return self.n if self.uniform else 1 / float(self.prior.min())

    @cached_property
    def uniform(self) -> bool:
        """Whether all columns have the same share."""
        return bool((self.prior == self.prior[0]).all())


@dataclass
class State:
    """Several games in progress, one in each row of `regret` and of the arrays in `memory`.

    A method is shown a copy. Only what an algorithm's `weights` and `update` do to `memory` lasts.

    Parameters
    ----------
    game : Game
    t : int, float or ndarray
        While weights and gains are chosen, the number of the coming round, from 1; afterwards, the
        number of rounds played. In continuous time it is the time. A compiled rule is shown many
        rounds at once, and then `t` is a column.
    regret : ndarray of shape (games, n)
        Each expert's total gain minus the player's.
    memory : dict of ndarray, optional
        What the algorithm's `start` gave, with a leading axis of games.

    Examples
    --------
    >>> state = State(Game(np.full(2, 0.5)), t=2, regret=np.array([[1.0, -1.0]]))
    >>> state.regret.max(axis=1)
    array([1.])
    """

    game: Game
    t: Time
    regret: Array
    memory: dict[str, Array] = field(default_factory=dict)


def rows_of(state: State, rows: Rows) -> State:
    """Some of its games, or some of its rounds if `t` is a column."""
    memory = {name: value[rows] for name, value in state.memory.items()}
    t = state.t[rows] if np.ndim(state.t) else state.t
    return State(state.game, t, state.regret[rows], memory)


def copied(value: Value) -> Value:
    """A copy that shares no array with `value`."""
    return cast(Value, _copy(value))


def _copy(value: object) -> object:
    if isinstance(value, np.ndarray):
        return value.copy()
    if isinstance(value, Game):
        # With what it has worked out, so that no copy works it out again.
        known = {"uniform": value.uniform, "experts": value.experts}
        return _with_attributes(value, vars(value) | known | {"prior": value.prior.copy()})
    if isinstance(value, State):
        return _with_attributes(value, _copy_each(vars(value)))
    if type(value) is dict:
        return _copy_each(value)
    if isinstance(value, (list, set)):
        return copy(value)
    return value


def _copy_each(parts: dict[str, object]) -> dict[str, object]:
    return {name: _copy(part) for name, part in parts.items()}


def _with_attributes(model: object, attributes: dict[str, object]) -> object:
    twin = object.__new__(type(model))
    vars(twin).update(attributes)
    return twin


def ask(method: Callable[..., Any], *arguments: object) -> Any:
    """Calls a method of an algorithm or an adversary. A user's gets copies, to do with as it likes.

    Every such call of the library's goes through here, or through `engine.rounds`.
    """
    if is_trusted(getattr(method, "__self__", None)):
        return method(*arguments)
    return method(*map(_copy, arguments))
