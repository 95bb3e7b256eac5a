"""Holds games to a claim that is stated apart from the rule: check's `bound=` and `regret=`."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ..._checks import Array
from ..._jit import Matrix, clock
from ...state import Game
from .errors import Broken, users_error
from .layouts import Layout
from .ratios import BOUND, ENTRIES, EPS, EXPERT, RATIO, REGRET, ratio_of


class History:
    """One game, as the `bound` and the `regret` that are given to `check` see it.

    Attributes
    ----------
    t : ndarray of shape (rounds, 1)
        The round's number, from 1; or in continuous time, when each step ends.
    n : int
        The number of experts.
    prior : ndarray of shape (n,)
    horizon : int or float
        The number of rounds, or the length of time, that the rule was told.
    losses : ndarray of shape (rounds, n)
        In [0, 1].
    gains : ndarray of shape (rounds, n)
        In [-1, 1]. They are 1 - 2 * losses. In continuous time, the increments dG.
    weights : ndarray of shape (rounds, n)
        The distribution that was played in each round.
    """

    def __init__(
        self, gains: Matrix, weights: Matrix, prior: Array, horizon: float, t: Array | None = None
    ) -> None:
        self.n = prior.size
        self.horizon = horizon
        self._gains = gains
        self._weights = weights
        self._prior = prior
        self._t = np.arange(1.0, len(gains) + 1) if t is None else t

    # Each of these is a copy, so a user's function may work on it in place.

    @cached_property
    def t(self) -> Matrix:
        return self._t[:, None].copy()

    @cached_property
    def prior(self) -> Array:
        return self._prior.copy()

    @cached_property
    def gains(self) -> Matrix:
        return self._gains.copy()

    @cached_property
    def losses(self) -> Matrix:
        return (1 - self._gains) / 2

    @cached_property
    def weights(self) -> Matrix:
        return self._weights.copy()

    def first(self, rounds: int) -> "History":
        """The game as it stood after so many rounds."""
        gains, weights, t = self._gains[:rounds], self._weights[:rounds], self._t[:rounds]
        return History(gains, weights, self._prior, self.horizon, t)

    def at_horizon(self) -> "History":
        """The same game, with the horizon for every t."""
        t = np.full(self._t.size, float(self.horizon))
        return History(self._gains, self._weights, self._prior, self.horizon, t)


Formula = Callable[[History], ArrayLike]
"""Gives what broadcasts to (rounds, experts)."""

_USAGE = (
    "It takes one argument, h, which has t, n, prior, horizon, losses, gains and weights. "
    "h.t is an array, so use NumPy's functions, and not those of math."
)
_MEASURABLE = 0.1  # seconds for one game
_TOO_SLOW = 20.0


@dataclass(frozen=True)
class UsersBound:
    """Where `bound` is None, the rule's own is used. Where `regret` is None, the usual regret."""

    bound: Formula | None
    regret: Formula | None
    in_losses: bool
    """Whether the usual regret is in units of loss, which are half those of gain."""

    @property
    def formulas(self) -> dict[str, Formula]:
        given = {"bound": self.bound, "regret": self.regret}
        return {name: formula for name, formula in given.items() if formula is not None}

    def own_eps(self, layout: Layout) -> list[float]:
        """Where the rule's own bound is needed: for the best expert, unless it is replaced."""
        return [1 / Game(layout.prior).experts] if self.bound is None else []

    def standings(self, history: History, own_bound: Array) -> Matrix:
        """For each round. `own_bound` is the rule's, on the regret to the best expert."""
        rounds = len(own_bound)
        if self.regret is None:
            regret = self.usual_regret(history)
        else:
            regret = evaluate("regret", self.regret, history)
        bound = own_bound[:, None] if self.bound is None else evaluate("bound", self.bound, history)
        is_for_each_expert = regret.shape[1] > 1
        regret, bound = np.broadcast_arrays(regret, bound)

        ratio = ratio_of(regret, bound, history.t)
        ratio[np.isnan(ratio) | (bound == np.inf)] = -np.inf
        has_bound = ratio.max(axis=1, keepdims=True) > -np.inf
        expert = np.where(has_bound, ratio, regret).argmax(axis=1)
        nearest = np.arange(rounds), expert

        standings = np.empty((rounds, ENTRIES))
        standings[:, RATIO] = ratio[nearest]
        standings[:, REGRET] = regret[nearest]
        standings[:, BOUND] = bound[nearest]
        standings[:, EPS] = np.nan
        standings[:, EXPERT] = expert if is_for_each_expert else np.nan
        return standings

    def usual_regret(self, history: History) -> Matrix:
        """To each expert after each round, in the units that the rule takes."""
        relative = history.gains - history.gains[:, :1]  # so that equal gains give exactly 0
        earned = np.einsum("ti,ti->t", history.weights, relative)
        regret: Matrix = np.cumsum(relative - earned[:, None], axis=0)
        return regret / 2 if self.in_losses else regret

    def most_rounds(self, wanted: int) -> int:
        """The longest game that the formulas can take. One may need time or memory of order T^2.

        One that is merely slow is waited for.
        """
        rounds = 1000
        seconds = self._seconds_for(rounds)
        while 4 * rounds < wanted:
            earlier = seconds
            rounds *= 2
            seconds = self._seconds_for(rounds)
            if seconds > _MEASURABLE:
                is_quadratic = seconds > 3 * earlier
                is_too_slow = seconds * (wanted / rounds) ** 2 > _TOO_SLOW
                return rounds if is_quadratic and is_too_slow else wanted
        return wanted

    def _seconds_for(self, rounds: int) -> float:
        gains = np.resize([1.0, -1.0, 0.5], (rounds, 2))
        history = History(gains, np.full((rounds, 2), 0.5), np.full(2, 0.5), rounds)
        started = clock.now()
        for name, formula in self.formulas.items():
            evaluate(name, formula, history)
        return clock.now() - started


def evaluate(name: str, formula: Formula, history: History) -> Matrix:
    """The formula's value, with a row for each round, and one column or one for each expert."""
    rounds = len(history.t)
    try:
        given = formula(history.first(rounds))  # a history of its own, which it may change
    except MemoryError:
        raise
    except Exception as error:
        raise Broken(f"{users_error(error)}\n    {_USAGE}", heading=name) from error
    if given is None:
        raise Broken("it returned None. Is a `return` missing?", heading=name)
    try:
        values = np.array(given, dtype=float, ndmin=2)
    except (TypeError, ValueError) as error:
        raise Broken(f"it must return numbers: {error}", heading=name) from None

    if values.ndim > 2 or len(values) not in (1, rounds) or values.shape[1] not in (1, history.n):
        raise Broken(
            f"it must broadcast to (rounds, experts) = {rounds, history.n}; got shape "
            f"{np.shape(given)}. A sum or a minimum over the experts needs axis=1, keepdims=True.",
            heading=name,
        )
    return np.broadcast_to(values, (rounds, values.shape[1]))
