"""Compiled evaluation of F(a) = 1 - M0(a), and of the paper's weights. Here is the derivation.

1. The series. M0 = 1F1(-1/2; 1/2; a) has the coefficients (-1/2)_k / ((1/2)_k k!), and the ratio of
   the rising factorials telescopes to -1 / (2k - 1). So

       F(a) = sum over k >= 1 of c_k a^k,  c_k = 1 / (k! (2k - 1))          (`_TAYLOR`).

   The terms are positive, so nothing cancels. `_degree` says how many are needed.

2. Its equation. Comparing coefficients, 2a F'(a) = F(a) + e^a - 1. Put F = e^a S(u) with
   u = 1 / 2a and drop the 1: S = u (1 + S) + 2u^2 S'. So for large a

       F(a) ~ e^a sum over k >= 1 of (2k - 1)!! u^k                        (`_ASYMPTOTIC`).

   Its 40 terms are exact to rounding from a = 45 on, and it takes over at `_SWITCH`.

3. The inverse, for lambda. By the equation, (ln F)' = (1 + (1 - e^-a) / (F / e^a)) / 2a. `inverse`
   takes Newton steps on ln F, from a = ln F + ln(2 ln F + 2.35), as F is about e^a / 2a.

4. A weight. As phi(t, x) = sqrt(t) (1 - F([x]+^2 / 2t)), the weight phi(t, x - s) - phi(t, x + s)
   is sqrt(t) times F([x + s]+^2 / 2t) - F([x - s]+^2 / 2t). Write y = x^2 / 2t and h = s^2 / 2t.

   - For x < s ("near"), the second F is 0, and the first is the series at [x + s]+^2 / 2t.
   - For x >= s, only the odd powers of s survive in (x + s)^2k - (x - s)^2k. With k = j + m + 1,

         weight = (s x / 2t) sum over m of y^m sum over j of 2 C(2k, 2j + 1) c_k h^j   (`_ODD`).

     The inner sums depend on t alone (`_odd_coefficients`). All is positive again, so large t
     loses no digits. The factor s / 2t is common and is dropped, which multiplies the near case by
     2t. Then s = 0 gives the derivative, for continuous time.
   - If the leader's a is above `_SWITCH`, F(a) - F(b) is (a - b) times a divided difference, which
     is taken in logarithms (`_log_slope`), and the largest is subtracted before exp.

The rest is for speed: the loop over the experts is innermost, and adds several terms at a pass.
"""

import math

import numpy as np

from .._checks import Array
from .._jit import Matrix, entry, helper
from .._jit.sums import dot
from .._jit.vectors import count_above, top

Four = tuple[float, float, float, float]

_SWITCH = 60.0
_SEAMLESS = 45.0  # from here on both series are accurate to rounding
_BATCH = 4  # terms per pass over the experts
_FUSED = 20  # terms in the first pass
_STRETCH = 64  # experts who get the later terms together
_CHUNK = 512  # values that share a degree

_TAYLOR = np.array([0.0] + [1 / (math.factorial(k) * (2 * k - 1)) for k in range(1, 157)])
_ASYMPTOTIC = np.array([0.0] + [float(math.prod(range(1, 2 * k, 2))) for k in range(1, 41)])

# Row j, column m: the coefficient of (step^2 / 2t)^j (x^2 / 2t)^m in the weight of an x >= step,
# from the binomial expansion of (x + step)^2k - (x - step)^2k with k = j + m + 1.
_ODD = np.zeros((_TAYLOR.size, _TAYLOR.size))
for _k in range(1, _TAYLOR.size):
    _m = np.arange(_k)
    _ratios = (2 * _k - 2 * _m[1:] + 1) * (2 * _k - 2 * _m[1:]) / (2 * _m[1:] * (2 * _m[1:] + 1))
    _ODD[_k - 1 - _m, _m] = 4 * _k * _TAYLOR[_k] * np.cumprod(np.append(1.0, _ratios))


def _reach() -> Array:
    """For each number of passes, the largest a at which the terms left out are below 1e-14."""
    a = np.geomspace(1e-6, 2 * _SWITCH, 2000)[:, None]
    k = np.arange(1, _TAYLOR.size)
    slope_terms = np.exp(np.log(k * _TAYLOR[1:]) + (k - 1) * np.log(a))
    tails = np.cumsum(slope_terms[:, ::-1], axis=1)[:, ::-1]
    enough = tails[:, _BATCH::_BATCH] < 1e-14 * tails[:, :1]
    return np.asarray(np.where(enough, a, 0.0).max(axis=0))


_REACH = _reach()
SCRATCH = _TAYLOR.size + _STRETCH


@helper
def _degree(a: float) -> int:
    passes = 0
    while passes < _REACH.size - 1 and _REACH[passes] < a:
        passes += 1
    return _BATCH * (passes + 1)


@helper
def _horner(coefficients: Array, degree: int, a: float, b: float) -> tuple[float, float]:
    """A polynomial's value at a, and its divided difference between a and b."""
    value, slope = coefficients[degree], 0.0
    for k in range(degree - 1, -1, -1):
        slope = slope * b + value
        value = value * a + coefficients[k]
    return value, slope


