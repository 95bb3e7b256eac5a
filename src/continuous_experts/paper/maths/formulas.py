"""The paper's formulas as it prints them, in 60 digits. They share no code with the library."""

from collections.abc import Callable, Sequence

import mpmath
from mpmath import mpf

mp = mpmath.mp.clone()
mp.dps = 60

Weigher = Callable[[mpf, mpf, int], mpf]
"""An expert's weight before normalising, from the time, its regret, and the number of experts."""

_LAMBDA_BRACKET = (1, 4)  # it holds lambda(alpha) for alpha from 0 to 200


def m0(a: mpf) -> mpf:
    return mp.exp(a) - mp.sqrt(mp.pi * a) * mp.erfi(mp.sqrt(a))


def phi(t: mpf, x: mpf) -> mpf:
    return mp.sqrt(t) * m0(max(mp.mpf(x), 0) ** 2 / (2 * t))


def lam(alpha: float) -> float:
    """Definition 4.3, for a small alpha."""
    return float(mp.findroot(lambda x: m0(x**2 / 2) + alpha, _LAMBDA_BRACKET, solver="anderson"))


def fixed_mwu(horizon: float) -> Weigher:
    return lambda t, regret, n: mp.exp(mp.sqrt(2 * mp.log(n) / horizon) * regret)


def anytime_mwu(t: mpf, regret: mpf, n: int) -> mpf:
    return mp.exp(mp.sqrt(mp.log(n) / t) * regret)


def slope(divisor: int, shift: float = 0) -> Weigher:
    """The player (6), with the derivative of Lemma A.2, on a clock that starts at `shift`."""
    return lambda t, regret, n: mp.erfi(max(regret / divisor, 0) / mp.sqrt(2 * (t + shift)))


def difference(t: mpf, regret: mpf, n: int) -> mpf:
    """The player (15)."""
    return phi(t, regret / 2 - 1) - phi(t, regret / 2 + 1)


def weights(weigher: Weigher, t: float, regret: Sequence[float]) -> list[float]:
    """The player's distribution. If every weight is 0, it is uniform."""
    n = len(regret)
    unnormalised = [weigher(mp.mpf(t), mp.mpf(entry), n) for entry in regret]
    total = mp.fsum(unnormalised)
    if total == 0:
        return [1 / n] * n
    return [float(weight / total) for weight in unnormalised]
