"""The drift D of a concave potential: the least that it gains, whatever the adversary does.

    in rounds           D = (f(t, x + 2) + f(t, x - 2)) / 2 - f(t - 1, x)
    in continuous time  D = f_t + 2 f_xx

The backwards heat inequality says that D >= 0. Where it is an equality, D is a difference of nearly
equal numbers. So each D here is raised by its own error, and is negative only if the true one is.
"""

from typing import NamedTuple

import numpy as np

from .._checks import Array
from .function import DEEPEST, Concave

ROUNDING = 1e-11
"""Of D in a round, as a share of f."""
ROUNDING_IN_LOG_TIME = 1e-7
"""Of t D in continuous time, as a share of f."""

_STEP = 2e-3  # of a finite difference, in units of sqrt t
_FAR_STEP = 1e-5  # and at least this share of x
_UNRESOLVED = 1e-6  # of D's terms; a user's f may have lost that many digits
_UNDERFLOW = 1e-280  # below this, floats lose digits
_BEHIND = 50  # times sqrt t
_ZOOMS = 3


class Drift(NamedTuple):
    value: Array
    """-inf where f overflows within a round, or bends without bound. NaN if it had overflowed."""
    size: Array
    """The sum of the sizes of its two terms."""


def reach(t: Array, continuous: bool) -> Array:
    """The largest regret that is looked at. In rounds, there can be no more."""
    return 1e3 * np.maximum(t, np.sqrt(t)) + 1e3 if continuous else 2 * (t - 1)


def drift(f: Concave, t: Array, x: Array, continuous: bool) -> Drift:
    with np.errstate(all="ignore"):
        return _in_continuous_time(f, t, x) if continuous else _in_a_round(f, t, x)


def _in_a_round(f: Concave, t: Array, x: Array) -> Drift:
    before, now = f(t - 1, x), f(t, x)
    spread = (f(t, x + 2) + f(t, x - 2)) / 2
    value = spread - before + ROUNDING * _magnitude(f, t, np.abs(before) + np.abs(now))
    value = np.where(np.isfinite(value), value, -np.inf)
    size = np.abs(now - before) + np.abs(spread - now)
    return Drift(np.where(before >= DEEPEST, value, np.nan), size)


def _magnitude(f: Concave, t: Array, size: Array) -> Array:
    """For rounding. Where f is near 0, it may be a difference of terms as large as it is elsewhere.

    So it is with 1 - exp(x - t), which is near 1 far behind.
    """
    elsewhere = np.fmax(np.abs(f(t, 0)), np.abs(f(t, -_BEHIND * np.sqrt(1 + t))))
    return np.asarray(size + np.nan_to_num(elsewhere, posinf=0) + _UNDERFLOW)


def _in_continuous_time(f: Concave, t: Array, x: Array) -> Drift:
    now = f(t, x)
    dx = np.maximum(_STEP * np.sqrt(t), _FAR_STEP * np.abs(x))
    dt = _STEP / 100 * t

    def terms(k: int) -> tuple[Array, Array]:
        f_t = (f(t + k * dt, x) - f(t - k * dt, x)) / (2 * k * dt)
        f_xx = (f(t, x + k * dx) - 2 * now + f(t, x - k * dx)) / (k * dx) ** 2
        return f_t, 2 * f_xx

    (time, space), (coarse_time, coarse_space) = terms(1), terms(2)
    size = np.abs(time) + np.abs(space)
    truncation = np.abs(time - coarse_time) + np.abs(space - coarse_space)
    rounding = ROUNDING_IN_LOG_TIME * _magnitude(f, t, np.abs(now)) / t + _UNRESOLVED * size
    value = time + space + truncation + rounding
    # At a kink, the estimate of f_xx doubles as the step halves. Where a flat f begins to fall,
    # any growth shows that f_xx has no bound, as with max(x, 0)^1.5.
    has_kink = (value < 0) & (space < 1.9 * coarse_space)
    is_at_knee = f(t, x - dx) - now <= 1e-6 * (now - f(t, x + dx))
    has_kink |= is_at_knee & (space < -rounding) & (space < 1.01 * coarse_space)
    is_resolved = np.isfinite(value) & (now >= DEEPEST)
    return Drift(np.where(is_resolved, np.where(has_kink, -np.inf, value), np.nan), size)


def regrets_to_try(f: Concave, t: Array, continuous: bool) -> Array:
    """For a column of times: ascending rows of x, on every scale up to where f overflows."""
    farthest = reach(t, continuous)
    last = t if continuous else t - 1
    edge = f.falls_below(DEEPEST / 10, last, farthest)
    knee = f.falls_below(f(last, -farthest), last, farthest)  # where a flat f begins to fall
    parts = [  # the scales of a random walk, of one round, of the knee, and of overflow
        np.sqrt(t) * np.linspace(-8, 16, 73),
        np.linspace(-4, 4, 17) + 0 * t,
        knee + np.linspace(-2, 2, 5),
        edge * np.linspace(0, 1, 33),
        edge * np.geomspace(1e-4, 1, 16),
        -farthest * np.geomspace(1e-4, 1, 12),
    ]
    return np.sort(np.clip(np.hstack(parts), -farthest, edge))


def least_drift(f: Concave, t: Array, continuous: bool) -> Array:
    """At each of a column of times, and at most 0. -inf if it seems to have no least."""
    x = regrets_to_try(f, t, continuous)
    values = _drift_or_inf(f, t, x, continuous)
    least = np.minimum(values.min(axis=1), 0)
    if continuous:
        # If the far regrets lose much more than the near ones, still farther ones may lose more.
        is_near = np.abs(x) < reach(t, continuous) / 10
        is_still_falling = least < 2 * np.minimum(np.where(is_near, values, 0).min(axis=1), 0)
        least[is_still_falling] = -np.inf
    for _ in range(_ZOOMS):
        worst = np.take_along_axis(x, values.argmin(axis=1, keepdims=True), axis=1)
        below = np.where(x < worst, x, x[:, :1]).max(axis=1)
        above = np.where(x > worst, x, x[:, -1:]).min(axis=1)
        x = np.linspace(below, above, 9, axis=1)
        values = _drift_or_inf(f, t, x, continuous)
        least = np.minimum(least, values.min(axis=1))
    return np.asarray(least)


def _drift_or_inf(f: Concave, t: Array, x: Array, continuous: bool) -> Array:
    values = drift(f, t, x, continuous).value
    return np.where(np.isnan(values), np.inf, values)