@helper
def _scaled(a: float) -> float:
    """F(a) / e^a."""
    if a > _SWITCH:
        return _horner(_ASYMPTOTIC, _ASYMPTOTIC.size - 1, 0.5 / a, 0.0)[0]
    return _horner(_TAYLOR, _degree(a), a, 0.0)[0] * math.exp(-a)


@helper
def deficit(a: float) -> float:
    """F(a), for a >= 0."""
    if a > _SWITCH:
        half = np.exp(a / 2)  # e^a overflows before F does
        return half * _scaled(a) * half
    return _horner(_TAYLOR, _degree(a), a, 0.0)[0]


@helper
def _deficits(a: Array, out: Array) -> None:
    """The same for a vector. The largest sets the degree, so that the inner loop vectorises."""
    largest = top(a)
    for i in range(a.size):
        out[i] = deficit(a[i]) if largest > _SWITCH else 0.0
    for k in range(_degree(largest) if largest <= _SWITCH else 0, 0, -_BATCH):
        batch = _four(_TAYLOR, k - 3)
        for i in range(a.size):
            out[i] = _four_terms(out[i], a[i], batch)
    if largest <= _SWITCH:
        for i in range(a.size):
            out[i] *= a[i]


@entry
def deficits(a: Array, out: Array) -> None:
    for first in range(0, a.size, _CHUNK):
        _deficits(a[first : first + _CHUNK], out[first : first + _CHUNK])


@helper
def mean_phi(
    t: float, scale: float, shift: float, regret: Array, prior: Array, work: Array, spare: Array
) -> float:
    """The prior's mean of phi(t, scale * regret + shift) / sqrt t."""
    rate, mean = 0.5 / t, 0.0
    for first in range(0, regret.size, _CHUNK):
        part = regret[first : first + _CHUNK]
        for i in range(part.size):
            work[i] = rate * max(scale * part[i] + shift, 0.0) ** 2
        _deficits(work[: part.size], spare[: part.size])
        mean += dot(prior[first : first + _CHUNK], spare[: part.size])
    return 1 - mean


@entry
def mean_phis(t: Array, scale: float, regret: Matrix, prior: Array) -> Array:
    """`mean_phi` of each row. The rows have a time each, or share one."""
    means, work, spare = np.empty(len(regret)), np.empty(prior.size), np.empty(prior.size)
    for row in range(len(regret)):
        means[row] = mean_phi(t[min(row, t.size - 1)], scale, 0.0, regret[row], prior, work, spare)
    return means


@entry
def inverse(log_deficit: Array, out: Array) -> None:
    """The a with ln F(a) = log_deficit >= 0, by Newton's method."""
    for i in range(out.size):
        target = log_deficit[i]
        a = target + math.log(2 * target + 2.35)
        for _ in range(30):
            scaled = _scaled(a)
            step = (a + math.log(scaled) - target) * 2 * a / (1 - math.expm1(-a) / scaled)
            a -= step
            if abs(step) < 1e-9 * a:  # the error is now the square of this
                break
        out[i] = a


@helper
def _log_slope(a: float, b: float) -> float:
    """ln of (F(a) - F(b)) / (a - b), for a >= b >= 0 of any size."""
    if a <= _SWITCH:
        return math.log(_horner(_TAYLOR, _degree(a), a, b)[1])
    gap = a - b
    if b < _SEAMLESS:
        return a + math.log((_scaled(a) - math.exp(-gap) * _scaled(b)) / gap)
    value, slope = _horner(_ASYMPTOTIC, _ASYMPTOTIC.size - 1, 0.5 / a, 0.5 / b)
    mean_decay = -math.expm1(-gap) / gap if gap > 0 else 1.0
    return a + math.log(value * mean_decay - math.exp(-gap) * slope / (2 * a * b))


@helper
def _weigh_scaled(
    rate: float, scale: float, step: float, edge: float, regret: Array, prior: Array, out: Array
) -> None:
    """For large a: F(a) - F(b) as (a - b) times the divided difference, in logarithms."""
    for i in range(regret.size):
        x = scale * regret[i]
        high, low = max(x + step, 0.0), 0.0 if x < edge else x - step
        width = high * high if x < edge else 4 * x
        slope = _log_slope(high * high * rate, low * low * rate)
        out[i] = math.log(prior[i]) + np.log(width) + slope
    largest = top(out)
    for i in range(regret.size):
        out[i] = math.exp(out[i] - largest)


@helper
def _odd_coefficients(shift: float, degree: int, out: Array) -> None:
    for m in range(degree):
        out[m] = _ODD[0, m]
    power = shift
    for j in range(1, degree):
        if power * _ODD[j, degree - 1 - j] < 1e-17 * out[degree - 1 - j]:
            break
        for m in range(degree - j):
            out[m] += power * _ODD[j, m]
        power *= shift


