"""Nested Hedge: a master's exponential weights over Hedge learners. Ours; docs/nested-hedge.md.

With S(eta, R) = ln(sum_i prior_i exp(eta R_i)) / eta, round t plays sum_k q_k p^k, where

    p^k_i ~ prior_i exp(eta_k(t) R_i),   q_k ~ w_k exp(theta(t) (S(eta_k(t), R) - C_k(t - 1))).

A schedule gives theta = b / sqrt t, and each learner's share w_k, rate eta_k and cost C_k.
"""

import math
from abc import abstractmethod
from typing import Any, NamedTuple

import numpy as np

from .._checks import Array, count, positive
from .._jit import Matrix, builtin_kernel, entry, helper
from .._jit.arrays import floats
from .._jit.sums import total
from .._jit.vectors import exp, top
from .._trust import trusted
from ..state import Game, State, ask
from .base import CompiledAlgorithm, never_falls


class Learner(NamedTuple):
    """With a `period`, it is a holder. Without, its rate is always c theta."""

    share: float
    c_squared: float
    held_to: float = 0.0
    """V: the rate is held while the phase is below it."""
    period: float = 0.0
    """rho."""


_WIDTH = len(Learner._fields)


@helper
def _schedule(t: float, constants: Array, k: int) -> tuple[float, float, float]:
    """ln w_k, eta_k(t) and C_k(t). The constants are b, and then each learner's numbers."""
    b, at, root = constants[0], 1 + _WIDTH * k, math.sqrt(t)
    log_share, c_squared = math.log(constants[at]), constants[at + 1]
    held_to, period = constants[at + 2], constants[at + 3]
    if period == 0 or t == 0:
        return log_share, b * math.sqrt(c_squared / max(t, 1.0)), b * math.sqrt(c_squared) * root
    # Squares of whole numbers are exact, so ties such as t = 4, 16, 64 fall on the right side.
    square, power = c_squared * t, 1.0
    while power * period**2 <= square:
        power *= period**2
    phase, holds = math.sqrt(square / power), square < held_to**2 * power
    kappa = (held_to - 1) ** 2 / (period - 1)
    cost = b * root * (1 + ((min(phase, held_to) - 1) ** 2 + kappa) / (2 * phase))
    return log_share, b / root * (phase if holds else 1.0), cost


