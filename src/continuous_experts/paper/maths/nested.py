"""Nested Hedge in 60 digits, in the symbols of docs/nested-hedge.md.

It shares no code with the library, which the claims compare with it.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from mpmath import mpf

from .formulas import mp

_TIE = mp.mpf(10) ** -40  # where a phase is exactly 1 or V, rounding must not put it just below


@dataclass
class Multiple:
    """A learner whose rate is always k times the master's."""

    share: mpf
    b: mpf
    k: int

    def speed(self, t: int) -> mpf:
        """Its rate eta, over the master's rate theta."""
        return self.k

    def cost(self, t: int) -> mpf:
        return self.k * self.b * mp.sqrt(t)


@dataclass
class Holder:
    """A learner that holds its rate while its phase is below V, and then has the master's."""

    share: mpf
    b: mpf
    c: mpf
    V: mpf
    rho: mpf

    def phase(self, t: int) -> mpf:
        """c sqrt t, divided by rho until it is in [1, rho)."""
        grown = self.c * mp.sqrt(t)
        return grown / self.rho ** mp.floor(mp.log(grown, self.rho) + _TIE)

    def speed(self, t: int) -> mpf:
        """Its rate eta, over the master's rate theta."""
        v = self.phase(t)
        return v if v < self.V - _TIE else 1

    def cost(self, t: int) -> mpf:
        if t == 0:
            return 0
        v = self.phase(t)
        kappa = (self.V - 1) ** 2 / mp.mpf(self.rho - 1)
        return self.b * mp.sqrt(t) * (1 + ((min(v, self.V) - 1) ** 2 + kappa) / (2 * v))


class Schedule(NamedTuple):
    b: mpf
    """The master's rate is theta = b / sqrt t."""
    learners: Sequence[Multiple | Holder]


def free(learners: int) -> Schedule:
    """That of `nested-hedge`, which is free of n."""
    b = mp.sqrt(3)
    return Schedule(b, [Multiple(mp.mpf(2) ** -k, b, k) for k in range(1, learners + 1)])


def tuned(n: float, m: int) -> Schedule:
    """That of `nested-hedge-tuned`, with 2m holders."""
    V = mp.mpf(m + 2)
    r = V ** (mp.mpf(1) / m)
    b = mp.sqrt(2 * mp.log(n) / (V**2 / r - 2 * V / (V + 1)))
    share = 1 / mp.mpf(2 * m)
    return Schedule(b, [Holder(share, b, c=r**k, V=V, rho=V**2) for k in range(2 * m)])


def root_2(last_period: int) -> Schedule:
    """That of `nested-hedge-sqrt2`."""
    holders = []
    for rho in range(2, last_period + 1):
        count = rho * (rho - 1)
        share = mp.mpf(count) ** -2
        holders += [Holder(share, b=1, c=c, V=rho, rho=rho) for c in range(1, count + 1)]
    return Schedule(1, holders)


def weights(
    schedule: Schedule, t: int, regret: Sequence[float], prior: Sequence[float]
) -> list[float]:
    """What round t plays: the learners' weights, mixed by the master's."""
    theta = schedule.b / mp.sqrt(t)
    mixed = mp.zeros(len(prior), 1)
    for learner in schedule.learners:
        eta = theta * learner.speed(t)
        tilted = mp.matrix([p * mp.exp(eta * r) for p, r in zip(prior, regret, strict=True)])
        soft_maximum = mp.log(sum(tilted)) / eta
        masters_weight = learner.share * mp.exp(theta * (soft_maximum - learner.cost(t - 1)))
        mixed += masters_weight * tilted / sum(tilted)
    return [float(weight) for weight in mixed / sum(mixed)]


def bound(schedule: Schedule, t: int, eps: float) -> float:
    """The full bound on eps-quantile regret (N.1)."""
    theta = schedule.b / mp.sqrt(t)
    total = sum(
        learner.share * mp.exp(mp.log(eps) / learner.speed(t) - theta * learner.cost(t))
        for learner in schedule.learners
    )
    return float(-mp.log(total) / theta)