@helper
def _four(values: Array, first: int) -> Four:
    """Copied out, or the loop that uses them would reload them and not vectorise."""
    return values[first], values[first + 1], values[first + 2], values[first + 3]


@helper
def _four_terms(value: float, y: float, c: Four) -> float:
    return (((value * y + c[3]) * y + c[2]) * y + c[1]) * y + c[0]


@helper
def _either(first: bool, a: Four, b: Four) -> Four:
    return (
        a[0] if first else b[0], a[1] if first else b[1],
        a[2] if first else b[2], a[3] if first else b[3],
    )  # fmt: skip


@helper
def _side_by_side(values: Four, y: float, c: Four) -> Four:
    """One step of four Horner sums, which need not wait for each other."""
    return values[0] * y + c[0], values[1] * y + c[1], values[2] * y + c[2], values[3] * y + c[3]


@helper
def _add_tail(
    scale: float, rate: float, edge: float, degree: int, regret: Array, prior: Array, out: Array,
    scratch: Array,
) -> None:  # fmt: skip
    tail = scratch[_TAYLOR.size :]
    for i in range(regret.size):
        tail[i] = 0.0
    for first in range(degree - _BATCH, _FUSED - 1, -_BATCH):
        batch = _four(scratch, first)
        for i in range(regret.size):
            tail[i] = _four_terms(tail[i], (scale * regret[i]) ** 2 * rate, batch)
    for i in range(regret.size):
        x = scale * regret[i]
        out[i] += 0.0 if x < edge else tail[i] * (x * x * rate) ** _FUSED * x * prior[i]


@helper
def _redo_near(
    scale: float, step: float, rate: float, edge: float, degree: int, regret: Array, prior: Array,
    out: Array, scratch: Array,
) -> None:  # fmt: skip
    value = scratch[_TAYLOR.size :]
    for i in range(regret.size):
        value[i] = 0.0
    for k in range(degree, 0, -_BATCH):
        batch = _four(_TAYLOR, k - 3)
        for i in range(regret.size):
            value[i] = _four_terms(value[i], max(scale * regret[i] + step, 0.0) ** 2 * rate, batch)
    for i in range(regret.size):
        x = scale * regret[i]
        out[i] = value[i] * max(x + step, 0.0) ** 2 * prior[i] if x < edge else out[i]


@helper
def phi_differences(
    t: float,
    scale: float,
    step: float,
    cut: bool,
    regret: Array,
    prior: Array,
    out: Array,
    scratch: Array,
) -> None:
    """Weights proportional to prior * (phi(t, x - step) - phi(t, x + step)), x = scale * regret.

    The step is 1, or 0 for the derivative. For x < step only F((x + step)^2 / 2t) is left. For
    x >= step the difference is an odd polynomial in x with positive coefficients, so that large t
    loses no digits. The degree follows the round's largest x.

    Unless `cut`, phi is not made flat below 0, and x must be at least 0.
    """
    rate, edge = 0.5 / t, step if cut else -np.inf
    largest = (scale * max(top(regret), 0.0) + step) ** 2 * rate
    if largest > _SWITCH:
        _weigh_scaled(rate, scale, step, edge, regret, prior, out)
        return
    degree = _degree(largest)
    _odd_coefficients(step * step * rate, max(degree, _FUSED), scratch)
    f0, f1, f2 = _four(scratch, 0), _four(scratch, 4), _four(scratch, 8)
    f3, f4 = _four(scratch, 12), _four(scratch, 16)

    for i in range(regret.size):
        x = scale * regret[i]
        out[i] = (max(x + step, 0.0) if x < edge else x) ** 2 * rate

    # Both cases are one sum, with other first terms. Where x < step, the rest are negligible.
    for i in range(regret.size):
        x, y = scale * regret[i], out[i]
        near, y2 = x < edge, y * y
        y4 = y2 * y2
        sums = _side_by_side(_side_by_side(f4, y4, f3), y4, f2)
        sums = _side_by_side(sums, y4, _either(near, _four(_TAYLOR, 5), f1))
        sums = _side_by_side(sums, y4, _either(near, _four(_TAYLOR, 1), f0))
        value = (sums[3] * y + sums[2]) * y2 + (sums[1] * y + sums[0])
        out[i] = value * ((2 * t * y if near else x) * prior[i])

    # Later terms matter only to the leaders, and most stretches of experts hold none.
    needs_more = max(math.sqrt(_REACH[_FUSED // _BATCH - 1] / rate) - step, edge) / scale
    for start in range(0, regret.size if degree > _FUSED else 0, _STRETCH):
        part = slice(start, start + _STRETCH)
        if count_above(regret[part], needs_more * (1 - 1e-9)):
            _add_tail(scale, rate, edge, degree, regret[part], prior[part], out[part], scratch)

    # Eight terms do for x < step, but for the first few rounds.
    degree = _degree(5 * step * step * rate)
    for start in range(0, regret.size if degree > 2 * _BATCH else 0, _STRETCH):
        part = slice(start, start + _STRETCH)
        _redo_near(scale, step, rate, edge, degree, regret[part], prior[part], out[part], scratch)
