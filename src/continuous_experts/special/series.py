"""Compiled evaluation of F(a) = 1 - M0(a) = sum over k >= 1 of a^k / (k! (2k - 1)).

The terms are positive, so nothing cancels. Above `_SWITCH` the asymptotic series
F(a) ~ e^a S(u) takes over, with u = 1 / (2a) and S(u) = sum over k >= 1 of (2k - 1)!! u^k.
"""

import math

import numpy as np

from .._checks import Array
from .._jit import SCALAR, VECTOR, jit, kernel

Four = tuple[float, float, float, float]

_SWITCH = 60.0
_SEAMLESS = 45.0  # from here on both series are accurate to rounding
_BATCH = 4  # terms per pass over the experts
_FUSED = 20  # terms in the last pass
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
    return np.where(enough, a, 0.0).max(axis=0)


_REACH = _reach()
SCRATCH = _TAYLOR.size


@jit
def _degree(a: float) -> int:
    passes = 0
    while passes < _REACH.size - 1 and _REACH[passes] < a:
        passes += 1
    return _BATCH * (passes + 1)


@jit
def _horner(coefficients: Array, degree: int, a: float, b: float) -> tuple[float, float]:
    """A polynomial's value at a, and its divided difference between a and b."""
    value, slope = coefficients[degree], 0.0
    for k in range(degree - 1, -1, -1):
        slope = slope * b + value
        value = value * a + coefficients[k]
    return value, slope


@jit
def _scaled(a: float) -> float:
    """F(a) / e^a."""
    if a > _SWITCH:
        return _horner(_ASYMPTOTIC, _ASYMPTOTIC.size - 1, 0.5 / a, 0.0)[0]
    return _horner(_TAYLOR, _degree(a), a, 0.0)[0] * math.exp(-a)


@jit
def deficit(a: Array) -> Array:
    """F(a), for a flat array of a >= 0."""
    out = np.zeros(a.size)
    for first in range(0, a.size, _CHUNK):
        part, value = a[first : first + _CHUNK], out[first : first + _CHUNK]
        largest = _largest(part)
        for k in range(_degree(min(largest, _SWITCH)), 0, -_BATCH):
            c0, c1, c2, c3 = _TAYLOR[k], _TAYLOR[k - 1], _TAYLOR[k - 2], _TAYLOR[k - 3]
            for i in range(part.size):
                x = part[i]
                value[i] = ((((value[i] + c0) * x + c1) * x + c2) * x + c3) * x
        if largest > _SWITCH:
            for i in range(part.size):
                if part[i] > _SWITCH:
                    half = math.exp(part[i] / 2)  # e^a overflows before F does
                    value[i] = half * _scaled(part[i]) * half
    return out


@jit
def arguments(x: Array, rates: Array) -> Array:
    """rate * [x]+^2, with one rate for each row of x or one for all."""
    out = np.empty(x.shape)
    for row in range(len(x)):
        rate = rates[row % rates.size]
        for i in range(x.shape[1]):
            out[row, i] = rate * max(x[row, i], 0.0) ** 2
    return out


@jit
def inverse(log_deficit: Array) -> Array:
    """The a with ln F(a) = log_deficit >= 0, by Newton's method."""
    out = np.empty(log_deficit.size)
    for i, target in enumerate(log_deficit):
        a = target + math.log(2 * target + 2.35)
        for _ in range(30):
            scaled = _scaled(a)
            step = (a + math.log(scaled) - target) * 2 * a / (1 - math.expm1(-a) / scaled)
            a -= step
            if abs(step) < 1e-9 * a:  # the error is now the square of this
                break
        out[i] = a
    return out


@jit
def _largest(values: Array) -> float:
    """The largest value, or 0. Positive floats order as their bits do, and integers vectorise."""
    bits, largest = values.view(np.int64), 0
    for i in range(bits.size):
        largest = max(largest, bits[i])
    return np.int64(largest).view(np.float64)  # type: ignore[return-value]


@jit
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


