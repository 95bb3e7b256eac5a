"""Nested Hedge: a master's exponential weights over Hedge learners. Ours; docs/nested-hedge.md.

With S(eta, R) = ln(sum_i prior_i exp(eta R_i)) / eta, round t plays sum_k q_k p^k, where

    p^k_i ~ prior_i exp(eta_k(t) R_i),   q_k ~ w_k exp(theta(t) (S(eta_k(t), R) - C_k(t - 1))).

A schedule gives theta = b / sqrt t, and each learner's share w_k, rate eta_k and cost C_k.
"""

import math
from abc import abstractmethod
from typing import NamedTuple

import numpy as np

from .._checks import Array, count, positive
from .._jit import Matrix, builtin_kernel, entry, helper
from .._jit.arrays import floats
from .._jit.sums import total
from .._jit.vectors import exp, top
from .._trust import trusted
from ..state import Game, State, Time, ask
from .base import CompiledAlgorithm, Values, never_falls


class Learner(NamedTuple):
    """One Hedge learner's place in a schedule.

    Without a `period`, its rate is always c theta. With one it is a holder. Its phase is c sqrt t,
    divided by rho as often as that leaves at least 1. While the phase is below V, its rate is theta
    times the phase, which holds it constant. For the rest of the period its rate is theta.
    """

    share: float
    """w."""
    c_squared: float
    held_to: float = 0.0
    """V."""
    period: float = 0.0
    """rho."""


# The kernels' `constants` are b, and then the numbers of each `Learner` in turn.
_FIELDS = len(Learner._fields)


@helper
def _schedule(t: float, constants: Array, k: int) -> tuple[float, float, float]:
    """ln w_k, eta_k(t) and C_k(t)."""
    b = constants[0]
    start = 1 + _FIELDS * k
    log_share = math.log(constants[start])
    c_squared = constants[start + 1]
    held_to = constants[start + 2]
    period = constants[start + 3]
    root_t = math.sqrt(t)

    if period == 0 or t == 0:
        eta = b * math.sqrt(c_squared / max(t, 1.0))
        return log_share, eta, b * math.sqrt(c_squared) * root_t

    # Squares of whole numbers are exact, so ties such as t = 4, 16, 64 fall on the right side.
    square = c_squared * t
    power = 1.0  # the largest power of rho^2 that is at most `square`
    while power * period**2 <= square:
        power *= period**2
    phase = math.sqrt(square / power)
    is_holding = square < held_to**2 * power
    eta = b / root_t * (phase if is_holding else 1.0)
    kappa = (held_to - 1) ** 2 / (period - 1)  # what the earlier periods cost
    cost = b * root_t * (1 + ((min(phase, held_to) - 1) ** 2 + kappa) / (2 * phase))
    return log_share, eta, cost


