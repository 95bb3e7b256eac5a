"""`potential`: the rule that plays a potential's slope."""

import warnings
from contextlib import suppress

import numpy as np

from .._checks import Array, KindOfTime, is_continuous
from .._jit import Matrix, mode
from ..algorithms.base import Algorithm, Values
from ..state import State
from .bounds import Bounds
from .function import Concave, Function
from .inequality import Inequality, examine

_SLOPE_STEP = 1e-5  # in units of sqrt t
_NEARLY_VANISHED = 1e-250
_LOST = 1e-13  # of f: a difference that small has few digits left
_MANY_EPS = 1024
_EPS_AN_OCTAVE = 128  # of those to which many are rounded down


def potential(f: Function, name: str | None = None) -> "Potential":
    """Make a rule, with its regret bound, from a potential function.

    Expert i gets a weight in proportion to its prior times the slope of f at its regret. In
    rounds, the slope is the difference between x + 2 and x - 2.

    Parameters
    ----------
    f : callable
        ``f(t, x)`` takes arrays of times and of one expert's regrets, for gains in [-1, 1]. In x
        it is concave and never rises, as the paper's is; or it is convex and never falls.
    name : str, optional
        Labels its results. By default it is the function's name.

    Returns
    -------
    Algorithm
        For rounds and continuous time, under any prior. Its bound on quantile regret is derived
        numerically. ``inequality(time)`` reports on the backwards heat inequality.

    Examples
    --------
    >>> import continuous_experts as ce
    >>> rule = ce.potential(lambda t, x: ce.phi(t, x / 2))
    >>> rule.inequality("continuous").holds, rule.inequality("discrete").holds
    (True, True)
    >>> ce.replay(rule, [[1, -1]] * 100).bound.values[-1].round(2)  # Theorem 4.6 says 34.47
    np.float64(33.52)
    """
    own_name = getattr(f, "__name__", "")
    return Potential(f, name or (own_name if own_name.isidentifier() else "potential"))


class Potential(Algorithm):
    """What `potential` returns."""

    source = "A potential's rule; its bound is derived numerically, on a grid, and is not proved"
    formula = "derived numerically"

    def __init__(self, f: Function, name: str) -> None:
        self.name = str(name)
        self._f = Concave(f)
        self._may_be_flat = bool((self._f([0.01, 1], -3) == self._f([0.01, 1], -2)).all())
        # A saved learner is refused to a rule whose public attributes differ.
        self.sample = " ".join(f"{value:.6g}" for value in self._f([1, 9, 100], [1, 3, 5]))
        self._bounds = {continuous: Bounds(self._f, continuous) for continuous in (False, True)}

    def __repr__(self) -> str:
        return f"potential({self.name}), whose bound is derived numerically"

    def inequality(self, time: KindOfTime = "continuous") -> Inequality:
        """Whether the potential can never lose ground, whatever the experts gain.

        Parameters
        ----------
        time : {"continuous", "discrete"}, default "continuous"

        Returns
        -------
        Inequality
            With ``holds``, the worst point ``t`` and ``x``, and ``plot()``.

        Examples
        --------
        >>> import continuous_experts as ce
        >>> ce.potential(ce.phi).inequality().holds  # the regret is not halved
        False
        """
        with mode.always_compiled():  # f may call `phi`, many times over
            return examine(self.name, self._f, is_continuous(time))

    def weights(self, state: State) -> Matrix:
        slopes = self._slopes(state, np.float64)
        if not _is_in_range(slopes):
            with suppress(TypeError):  # f may use a function that has no longer floats
                slopes = self._slopes(state, np.longdouble)
        if not np.isfinite(slopes).all():
            x = state.regret[~np.isfinite(slopes)][0]
            raise ValueError(
                f"{self.name} overflows, or is not defined, near t = {state.t:.6g}, x = {x:.6g}"
            )
        largest = slopes.max(axis=1, keepdims=True)
        self._warn_if_lost(state, slopes)
        return np.asarray(slopes / np.where(largest > 0, largest, 1), dtype=float)

    def _slopes(self, state: State, dtype: type[np.floating]) -> Matrix:
        """Times the prior. All 0 mean that f is flat at every regret, and any weights will do."""
        step = _SLOPE_STEP * np.sqrt(state.t) if state.game.continuous else 2.0
        below, above = self._f(state.t, [state.regret - step, state.regret + step], dtype)
        with np.errstate(all="ignore"):
            return np.asarray(state.game.prior * np.maximum(below - above, 0))

    def _warn_if_lost(self, state: State, slopes: Matrix) -> None:
        """An f whose slope has been lost to rounding looks flat, and so plays the prior."""
        if self._may_be_flat:
            return
        steepest = (slopes / state.game.prior).max(axis=1)
        size = np.abs(self._f(state.t, state.regret.max(axis=1)))
        if (steepest <= _LOST * size).any():
            warnings.warn(
                f"{self.name} loses its slope to underflow or rounding late in this game, so its "
                "weights are wrong there. If a constant is added to f, leave it out",
                RuntimeWarning,
                stacklevel=2,
            )

    def bound(self, state: State, eps: Array) -> Values:
        # Each distinct eps is costly, and under a prior each game brings its own (a second axis).
        # Rounding down makes them few, and only raises the bound.
        if eps.ndim > 1 or eps.size > _MANY_EPS:
            eps = 2 ** (np.floor(_EPS_AN_OCTAVE * np.log2(eps)) / _EPS_AN_OCTAVE)
        distinct, place = np.unique(eps, return_inverse=True)
        bounds = self._bounds[state.game.continuous]
        with mode.always_compiled():
            found = bounds.at(float(state.t), distinct, least_prior=1 / state.game.experts)
        return np.asarray(found[place].reshape(eps.shape))

    def potential(self, state: State) -> Values:
        """The sum of f over the experts."""
        copies = state.game.prior * state.game.experts
        return np.asarray(self._f.sign * self._f(state.t, state.regret) @ copies)[:, None]


def _is_in_range(slopes: Matrix) -> bool:
    return bool(np.isfinite(slopes).all() and slopes.max(axis=1).min() > _NEARLY_VANISHED)
