"""The paper's weights, phi(t, x - s) - phi(t, x + s), without cancellation. Here is the derivation.

With F(a) = 1 - M0(a) = sum of c_k a^k as in `series.py`, phi(t, x) = sqrt(t) (1 - F([x]+^2 / 2t)).
So a weight is sqrt(t) times F([x + s]+^2 / 2t) - F([x - s]+^2 / 2t). Write y = x^2 / 2t and
h = s^2 / 2t.

- For x < s ("near" 0), the second F is 0, and the first is the series at [x + s]+^2 / 2t.
- For x >= s, only the odd powers of s survive in (x + s)^2k - (x - s)^2k. With k = j + m + 1,

      weight = (s x / 2t) sum over m of y^m sum over j of 2 C(2k, 2j + 1) c_k h^j   (`_ODD`).

  The inner sums depend on t alone (`_odd_coefficients`). All is positive again, so large t loses no
  digits. The factor s / 2t is common and is dropped, which multiplies the near case by 2t. Then
  s = 0 gives the derivative, for continuous time.
- If the leader's a is above `SWITCH`, F(a) - F(b) is (a - b) times a divided difference, which is
  taken in logarithms, and the largest is subtracted before exp.

The rest is for speed. One pass gives every expert the first terms, and two more mend the few for
whom those are not enough.
"""

import math
from typing import NamedTuple

import numpy as np

from .._checks import Array
from .._jit import Matrix, helper
from .._jit.vectors import count_above, top
from .series import BATCH, REACH, SWITCH, TAYLOR, Four, add_four_terms, degree_for, four, log_slope