@builtin_kernel
def _weigh(
    t: float, regret: Array, prior: Array, constants: Array, weights: Array, work: Array
) -> None:
    """Adds up q_k p^k a learner at a time, in units of the largest q so far."""
    theta = constants[0] / math.sqrt(t)
    leader = top(regret)  # taken from every regret, it scales all the q_k alike
    hedge = work  # p^k, before it is divided by its `mass`
    for i in range(regret.size):
        weights[i] = 0.0
    log_unit = -np.inf
    for k in range(constants.size // _FIELDS):
        log_share, eta, _ = _schedule(t, constants, k)
        _, _, cost = _schedule(t - 1, constants, k)
        for i in range(regret.size):
            hedge[i] = prior[i] * exp(eta * (regret[i] - leader))
        mass = total(hedge)
        soft_maximum = math.log(mass) / eta
        log_q = log_share + theta * (soft_maximum - cost)

        new_log_unit = max(log_unit, log_q)
        old_part = exp(log_unit - new_log_unit)
        new_part = exp(log_q - new_log_unit) / mass
        log_unit = new_log_unit
        for i in range(regret.size):
            weights[i] = old_part * weights[i] + new_part * hedge[i]


@entry
def _full_bounds(times: Array, log_inverse_eps: Matrix, constants: Array) -> Matrix:
    """-ln(sum_k w_k exp(-theta (L / eta_k + C_k))) / theta, for L = ln(1 / eps).

    `times` is (rows,), and L and the result are (rows, eps). Either may have one row for all.
    """
    learners = constants.size // _FIELDS
    columns = log_inverse_eps.shape[1]
    bounds = np.empty((max(times.size, len(log_inverse_eps)), columns))
    intercept = np.empty(learners)  # term k is exp(intercept_k - slope_k L)
    slope = np.empty(learners)
    highest = np.empty(columns)  # of the exponents
    sums = np.empty(columns)
    for row in range(len(bounds)):
        t = times[min(row, times.size - 1)]
        log_inverse = log_inverse_eps[min(row, len(log_inverse_eps) - 1)]
        theta = constants[0] / math.sqrt(t)
        for j in range(columns):
            highest[j] = -np.inf
            sums[j] = 0.0
        for k in range(learners):
            log_share, eta, cost = _schedule(t, constants, k)
            intercept[k] = log_share - theta * cost
            slope[k] = theta / eta
            for j in range(columns):
                highest[j] = max(highest[j], intercept[k] - slope[k] * log_inverse[j])
        for k in range(learners):
            for j in range(columns):
                sums[j] += exp(intercept[k] - slope[k] * log_inverse[j] - highest[j])
        for j in range(columns):
            bounds[row, j] = -(highest[j] + math.log(sums[j])) / theta
    return bounds


class Nested(CompiledAlgorithm):
    """The general rule: a master mixes Hedge learners, on a schedule that a subclass gives.

    Learner k plays p^k_i ~ prior_i exp(eta_k R_i), and has the soft maximum
    S_k = ln(sum_i prior_i exp(eta_k R_i)) / eta_k of the regret R. The master gives it the weight
    q_k ~ w_k exp(theta (S_k - C_k)). Its bound is the full one of the general theorem.
    """

    source = "Ours; docs/nested-hedge.md has the proof and the credit"
    discrete_only = True
    kernel = _weigh

    @abstractmethod
    def schedule(self, game: Game) -> tuple[float, list[Learner]]:
        """b, and the learners."""

    def constants(self, game: Game) -> Array:
        b, learners = ask(self.schedule, game)
        return np.append(b, learners)

    def full_bound(self, game: Game, t: Time, eps: Array) -> Matrix:
        """The general theorem's bound, with a row for each t and a column for each eps."""
        log_inverse_eps = floats(np.atleast_2d(-np.log(eps)))
        return _full_bounds(floats(t).ravel(), log_inverse_eps, self.constants(game))


@trusted
class NestedHedge(Nested):
    """Free of n: theta = sqrt(3 / t), eta_k = k theta, C_k = k sqrt(3t) and w_k = 2^-k.

    Quantile regret is at most sqrt(5t (1 + ln(1 / eps))), which is below Theorem 4.6's bound. By
    default there are as many `learners` as the least prior needs: three, up to n = 2^64.
    """

    name = "nested-hedge"
    formula = "the full bound, at most √(5t(1 + L))"

    def __init__(self, learners: int | None = None) -> None:
        self.learners = None if learners is None else count("learners", learners)

    def schedule(self, game: Game) -> tuple[float, list[Learner]]:
        last = self.learners or _learners_needed(game.experts)
        learners = [Learner(share=2.0**-k, c_squared=k**2) for k in range(1, last + 1)]
        return math.sqrt(3), learners

    def factor(self, game: Game, eps: Array) -> Values:
        return self.full_bound(game, 1, np.ravel(eps)).reshape(np.shape(eps))


def _learners_needed(experts: float) -> int:
    """K of them keep the short bound as far as ln(1 / eps) = 15 K (K + 1) / 4."""
    learners = 3
    while 15 * learners * (learners + 1) / 4 < math.log(experts):
        learners += 1
    return learners


class _ForKnownN(Nested):
    """A schedule that is made for n experts: by default, as many as the prior stands for."""

    def __init__(self, n: float | None = None) -> None:
        if n is not None and positive("n", n) < 1:
            raise ValueError(f"n must be at least 1; got {n!r}")
        self.n = n

    def log_n(self, game: Game) -> float:
        return math.log(self.n or game.experts)

    @never_falls
    def bound(self, state: State, eps: Array) -> Values:
        """No rate rises and no cost falls, so neither does this soft minimum."""
        return self.full_bound(state.game, state.t, eps)


_HALF_COUNTS = range(2, 20)  # the values of m to try: 1e300 experts take 8 or so


def tuning(log_n: float, m: int) -> tuple[float, float]:
    """For 2m holders: b, and the bound on regret over sqrt t."""
    held_to = m + 2  # V
    ratio = held_to ** (1 / m)  # r, between the phases of one holder and the next
    b = math.sqrt(2 * log_n / (held_to**2 / ratio - 2 * held_to / (held_to + 1)))
    bound = b * held_to * (1 + 1 / ratio) / 2 + math.log(2 * m) / b
    return b, bound


@trusted
class NestedHedgeTuned(_ForKnownN):
    """For a known n, by default 1 / (the least prior): 2m staggered holders, with the best m.

    Where anytime MWU's bound is lower, which is below n = 2163, it is anytime MWU.
    """

    name = "nested-hedge-tuned"
    formula = "the full bound, at most min(2√(ln n), bV(1 + 1/r)/2 + ln(2m)/b)√t"

    def schedule(self, game: Game) -> tuple[float, list[Learner]]:
        log_n = self.log_n(game) or 1.0  # one expert has no regret at any rate
        m = min(_HALF_COUNTS, key=lambda m: tuning(log_n, m)[1])
        b, bound = tuning(log_n, m)
        if 2 * math.sqrt(log_n) <= bound:  # anytime MWU
            return math.sqrt(log_n), [Learner(share=1.0, c_squared=1.0)]
        held_to = m + 2
        squares = [_whole_if_near(held_to ** (2 * k / m)) for k in range(2 * m)]
        return b, [Learner(1 / (2 * m), square, held_to, period=held_to**2) for square in squares]


def _whole_if_near(value: float) -> float:
    """A power that should be whole must be so exactly, for the ties in `_schedule`."""
    return round(value) if math.isclose(value, round(value), rel_tol=1e-13) else value


@trusted
class NestedHedgeSqrt2(_ForKnownN):
    """With s = sqrt(2 ln(1 / eps)), quantile regret is at most (s + 2 + 4 ln(s + 2)) sqrt t.

    That is the constant sqrt 2, but its other terms make it a theorem more than a rule to play.
    It needs about (2 ln n)^1.5 / 3 learners, and refuses an n that needs over `most_learners`.
    """

    name = "nested-hedge-sqrt2"
    formula = "the full bound, at most (s + 2 + 4 ln(s + 2))√t, with s = √(2L)"

    def __init__(self, n: float | None = None, most_learners: int = 2000) -> None:
        super().__init__(n)
        self.most_learners = count("most_learners", most_learners)

    def _periods(self, game: Game) -> range:
        """The values of rho. Each has rho (rho - 1) holders."""
        return range(2, int(math.sqrt(2 * self.log_n(game))) + 3)

    def objection(self, game: Game) -> str | None:
        needed = sum(rho * (rho - 1) for rho in self._periods(game))
        if needed > self.most_learners:
            return (
                f"would need {needed:,} learners for n = {self.n or game.experts:.3g}, which is "
                f"too many: most_learners is {self.most_learners:,}. nested-hedge needs at most 14"
            )
        return super().objection(game)

    def schedule(self, game: Game) -> tuple[float, list[Learner]]:
        return 1.0, [
            Learner(share=(rho * (rho - 1)) ** -2.0, c_squared=c**2, held_to=rho, period=rho)
            for rho in self._periods(game)
            for c in range(1, rho * (rho - 1) + 1)
        ]
