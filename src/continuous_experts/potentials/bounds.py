"""The quantile bound that follows from a potential, as in Lemma 4.4.

The prior's mean of f(t, R) never falls below a *floor*, which loses whatever the drift can lose. If
a share eps of the experts have the regret x, the others add at most f's `top`. So

    eps f(t, x) + (1 - eps) top >= floor.

It is worked out at *nodes*, a chunk of them at a time. They are the rounds, or else times that are
evenly spaced in ln t, between which the bound over sqrt t is interpolated.
"""

import numpy as np

from .._checks import Array
from . import drift
from .function import DEEPEST, Concave

EARLIEST = 2.0**-50
"""In continuous time, this stands for 0."""

_NODES_AN_OCTAVE = 64
_CHUNK = 128  # nodes; each chunk also has the first of the next
_MOST_KEPT = 2**15  # columns of bounds
_FAR_BEHIND = -1e100  # a regret at which f is at its top


class Bounds:
    """For one kind of time. It keeps what it has worked out; threads may at worst repeat that."""

    def __init__(self, f: Concave, continuous: bool) -> None:
        self._f = f
        self._continuous = continuous
        self._floors: dict[int, Array] = {}  # by chunk
        self._columns: dict[tuple[int, float], Array] = {}  # by chunk and eps

    def at(self, t: float, eps: Array, least_prior: float) -> Array:
        """For distinct eps. Where none follows, it is 2t in rounds, and NaN in continuous time."""
        node = _NODES_AN_OCTAVE * np.log2(t / EARLIEST) if self._continuous else t - 1
        trivial = np.full(eps.shape, np.nan if self._continuous else 2.0 * t)
        if node < 0:
            return trivial
        chunk, place = divmod(node, _CHUNK)
        chunk, row = int(chunk), int(place)
        # The drift was not looked at where f overflows. An expert there would take the mean
        # below least_prior * DEEPEST + top, so the floor must rule that out.
        floor = self._floor(chunk)[row + 1 if place > row else row]
        if not floor - max(float(self._top(np.array(t))), 0) > least_prior * DEEPEST:
            return trivial
        before, after = np.transpose([column[row : row + 2] for column in self._solved(chunk, eps)])
        between = before + (place - row) * (after - before) if place > row else before
        return np.asarray(between * np.sqrt(t))

    def _times(self, chunk: int) -> Array:
        nodes = chunk * _CHUNK + np.arange(_CHUNK + 1.0)
        return EARLIEST * 2 ** (nodes / _NODES_AN_OCTAVE) if self._continuous else nodes + 1

    def _top(self, t: Array) -> Array:
        return self._f(t, _FAR_BEHIND if self._continuous else -2 * t)

    def _floor(self, chunk: int) -> Array:
        """At each node of the chunk."""
        for k in range(len(self._floors), chunk + 1):
            first = self._floors[k - 1][-1] if k else self._first_floor()
            with np.errstate(all="ignore"):
                self._floors[k] = (
                    first + np.r_[0, np.cumsum(self._steps_down(self._times(k), first))]
                )
        return self._floors[chunk]

    def _first_floor(self) -> float:
        if self._continuous:
            return float(self._f(EARLIEST, 0))
        return float(self._f(1, [-2, 2]).mean())

    def _steps_down(self, t: Array, floor: float) -> Array:
        """Of the floor, from each node to the next: at most 0.

        What the drift was forgiven as rounding is charged here. As f is at most `top`, and its mean
        is at least the floor, the mean of |f| is at most |floor| + 2 top. `drift` adds f elsewhere.
        """
        mean_size = abs(floor) + 3 * np.maximum(self._top(t[1:]), 0)
        mean_size += np.abs(self._f(t[1:], 0))
        if not self._continuous:
            least = drift.least_drift(self._f, t[1:, None], continuous=False)
            return np.asarray(least - 2 * drift.ROUNDING * mean_size)
        least = drift.least_drift(self._f, t[:, None], continuous=True)
        rounding = drift.ROUNDING_IN_LOG_TIME * mean_size * np.diff(np.log(t))
        return np.asarray(np.minimum(least[:-1], least[1:]) * np.diff(t) - rounding)

    def _solved(self, chunk: int, eps: Array) -> list[Array]:
        """For each eps, the bound over sqrt t at each node."""
        if len(self._columns) > _MOST_KEPT:
            self._columns = {}
        known = self._columns
        if new := [one for one in eps.tolist() if (chunk, one) not in known]:
            t = self._times(chunk)
            top, fractions = self._top(t), np.array(new)[:, None]
            farthest = drift.reach(t, True) if self._continuous else 2 * t
            with np.errstate(all="ignore"):
                level = top - (top - self._floor(chunk)) / fractions
            x = self._f.falls_below(level, t, farthest)
            is_bound = (level > DEEPEST) & (self._f(t, x) < level)  # and not an f that is undefined
            x = np.where(is_bound, x, np.nan if self._continuous else farthest)
            known.update({(chunk, one): row for one, row in zip(new, x / np.sqrt(t), strict=True)})
        return [known[chunk, one] for one in eps.tolist()]