@builtin_kernel
def _weigh(
    t: float, regret: Array, prior: Array, constants: Array, weights: Array, work: Array
) -> None:
    theta, leader, most = constants[0] / math.sqrt(t), top(regret), -np.inf
    for i in range(regret.size):
        weights[i] = 0.0
    for k in range(constants.size // _WIDTH):
        log_share, eta, _ = _schedule(t, constants, k)
        for i in range(regret.size):
            work[i] = prior[i] * exp(eta * (regret[i] - leader))
        mass = total(work)
        log_q = log_share + theta * (math.log(mass) / eta - _schedule(t - 1, constants, k)[2])
        new_most = max(most, log_q)  # the sum is kept in units of the largest q so far
        kept, added, most = exp(most - new_most), exp(log_q - new_most) / mass, new_most
        for i in range(regret.size):
            weights[i] = kept * weights[i] + added * work[i]


@entry
def _full_bounds(t: Array, log_inverse: Matrix, constants: Array) -> Matrix:
    """-ln(sum_k w_k exp(-theta (L / eta_k + C_k))) / theta. Either may have one row for all."""
    learners, width = constants.size // _WIDTH, log_inverse.shape[1]
    out = np.empty((max(t.size, len(log_inverse)), width))
    slope, level, largest = np.empty(learners), np.empty(learners), np.empty(width)
    for row in range(len(out)):
        now, own = t[min(row, t.size - 1)], log_inverse[min(row, len(log_inverse) - 1)]
        theta, sums = constants[0] / math.sqrt(now), out[row]
        for j in range(width):
            largest[j], sums[j] = -np.inf, 0.0
        for k in range(learners):
            log_share, eta, cost = _schedule(now, constants, k)
            slope[k], level[k] = theta / eta, log_share - theta * cost
            for j in range(width):
                largest[j] = max(largest[j], level[k] - slope[k] * own[j])
        for k in range(learners):
            for j in range(width):
                sums[j] += exp(level[k] - slope[k] * own[j] - largest[j])
        for j in range(width):
            sums[j] = -(largest[j] + math.log(sums[j])) / theta
    return out


class Nested(CompiledAlgorithm):
    """The general rule. Its bound is the full one of the general theorem."""

    source = "Ours; docs/nested-hedge.md has the proof and the credit"
    discrete_only = True
    kernel = _weigh

    @abstractmethod
    def schedule(self, game: Game) -> tuple[float, list[Learner]]:
        """b, and the learners."""

    def constants(self, game: Game) -> Array:
        b, learners = ask(self.schedule, game)
        return np.append(b, learners)

    def full_bound(self, game: Game, t: Any, eps: Array) -> Matrix:
        log_inverse = floats(np.atleast_2d(-np.log(eps)))
        return _full_bounds(floats(t).ravel(), log_inverse, self.constants(game))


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
        last = self.learners or 3
        while not self.learners and 15 * last * (last + 1) / 4 < math.log(game.experts):
            last += 1
        return math.sqrt(3), [Learner(2.0**-k, k**2) for k in range(1, last + 1)]

    def factor(self, game: Game, eps: Array) -> Any:
        return self.full_bound(game, 1, np.ravel(eps)).reshape(np.shape(eps))


class _ForKnownN(Nested):
    def __init__(self, n: float | None = None) -> None:
        if n is not None and positive("n", n) < 1:
            raise ValueError(f"n must be at least 1; got {n!r}")
        self.n = n

    def log_n(self, game: Game) -> float:
        return math.log(self.n or game.experts)

    @never_falls
    def bound(self, state: State, eps: Array) -> Any:
        """No rate rises and no cost falls, so neither does this soft minimum."""
        return self.full_bound(state.game, state.t, eps)


def tuning(log_n: float, m: int) -> tuple[float, float]:
    """For 2m holders: b, and the bound on regret over sqrt t."""
    held_to = m + 2
    ratio = held_to ** (1 / m)
    b = math.sqrt(2 * log_n / (held_to**2 / ratio - 2 * held_to / (held_to + 1)))
    return b, b * held_to * (1 + 1 / ratio) / 2 + math.log(2 * m) / b


@trusted
class NestedHedgeTuned(_ForKnownN):
    """For a known n, by default 1 / (the least prior): 2m staggered holders, with the best m.

    Where anytime MWU's bound is lower, which is below n = 2163, it is anytime MWU.
    """

    name = "nested-hedge-tuned"
    formula = "the full bound, at most min(2√(ln n), bV(1 + 1/r)/2 + ln(2m)/b)√t"

    def schedule(self, game: Game) -> tuple[float, list[Learner]]:
        log_n = self.log_n(game) or 1.0  # one expert has no regret at any rate
        m = min(range(2, 20), key=lambda m: tuning(log_n, m)[1])  # 1e300 experts take m = 8 or so
        b, promised = tuning(log_n, m)
        if 2 * math.sqrt(log_n) <= promised:
            return math.sqrt(log_n), [Learner(1.0, 1.0)]
        squares = [_whole_if_near((m + 2) ** (2 * k / m)) for k in range(2 * m)]
        return b, [Learner(1 / (2 * m), square, m + 2, (m + 2) ** 2) for square in squares]


def _whole_if_near(value: float) -> float:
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
        return range(2, int(math.sqrt(2 * self.log_n(game))) + 3)

    def objection(self, game: Game) -> str | None:
        if (needed := sum(rho * (rho - 1) for rho in self._periods(game))) > self.most_learners:
            return (
                f"would need {needed:,} learners for n = {self.n or game.experts:.3g}, which is "
                f"too many: most_learners is {self.most_learners:,}. nested-hedge needs at most 14"
            )
        return super().objection(game)

    def schedule(self, game: Game) -> tuple[float, list[Learner]]:
        return 1.0, [
            Learner((rho * (rho - 1)) ** -2.0, c**2, rho, rho)
            for rho in self._periods(game)
            for c in range(1, rho * (rho - 1) + 1)
        ]
