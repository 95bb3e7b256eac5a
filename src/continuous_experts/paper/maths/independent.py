"""The constants of our theorems N.7 and N.8, in the symbols of docs/independent-experts.md."""

import math
from typing import NamedTuple

from scipy.optimize import brentq

from ...special import lam


class Guarantee(NamedTuple):
    """Except with probability `risk`, regret is never above `factor` times the clock's root."""

    factor: float
    """L."""
    tau: int
    """The least whole clock from which the potential's argument applies."""
    risk: float


def _least_tau(factor: float) -> int:
    return math.ceil((14 * factor * (factor**2 + 2)) ** 2)


def shifted_guarantee(n: int) -> Guarantee:
    """N.7, for n experts and the least shift that it allows."""
    factor = float(lam(3 * n - 1))
    tau = _least_tau(factor)
    return Guarantee(factor, tau, math.exp(-tau / (6 * (factor**2 + 2) ** 2)))


def anytime_guarantee(n: int, risk: float) -> Guarantee:
    """N.8, for n experts and the c that gives this risk."""

    def with_margin(c: float) -> Guarantee:
        factor = math.sqrt(2 * math.log(n)) + 2 * c + 3
        tau = _least_tau(factor)
        early = (2 * tau + 1) * math.exp(-(c**2) / 2)
        late = math.exp(-tau / (12 * (factor**2 + 2) ** 2))
        return Guarantee(factor, tau, early + late)

    largest_c = 50  # exp(-c^2 / 2) is then 0 in floating point
    return with_margin(brentq(lambda c: with_margin(c).risk - risk, 0, largest_c))