_FIRST_TERMS = 20  # that the first pass gives an x >= s
_FIRST_NEAR_TERMS = 8  # and that it gives an x < s
_FIRST_REACH = float(REACH[_FIRST_TERMS // BATCH - 1])  # the largest a for which they are enough
_STRETCH = 64  # experts who get the later terms together
_NEGLIGIBLE = 1e-17  # a term below this fraction of a sum does not change it
_JUST_BELOW = 1 - 1e-9

SCRATCH = TAYLOR.size + _STRETCH
"""The size of `scratch`: the coefficients of y^m, and then a sum for each expert of a stretch."""


def _odd_table() -> Matrix:
    """Row j, column m is the coefficient of h^j y^m: 2 C(2k, 2j + 1) c_k, with k = j + m + 1."""
    table = np.zeros((TAYLOR.size, TAYLOR.size))
    for k in range(1, TAYLOR.size):
        m = np.arange(k)
        # The binomial is C(2k, 2m + 1). It is 2k at m = 0, and each next one is a ratio times that.
        twice_m = 2 * m[1:]
        ratios = (2 * k - twice_m + 1) * (2 * k - twice_m) / (twice_m * (twice_m + 1))
        table[k - 1 - m, m] = 4 * k * TAYLOR[k] * np.cumprod(np.append(1.0, ratios))
    return table


_ODD = _odd_table()


class _Round(NamedTuple):
    """What all the experts' weights have in common."""

    t: float
    rate: float
    """1 / 2t."""
    scale: float
    """x is this times the regret."""
    step: float
    """s."""
    near_below: float
    """s; or minus infinity, where phi is not cut at 0."""


@helper
def phi_differences(
    t: float,
    scale: float,
    step: float,
    cut_at_zero: bool,
    regret: Array,
    prior: Array,
    weights: Array,
    scratch: Array,
) -> None:
    """Writes weights ~ prior (phi(t, x - step) - phi(t, x + step)), at x = scale * regret.

    The step is 1, or 0 for the derivative. Unless `cut_at_zero`, phi is not made flat below 0, and
    x must be at least 0.
    """
    rate = 0.5 / t
    now = _Round(t, rate, scale, step, step if cut_at_zero else -np.inf)
    largest_a = (scale * max(top(regret), 0.0) + step) ** 2 * rate
    if largest_a > SWITCH:
        _weigh_in_logarithms(now, regret, prior, weights)
        return

    degree = degree_for(largest_a)
    _odd_coefficients(step * step * rate, max(degree, _FIRST_TERMS), scratch)
    _first_terms(now, regret, prior, weights, scratch)

    if degree > _FIRST_TERMS:  # only the leaders need more, and most stretches hold none
        needs_more = max(math.sqrt(_FIRST_REACH / rate) - step, now.near_below) / scale
        for start in range(0, regret.size, _STRETCH):
            part = slice(start, start + _STRETCH)
            if count_above(regret[part], needs_more * _JUST_BELOW):
                _add_later_terms(now, degree, regret[part], prior[part], weights[part], scratch)

    near_degree = degree_for(5 * step * step * rate)  # near 0, a is below 4h; 5h is to be safe
    if near_degree > _FIRST_NEAR_TERMS:  # only in the first rounds
        for start in range(0, regret.size, _STRETCH):
            part = slice(start, start + _STRETCH)
            _weigh_near_again(now, near_degree, regret[part], prior[part], weights[part], scratch)


@helper
def _weigh_in_logarithms(now: _Round, regret: Array, prior: Array, weights: Array) -> None:
    """For large a: F(a) - F(b) as (a - b) times the divided difference."""
    log_weights = weights
    for i in range(regret.size):
        x = now.scale * regret[i]
        is_near = x < now.near_below
        high = max(x + now.step, 0.0)
        low = 0.0 if is_near else x - now.step
        gap = high * high if is_near else 4 * x  # a - b, without the common factor s / 2t
        slope = log_slope(high * high * now.rate, low * low * now.rate)
        log_weights[i] = math.log(prior[i]) + np.log(gap) + slope
    largest = top(log_weights)
    for i in range(regret.size):
        weights[i] = math.exp(log_weights[i] - largest)


@helper
def _odd_coefficients(h: float, degree: int, coefficients: Array) -> None:
    """Writes that of y^m for each m below the degree: the sum over j of _ODD[j, m] h^j."""
    for m in range(degree):
        coefficients[m] = _ODD[0, m]
    power = h
    for j in range(1, degree):
        last = degree - 1 - j  # where the terms fall most slowly
        if power * _ODD[j, last] < _NEGLIGIBLE * coefficients[last]:
            break
        for m in range(last + 1):
            coefficients[m] += power * _ODD[j, m]
        power *= h


@helper
def _first_terms(now: _Round, regret: Array, prior: Array, weights: Array, odd: Array) -> None:
    """Both cases as one polynomial in y, so that the loop has no branch.

    Near 0, y is [x + s]+^2 / 2t, and the lowest coefficients are Taylor's. The higher ones are then
    the wrong ones, but negligible.
    """
    from_0 = four(odd, 0)
    from_4 = four(odd, 4)
    from_8 = four(odd, 8)
    from_12 = four(odd, 12)
    from_16 = four(odd, 16)

    ys = weights
    for i in range(regret.size):
        x = now.scale * regret[i]
        argument = max(x + now.step, 0.0) if x < now.near_below else x
        ys[i] = argument**2 * now.rate

    for i in range(regret.size):
        x = now.scale * regret[i]
        is_near = x < now.near_below
        y = ys[i]
        y2 = y * y
        y4 = y2 * y2
        sums = _four_steps(from_16, y4, from_12)  # sums[r] gathers the powers that are r mod 4
        sums = _four_steps(sums, y4, from_8)
        sums = _four_steps(sums, y4, _either(is_near, four(TAYLOR, 5), from_4))
        sums = _four_steps(sums, y4, _either(is_near, four(TAYLOR, 1), from_0))
        polynomial = (sums[3] * y + sums[2]) * y2 + (sums[1] * y + sums[0])
        factor = 2 * now.t * y if is_near else x
        weights[i] = polynomial * (factor * prior[i])


@helper
def _four_steps(values: Four, y: float, c: Four) -> Four:
    """One step of each of four Horner sums, which need not wait for each other."""
    return values[0] * y + c[0], values[1] * y + c[1], values[2] * y + c[2], values[3] * y + c[3]


@helper
def _either(take_first: bool, first: Four, second: Four) -> Four:
    """Chosen entry by entry, which vectorises."""
    return (
        first[0] if take_first else second[0],
        first[1] if take_first else second[1],
        first[2] if take_first else second[2],
        first[3] if take_first else second[3],
    )


@helper
def _add_later_terms(
    now: _Round, degree: int, regret: Array, prior: Array, weights: Array, scratch: Array
) -> None:
    """For one stretch: the terms from _FIRST_TERMS up to the degree, where x >= s."""
    odd = scratch[: TAYLOR.size]
    sums = scratch[TAYLOR.size :]
    for i in range(regret.size):
        sums[i] = 0.0
    for first in range(degree - BATCH, _FIRST_TERMS - 1, -BATCH):
        batch = four(odd, first)
        for i in range(regret.size):
            y = (now.scale * regret[i]) ** 2 * now.rate
            sums[i] = add_four_terms(sums[i], y, batch)
    for i in range(regret.size):
        x = now.scale * regret[i]
        y = x * x * now.rate
        weights[i] += 0.0 if x < now.near_below else sums[i] * y**_FIRST_TERMS * x * prior[i]


@helper
def _weigh_near_again(
    now: _Round, degree: int, regret: Array, prior: Array, weights: Array, scratch: Array
) -> None:
    """For one stretch: the weights where x < s, with Taylor's series to this degree."""
    sums = scratch[TAYLOR.size :]
    for i in range(regret.size):
        sums[i] = 0.0
    for last in range(degree, 0, -BATCH):
        batch = four(TAYLOR, last - BATCH + 1)
        for i in range(regret.size):
            a = max(now.scale * regret[i] + now.step, 0.0) ** 2 * now.rate
            sums[i] = add_four_terms(sums[i], a, batch)
    for i in range(regret.size):
        x = now.scale * regret[i]
        near_weight = sums[i] * max(x + now.step, 0.0) ** 2 * prior[i]
        weights[i] = near_weight if x < now.near_below else weights[i]
