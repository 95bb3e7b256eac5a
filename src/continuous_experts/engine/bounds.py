"""Checks a rule's bound in every round, at every eps for which it is declared.

Quantile regret changes only where eps passes the mass of the top experts. A bound does not rise
with eps, so it is enough to check it at those masses, and wherever it ceases to be declared.
"""

from typing import Any

import numpy as np

from .._checks import Array
from .._jit import Matrix
from .._jit.arrays import floats
from .._trust import is_trusted
from ..algorithms.base import Algorithm, CompiledAlgorithm
from ..special import rank
from ..state import Game, State, ask, rows_of
from .records import LEAST_BOUND, RATIO, raise_records, screen

# Where a bound with gaps is looked for, besides the masses and the eps that the caller stores.
_ROUND_NUMBERS = np.unique(
    np.r_[
        np.arange(1, 1001) / 1000,
        1 / np.arange(1, 101),
        [float(f"{digit}e-{power}") for digit in (1, 5) for power in range(4, 20)],
        2.0 ** -np.arange(65),
        np.exp(-np.arange(11)),
        [2 / 3, 1e-100, 1e-300],
    ]
)
Ends = dict[tuple[float, float], float]
_CELLS = 2**18  # bounds worked out at one go


def declares_bound(rule: Algorithm) -> bool:
    bound = getattr(rule.bound, "__func__", None)
    if isinstance(rule, CompiledAlgorithm) and bound is CompiledAlgorithm.bound:
        return type(rule).factor is not CompiledAlgorithm.factor
    return bound is not Algorithm.bound


def bounds_at(rule: Algorithm, state: State, eps: Array) -> Matrix:
    """With one row or one for each game, and one column or one for each eps."""
    with np.errstate(invalid="ignore", divide="ignore"):  # NaN is how a bound says "none here"
        bounds = np.array(ask(rule.bound, state, eps), dtype=float, ndmin=2, order="C")
    games, width = len(state.regret), eps.shape[-1]
    if bounds.ndim > 2 or len(bounds) not in (1, games) or bounds.shape[1] not in (1, width):
        raise ValueError(
            f"{rule.label}.bound must broadcast to (games, eps) = {games, width}; "
            f"got shape {bounds.shape}"
        )
    return bounds


def ranked(state: State) -> tuple[Matrix, Matrix]:
    """Regret from the largest down, and the prior mass of each expert and those before it."""
    order = np.argsort(-state.regret)
    mass = np.minimum(np.cumsum(state.game.prior[order], axis=1), 1.0)
    return np.take_along_axis(state.regret, order, axis=1), mass


def ratios(regret: Any, bound: Any) -> Any:
    """Above 1 where the bound is broken by more than rounding, also if it is 0 or negative."""
    return (regret - np.minimum(bound, 0)) / np.maximum(bound, LEAST_BOUND)


