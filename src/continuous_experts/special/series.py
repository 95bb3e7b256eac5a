"""Compiled evaluation of the deficit F(a) = 1 - M0(a), and of its inverse. Here is the derivation.

1. The series. M0 = 1F1(-1/2; 1/2; a) has the coefficients (-1/2)_k / ((1/2)_k k!), and the ratio of
   the rising factorials telescopes to -1 / (2k - 1). So

       F(a) = sum over k >= 1 of c_k a^k,  c_k = 1 / (k! (2k - 1))          (`TAYLOR`).

   The terms are positive, so nothing cancels. `degree_for` says how many are needed.

2. Its equation. Comparing coefficients, 2a F'(a) = F(a) + e^a - 1. Put F = e^a S(u) with
   u = 1 / 2a and drop the 1: S = u (1 + S) + 2u^2 S'. So for large a

       F(a) ~ e^a sum over k >= 1 of (2k - 1)!! u^k                        (`_ASYMPTOTIC`).

   Its 40 terms are exact to rounding from a = 45 on, and it takes over at `SWITCH`.

3. The inverse, for lambda. By the equation, (ln F)' = (1 + (1 - e^-a) / (F / e^a)) / 2a. `inverse`
   takes Newton steps on ln F, from a = ln F + ln(2 ln F + 2.35), as F is about e^a / 2a.

For speed, the loop over a vector is innermost, and adds `BATCH` terms at a pass.
"""

import math

import numpy as np

from .._checks import Array
from .._jit import Matrix, entry, helper
from .._jit.sums import dot
from .._jit.vectors import top

Four = tuple[float, float, float, float]

SWITCH = 60.0
BATCH = 4  # terms per pass over a vector

_TAYLOR_TERMS = 156  # enough for a = SWITCH, in whole batches
_ASYMPTOTIC_TERMS = 40
_SEAMLESS = 45.0  # from here to SWITCH, both series are accurate to rounding
_NEGLIGIBLE = 1e-14  # of the terms left out, as a fraction of the sum
_CHUNK = 512  # values that share a degree
_MOST_NEWTON_STEPS = 30  # a few are enough
_LAST_NEWTON_STEP = 1e-9  # relative; after so small a step, the error is about its square

TAYLOR = np.array(
    [0.0] + [1 / (math.factorial(k) * (2 * k - 1)) for k in range(1, _TAYLOR_TERMS + 1)]
)
_ASYMPTOTIC = np.array(
    [0.0] + [float(math.prod(range(1, 2 * k, 2))) for k in range(1, _ASYMPTOTIC_TERMS + 1)]
)


def _reach() -> Array:
    """Entry j is the largest a for which j + 1 batches are enough, even for the slope F'(a)."""
    a = np.geomspace(1e-6, 2 * SWITCH, 2000)[:, None]  # the candidates
    k = np.arange(1, TAYLOR.size)
    slope_terms = np.exp(np.log(k * TAYLOR[1:]) + (k - 1) * np.log(a))  # (a, k)
    tails = np.cumsum(slope_terms[:, ::-1], axis=1)[:, ::-1]
    is_enough = tails[:, BATCH::BATCH] < _NEGLIGIBLE * tails[:, :1]  # (a, batches)
    return np.asarray(np.where(is_enough, a, 0.0).max(axis=0))


REACH = _reach()


@helper
def degree_for(a: float) -> int:
    """The number of Taylor's terms that F(a) needs, in whole batches."""
    batches = 1
    while batches < REACH.size and REACH[batches - 1] < a:
        batches += 1
    return BATCH * batches


@helper
def four(values: Array, first: int) -> Four:
    """Copied out, or the loop that uses them would reload them and not vectorise."""
    return values[first], values[first + 1], values[first + 2], values[first + 3]


@helper
def add_four_terms(value: float, y: float, c: Four) -> float:
    """Four steps of Horner's rule: value y^4 + c_3 y^3 + c_2 y^2 + c_1 y + c_0."""
    return (((value * y + c[3]) * y + c[2]) * y + c[1]) * y + c[0]


@helper
def _horner(coefficients: Array, degree: int, a: float, b: float) -> tuple[float, float]:
    """A polynomial's value at a, and its divided difference between a and b."""
    value = coefficients[degree]
    slope = 0.0
    for k in range(degree - 1, -1, -1):
        slope = slope * b + value
        value = value * a + coefficients[k]
    return value, slope