@jit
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
    top = out.max()
    for i in range(regret.size):
        out[i] = math.exp(out[i] - top)


@jit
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


@jit
def _four(values: Array, first: int) -> Four:
    """Copied out, or the loop that uses them would reload them and not vectorise."""
    return values[first], values[first + 1], values[first + 2], values[first + 3]


@jit
def _four_terms(value: float, y: float, c: Four) -> float:
    return (((value * y + c[3]) * y + c[2]) * y + c[1]) * y + c[0]


@jit
def _eight_terms(y: float, low: Four, high: Four) -> float:
    return _four_terms(((high[3] * y + high[2]) * y + high[1]) * y + high[0], y, low)


@jit
def _near(x: float, step: float, rate: float) -> float:
    width = max(x + step, 0.0) ** 2
    return _eight_terms(width * rate, _four(_TAYLOR, 1), _four(_TAYLOR, 5)) * width


@jit
def _side_by_side(values: Four, y: float, c: Four) -> Four:
    """One step of four Horner sums, which need not wait for each other."""
    return values[0] * y + c[0], values[1] * y + c[1], values[2] * y + c[2], values[3] * y + c[3]


@kernel(SCALAR, VECTOR, VECTOR, VECTOR, VECTOR, VECTOR)
def weigh(
    t: float, regret: Array, prior: Array, constants: Array, out: Array, scratch: Array
) -> None:
    """Weights proportional to prior * (phi(t, x - step) - phi(t, x + step)), x = scale * regret.

    The step is 1, or 0 for the derivative. For x < step only F((x + step)^2 / 2t) is left. For
    x >= step the difference is an odd polynomial in x with positive coefficients, so that large t
    loses no digits. The degree follows the round's largest x.

    The constants are scale, step, and a flag that leaves phi uncut at 0, for x >= 0 only.
    """
    scale, step, rate = constants[0], constants[1], 0.5 / t
    edge = -np.inf if constants[2] else step
    largest = (scale * _largest(regret) + step) ** 2 * rate
    if largest > _SWITCH:
        _weigh_scaled(rate, scale, step, edge, regret, prior, out)
        return
    degree = _degree(largest)
    short = degree <= 2 * _BATCH
    _odd_coefficients(step * step * rate, max(degree, 2 * _BATCH if short else _FUSED), scratch)
    f0, f1 = _four(scratch, 0), _four(scratch, 4)

    # The loop over experts is innermost, and the usual degrees take one pass.
    if short:
        for i in range(regret.size):
            x = scale * regret[i]
            far, near = _eight_terms(x * x * rate, f0, f1) * x, _near(x, step, rate)
            out[i] = (near if x < edge else far) * prior[i]
        return
    out[:] = 0.0
    for first in range(degree - _BATCH, _FUSED - 1, -_BATCH):
        batch = _four(scratch, first)
        for i in range(regret.size):
            out[i] = _four_terms(out[i], (scale * regret[i]) ** 2 * rate, batch)
    f2, f3, f4 = _four(scratch, 8), _four(scratch, 12), _four(scratch, 16)
    for i in range(regret.size):
        x = scale * regret[i]
        y = x * x * rate
        y4 = (y * y) ** 2
        sums = _side_by_side((out[i] * y4 + f4[0], f4[1], f4[2], f4[3]), y4, f3)
        sums = _side_by_side(_side_by_side(_side_by_side(sums, y4, f2), y4, f1), y4, f0)
        far = (((sums[3] * y + sums[2]) * y + sums[1]) * y + sums[0]) * x
        near = _near(x, step, rate)
        out[i] = (near if x < edge else far) * prior[i]

    # Eight terms do for x < step, but for the first few rounds.
    degree = _degree(4 * step * step * rate)
    if degree > 2 * _BATCH:
        for i in range(regret.size):
            if -step < scale * regret[i] < edge:
                width = (scale * regret[i] + step) ** 2
                out[i] = _horner(_TAYLOR, degree, width * rate, 0.0)[1] * width * prior[i]