class BoundCheck:
    """Keeps each path's record. Workers may share it, as each writes only its own paths."""

    def __init__(self, rule: Algorithm, game: Game, paths: int, eps: Array) -> None:
        self._rule, self._game, self._ours = rule, game, is_trusted(rule)
        self._records = np.tile([0, np.nan, np.nan], (paths, 1))
        self._declared = np.zeros(paths, dtype=bool)
        self._masses = np.arange(1, game.n + 1) / game.n if game.uniform else _ladder(game)
        self._extra = np.empty(0) if self._ours else np.union1d(eps, [1 / game.experts])
        self._ends: Ends = {}
        self._active = declares_bound(rule)
        self._factors = self._complete_factors() if self._active else None

    @property
    def records(self) -> Matrix:
        """The largest ratio of each path, its time and its eps. NaN where nothing was declared."""
        return np.where(self._declared[:, None], self._records, np.nan)

    def take(self, state: State, paths: range) -> None:
        """The rows are these paths at one time, or consecutive rounds of the one path."""
        own = slice(paths.start, paths.stop)
        if not self._active or self._count(state, own):
            return
        if self._ours and np.ndim(state.t):
            self._screen(state, own)
        elif np.ndim(state.t):
            size = max(_CELLS // (self._game.n + _ROUND_NUMBERS.size), 1)
            for first in range(0, len(state.regret), size):
                self._judge(rows_of(state, slice(first, first + size)), own)
        else:
            self._judge(state, own)

    def _complete_factors(self) -> Matrix | None:
        """Of a bound factor(eps) * growth(t) with no gaps, if each rank has a fixed factor."""
        rule, game = self._rule, self._game
        if not (isinstance(rule, CompiledAlgorithm) and rule.separable):
            return None
        eps = np.union1d(self._masses, [*self._extra, 0.5])
        with np.errstate(invalid="ignore", divide="ignore"):
            factors = np.array(ask(rule.factor, game, eps), dtype=float, ndmin=2)
        if not _complete(factors) or factors.shape not in ((1, 1), (1, eps.size)):
            return None
        if factors.size == 1:
            return factors
        refuse_if_rising(self._rule, factors, eps)
        return floats(factors[:, np.searchsorted(eps, self._masses)]) if game.uniform else None

    def _count(self, state: State, paths: slice) -> bool:
        """The quick way, for those factors."""
        if self._factors is None:
            return False
        growth = floats(ask(self._rule.growth, self._game, state.t)).ravel()  # type: ignore[attr-defined]
        if not _complete(growth) or growth.size not in (1, np.size(state.t)):
            return False
        self._raise(state, self._factors, growth, paths)
        return True

    def _raise(self, state: State, factors: Matrix, growth: Array, paths: slice) -> None:
        t, regret, prior = floats(state.t).ravel(), floats(state.regret), floats(self._game.prior)
        work, spare = np.empty((2, prior.size))
        raise_records(t, regret, prior, factors, growth, self._records[paths], work, spare)
        self._declared[paths] = True

    def _screen(self, state: State, path: slice) -> None:
        """Our bounds never fall in time. So a few rounds are judged first, and most of the others
        cannot set a record even against the bounds of those earlier ones."""
        level = (4 * np.log2(state.t[:, 0])).astype(int)
        sampled = np.concatenate([[True], level[1:] > level[:-1]])
        sampled[-1] = True
        sample = rows_of(state, np.flatnonzero(sampled))
        least = bounds_at(self._rule, sample, self._masses)
        self._judge(sample, path, least if self._game.uniform else None)
        which = np.minimum(np.cumsum(sampled) - 1, len(least) - 1)
        ratio = self._records[path.start, RATIO]
        may = np.empty_like(sampled)
        screen(state.regret, floats(self._game.prior), self._masses, least, which, ratio, may)
        if (rest := np.flatnonzero(may & ~sampled)).size:
            self._judge(rows_of(state, rest), path)

    def _judge(self, state: State, paths: slice, known: Matrix | None = None) -> None:
        if self._ours and self._game.uniform:
            bounds = bounds_at(self._rule, state, self._masses) if known is None else known
            self._raise(state, bounds, np.ones(1), paths)
            return
        regret, eps = self._quantiles(state, self._extra)
        bounds = bounds_at(self._rule, state, eps)
        if bounds.shape[1] > 1 and not np.isfinite(bounds).all():
            known = np.r_[self._extra, self._masses if self._game.uniform else []]
            regret, eps = self._quantiles(state, around_gaps(self._rule, state, known, self._ends))
            bounds = bounds_at(self._rule, state, eps)
        if not self._ours:
            refuse_if_rising(self._rule, bounds, eps)

        declared = np.broadcast_to(bounds < np.inf, regret.shape)
        with np.errstate(invalid="ignore"):
            found = np.where(declared, np.nan_to_num(ratios(regret, bounds), nan=np.inf), -np.inf)
        rows, columns = np.arange(len(found)), found.argmax(axis=1)
        at = np.broadcast_to(eps, found.shape)[rows, columns]
        best = np.column_stack([found[rows, columns], np.resize(state.t, rows.size), at])
        records, anywhere = self._records[paths], declared.any(axis=1)
        if len(records) < len(best):
            best, anywhere = best[[best[:, RATIO].argmax()]], anywhere.any()
        np.copyto(records, best, where=best[:, [RATIO]] > records[:, [RATIO]])
        self._declared[paths] |= anywhere

    def _quantiles(self, state: State, extra: Array) -> tuple[Matrix, Array]:
        """Quantile regret, and its eps in ascending order: the masses, and the extra ones."""
        if self._game.uniform:
            eps = np.union1d(self._masses, extra)
            return np.sort(state.regret)[:, self._game.n - rank(eps, self._game.n)], eps
        regret, mass = ranked(state)
        if not extra.size:
            return regret, mass
        # An extra eps takes the regret of the first mass that reaches it, within rounding.
        more = np.broadcast_to(extra, (len(mass), extra.size))
        order = np.argsort(np.hstack([mass, more * (1 - 1e-12)]), kind="stable")
        regret = np.hstack([regret, np.broadcast_to(regret[:, -1:], more.shape)])
        regret, eps = (np.take_along_axis(v, order, 1) for v in (regret, np.hstack([mass, more])))
        return np.maximum.accumulate(regret[:, ::-1], axis=1)[:, ::-1], eps


def around_gaps(rule: Algorithm, state: State, known: Array, ends: Ends) -> Array:
    """Where to look for a bound with gaps: at the eps that are `known`, at round numbers, and at
    the largest declared eps before each gap. Bisection finds those, and `ends` remembers them."""

    def declared(eps: Array) -> Any:
        bounds = bounds_at(rule, state, eps)
        return np.broadcast_to(bounds < np.inf, (len(bounds), eps.size))

    eps = np.union1d(_ROUND_NUMBERS, known)
    inside = declared(eps)
    leaves = inside[:, :-1] & ~inside[:, 1:]
    for k in np.flatnonzero(leaves.any(axis=0)):
        low, high = gap = eps[k], eps[k + 1]
        while gap not in ends and low < (middle := (low + high) / 2) < high:
            found = (declared(np.array([middle]))[:, 0] & leaves[:, k]).any()
            low, high = (middle, high) if found else (low, middle)
        ends.setdefault(gap, low)
    return np.union1d(eps, list(ends.values()))


def refuse_if_rising(rule: Algorithm, bounds: Matrix, eps: Array) -> None:
    if bounds.shape[1] == 1:
        return
    declared = np.where(bounds < np.inf, bounds, np.nan)
    least = np.fmin.accumulate(declared, axis=1)
    with np.errstate(invalid="ignore"):
        rises = declared > least + 1e-9 * (1 + np.abs(least))
    if rises.any():
        row, column = np.argwhere(rises)[0]
        at = eps[column] if eps.ndim == 1 else eps[row, column]
        raise ValueError(
            f"{rule.label}.bound rises with eps, from {least[row, column]:.6g} to "
            f"{bounds[row, column]:.6g} at eps = {at:.6g}. Quantile regret can only fall with "
            "eps, so a bound for a small eps holds for all larger ones: give the least of them."
        )


def _ladder(game: Game) -> Array:
    """Masses at which to bracket a bound, where those of the ranks change from round to round."""
    return np.union1d(np.geomspace(game.prior.min(), 1, 16), np.unique(game.prior)[:16])


def _complete(bounds: Array) -> bool:
    return bool(bounds.min() >= 0 and bounds.max() < np.inf)