@helper
def _polynomial(coefficients: Array, degree: int, a: float) -> float:
    return _horner(coefficients, degree, a, 0.0)[0]


@helper
def _scaled_deficit(a: float) -> float:
    """F(a) / e^a."""
    if a > SWITCH:
        return _polynomial(_ASYMPTOTIC, _ASYMPTOTIC_TERMS, 0.5 / a)
    return _polynomial(TAYLOR, degree_for(a), a) * math.exp(-a)


@helper
def deficit(a: float) -> float:
    """F(a), for a >= 0."""
    if a > SWITCH:
        root: float = np.exp(a / 2)  # e^a overflows before F does
        return root * _scaled_deficit(a) * root
    return _polynomial(TAYLOR, degree_for(a), a)


@helper
def _chunk_deficits(a: Array, out: Array) -> None:
    """The same for a vector. The largest sets the degree, so that the inner loop vectorises."""
    largest = top(a)
    if largest > SWITCH:
        for i in range(a.size):
            out[i] = deficit(a[i])
        return
    for i in range(a.size):
        out[i] = 0.0
    for last in range(degree_for(largest), 0, -BATCH):
        batch = four(TAYLOR, last - BATCH + 1)
        for i in range(a.size):
            out[i] = add_four_terms(out[i], a[i], batch)
    for i in range(a.size):
        out[i] *= a[i]  # the series starts at k = 1


@entry
def deficits(a: Array, out: Array) -> None:
    """Writes F of each entry."""
    for first in range(0, a.size, _CHUNK):
        _chunk_deficits(a[first : first + _CHUNK], out[first : first + _CHUNK])


@entry
def inverse(log_deficit: Array, out: Array) -> None:
    """Writes the a with ln F(a) = log_deficit, for each entry >= 0."""
    for i in range(out.size):
        target = log_deficit[i]
        a = target + math.log(2 * target + 2.35)  # 2.35 puts this near the root where F is 1
        for _ in range(_MOST_NEWTON_STEPS):
            scaled = _scaled_deficit(a)
            error = a + math.log(scaled) - target
            step = error * 2 * a / (1 - math.expm1(-a) / scaled)
            a -= step
            if abs(step) < _LAST_NEWTON_STEP * a:
                break
        out[i] = a


@helper
def log_slope(a: float, b: float) -> float:
    """ln of (F(a) - F(b)) / (a - b), for a >= b >= 0 of any size."""
    if a <= SWITCH:
        _, slope = _horner(TAYLOR, degree_for(a), a, b)
        return math.log(slope)
    gap = a - b
    if b < _SEAMLESS:  # far enough apart to subtract
        return a + math.log((_scaled_deficit(a) - math.exp(-gap) * _scaled_deficit(b)) / gap)
    # The product rule for divided differences, on F = e^a S(1 / 2a).
    value, slope = _horner(_ASYMPTOTIC, _ASYMPTOTIC_TERMS, 0.5 / a, 0.5 / b)
    mean_decay = -math.expm1(-gap) / gap if gap > 0 else 1.0
    return a + math.log(value * mean_decay - math.exp(-gap) * slope / (2 * a * b))


@helper
def mean_phi(
    t: float, scale: float, shift: float, regret: Array, prior: Array, work: Array, spare: Array
) -> float:
    """The prior's mean of phi(t, scale * regret + shift) / sqrt t. It overwrites the last two."""
    rate = 0.5 / t
    mean_deficit = 0.0
    for first in range(0, regret.size, _CHUNK):
        part = regret[first : first + _CHUNK]
        a = work[: part.size]
        values = spare[: part.size]
        for i in range(part.size):
            a[i] = rate * max(scale * part[i] + shift, 0.0) ** 2
        _chunk_deficits(a, values)
        mean_deficit += dot(prior[first : first + _CHUNK], values)
    return 1 - mean_deficit


@entry
def mean_phis(times: Array, scale: float, regret: Matrix, prior: Array) -> Array:
    """`mean_phi` of each row, with no shift. The rows have a time each, or share one."""
    means = np.empty(len(regret))
    work = np.empty(prior.size)
    spare = np.empty(prior.size)
    for row in range(len(regret)):
        t = times[min(row, times.size - 1)]
        means[row] = mean_phi(t, scale, 0.0, regret[row], prior, work, spare)
    return means
