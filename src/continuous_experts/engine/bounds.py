"""A rule's declared bound: asking for it, and finding the eps at which to check it.

Quantile regret changes only where eps passes the prior mass of the top experts. A bound does not
rise with eps, so it is enough to check it at those masses, and wherever it ceases to be declared.
"""

from collections.abc import Callable

import numpy as np

from .._checks import Array
from .._jit import Matrix
from .._jit.arrays import Mask
from ..algorithms.base import Algorithm, CompiledAlgorithm
from ..state import State, ask

ROUND_NUMBERS = np.unique(
    np.r_[
        np.arange(1, 1001) / 1000,
        1 / np.arange(1, 101),
        [float(f"{digit}e-{power}") for digit in (1, 5) for power in range(4, 20)],
        2.0 ** -np.arange(65),
        np.exp(-np.arange(11)),
        [2 / 3, 1e-100, 1e-300],
    ]
)
"""The eps that an author might type. A bound with gaps is looked for at each."""

Ends = dict[tuple[float, float], float]
"""The largest declared eps between two others, of which only the first is declared."""

_ROUNDING = 1e-9  # a bound that rises by less is taken to be level


def declares_bound(rule: Algorithm) -> bool:
    """Whether it has overridden `bound`, or the `factor` of a compiled rule."""
    bound = getattr(rule.bound, "__func__", None)
    if isinstance(rule, CompiledAlgorithm) and bound is CompiledAlgorithm.bound:
        return type(rule).factor is not CompiledAlgorithm.factor
    return bound is not Algorithm.bound


def bounds_at(rule: Algorithm, state: State, eps: Array) -> Matrix:
    """The rule's bound, as a matrix that broadcasts to (games, eps). NaN means that it has none."""
    with np.errstate(invalid="ignore", divide="ignore"):
        bounds = np.array(ask(rule.bound, state, eps), dtype=float, ndmin=2, order="C")
    games = len(state.regret)
    columns = eps.shape[-1]
    if bounds.ndim > 2 or len(bounds) not in (1, games) or bounds.shape[1] not in (1, columns):
        raise ValueError(
            f"{rule.label}.bound must broadcast to (games, eps) = {games, columns}; "
            f"got shape {bounds.shape}"
        )
    return bounds


def around_gaps(rule: Algorithm, state: State, known: Array, ends: Ends) -> Array:
    """The eps at which to check a bound that has gaps, in ascending order.

    They are those `known`, the round numbers, and the largest declared eps before each gap.
    Bisection finds the last, and `ends` remembers them for the next call.
    """

    def is_declared(eps: Array) -> Mask:
        bounds = bounds_at(rule, state, eps)
        return np.broadcast_to(bounds < np.inf, (len(bounds), eps.size))

    eps = np.union1d(ROUND_NUMBERS, known)
    declared = is_declared(eps)
    stops_after = declared[:, :-1] & ~declared[:, 1:]  # (games, eps - 1)
    for k in np.flatnonzero(stops_after.any(axis=0)):
        interval = eps[k], eps[k + 1]
        if interval not in ends:
            ends[interval] = _last_declared(is_declared, stops_after[:, k], *interval)
    return np.union1d(eps, list(ends.values()))


def _last_declared(
    is_declared: Callable[[Array], Mask], games: Mask, low: float, high: float
) -> float:
    """Bisects down to two neighbouring floats. These `games` declare a bound at `low` alone."""
    middle = (low + high) / 2
    while low < middle < high:
        if (is_declared(np.array([middle]))[:, 0] & games).any():
            low = middle
        else:
            high = middle
        middle = (low + high) / 2
    return low


def refuse_if_rising(rule: Algorithm, bounds: Matrix, eps: Array) -> None:
    """`bounds` is from `bounds_at`. `eps` ascends, and is one vector or has a row for each game."""
    if bounds.shape[1] == 1:
        return
    declared = np.where(bounds < np.inf, bounds, np.nan)
    least_so_far = np.fmin.accumulate(declared, axis=1)
    with np.errstate(invalid="ignore"):
        rises = declared > least_so_far + _ROUNDING * (1 + np.abs(least_so_far))
    if rises.any():
        row, column = np.argwhere(rises)[0]
        at = eps[column] if eps.ndim == 1 else eps[row, column]
        raise ValueError(
            f"{rule.label}.bound rises with eps, from {least_so_far[row, column]:.6g} to "
            f"{bounds[row, column]:.6g} at eps = {at:.6g}. Quantile regret can only fall with "
            "eps, so a bound for a small eps holds for all larger ones: give the least of them."
        )
